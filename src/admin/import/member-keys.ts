/** Reads the keys of one member as the registry stores them, and says which it had to change. */
import { CANONICAL_V3_KEYS } from '../../model/canonical-tmodels.js';
import type { EntityKind } from '../../model/entities.js';
import { quote } from '../../model/errors.js';
import { tryKey, uuidOf } from '../../model/keys.js';
import { anyImportedKey, flawInV3Key, isNamed, toV3Key, tryImportedKey, uuidInLooseKey } from '../../model/v3-keys.js';
import type { Member } from './member.js';

export class MemberKeys {
  private readonly met = new Set<string>();

  constructor(private readonly member: Pick<Member, 'inV3' | 'names' | 'repairs' | 'line'>) {}

  read(kind: EntityKind, text: string): string | undefined {
    return this.member.inV3 ? this.inV3(kind, text) : this.inV2(kind, text);
  }

  private inV2(kind: EntityKind, text: string): string | undefined {
    const plain = tryKey(kind, text);
    if (plain !== undefined) return plain;
    const key = tryImportedKey(kind, text);
    if (uuidInLooseKey(text) !== undefined) this.note(`A ${kind}Key is respelled`, text, key ?? '');
    return key;
  }

  private inV3(kind: EntityKind, text: string): string | undefined {
    if (text === '') return undefined;
    const key = anyImportedKey(kind, text);
    if (flawInV3Key(text) !== undefined) this.note('A key is not legal in UDDI v3, and is mapped', text, toV3Key(key));
    else if (isNamed(text) && !CANONICAL_V3_KEYS.has(uuidOf(key))) this.member.names[uuidOf(key)] = text.toLowerCase();
    return key;
  }

  private note(problem: string, text: string, key: string): void {
    if (this.met.has(text)) return;
    this.met.add(text);
    this.member.repairs.push({ problem, detail: `${quote(text)} becomes ${key}`, line: this.member.line });
  }
}
