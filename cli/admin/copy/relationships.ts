/** The relationships of the source. One whose direction nobody has told is never given one. */
import { assertionId } from '../../../src/model/changes.js';
import type { PublisherAssertion } from '../../../src/model/entities.js';
import { quote } from '../../../src/model/errors.js';
import { sidesOf } from '../../../src/wire/admin/export.js';
import type { PartName } from '../../../src/wire/admin/parts.js';
import { normal, type Relationship } from './source.js';

function idOf({ fromKey, toKey, keyedReference }: PublisherAssertion, { directed }: { directed: boolean }): string {
  const ends = [normal('business', fromKey), normal('business', toKey)];
  const [from = '', to = ''] = directed ? ends : ends.sort();
  const tModelKey = normal('tModel', keyedReference.tModelKey);
  return assertionId({ fromKey: from, toKey: to, keyedReference: { ...keyedReference, tModelKey } });
}

export class Relationships {
  private readonly known = new Map<string, Relationship>();
  private readonly doubtful = new Map<string, PublisherAssertion>();

  /** Each is met from both ends, and maybe from its owners too. The first form of a side holds, unless a later one is signed. */
  add({ from, to, directed }: Relationship): void {
    const assertion = from ?? to;
    if (!assertion) return;
    const id = idOf(assertion, { directed });
    if (!directed) {
      this.doubtful.set(id, assertion);
      return;
    }
    const earlier = this.known.get(id);
    const better = (a?: PublisherAssertion, b?: PublisherAssertion): typeof a =>
      a?.signatures || !b?.signatures ? (a ?? b) : b;
    this.known.set(id, { from: better(earlier?.from, from), to: better(earlier?.to, to), directed });
  }

  get sides(): [PartName, PublisherAssertion][] {
    return [...this.known.values()].flatMap(({ from, to }) => sidesOf(from, to));
  }

  /** A sentence about each that cannot be copied. */
  get missed(): string[] {
    const told = new Set(this.sides.map(([, one]) => idOf(one, { directed: false })));
    return [...this.doubtful]
      .filter(([id]) => !told.has(id))
      .map(
        ([, { fromKey, toKey, keyedReference }]) =>
          `The relationship ${quote(keyedReference.keyValue)} between ${fromKey} and ${toKey} has no known direction, and is not copied. -sourceLogin with the owner of either business copies it.`,
      );
  }
}
