/** The relationships of the source. One whose direction nobody has told is never given one. */
import { assertionId } from '../../../src/model/changes.js';
import type { PublisherAssertion } from '../../../src/model/entities.js';
import { quote } from '../../../src/model/errors.js';
import { normal } from './source.js';

function idOf({ fromKey, toKey, keyedReference }: PublisherAssertion, { directed }: { directed: boolean }): string {
  const ends = [normal('business', fromKey), normal('business', toKey)];
  const [from = '', to = ''] = directed ? ends : ends.sort();
  const tModelKey = normal('tModel', keyedReference.tModelKey);
  return assertionId({ fromKey: from, toKey: to, keyedReference: { ...keyedReference, tModelKey } });
}

export class Relationships {
  private readonly known = new Map<string, PublisherAssertion>();
  private readonly doubtful = new Map<string, PublisherAssertion>();

  add(assertion: PublisherAssertion, { directed }: { directed: boolean }): void {
    (directed ? this.known : this.doubtful).set(idOf(assertion, { directed }), assertion);
  }

  get directed(): PublisherAssertion[] {
    return [...this.known.values()];
  }

  /** A sentence about each that cannot be copied. */
  get missed(): string[] {
    const told = new Set(this.directed.map((one) => idOf(one, { directed: false })));
    return [...this.doubtful]
      .filter(([id]) => !told.has(id))
      .map(
        ([, { fromKey, toKey, keyedReference }]) =>
          `The relationship ${quote(keyedReference.keyValue)} between ${fromKey} and ${toKey} has no known direction, and is not copied. -sourceLogin with the owner of either business copies it.`,
      );
  }
}
