/** In a v3 member, the keyValues of a publisher's own set may be keys. Only the whole import tells which sets those are. */
import { keyValuesAmong } from '../../keys/values.js';
import { KEY_VALUED } from '../../model/canonical-tmodels.js';
import type { TModel } from '../../model/entities.js';
import { placesIn } from '../../model/key-places.js';
import { keyFromUuid } from '../../model/keys.js';
import { anyImportedKey, tryImportedKey } from '../../model/v3-keys.js';
import { keyKindsOf } from '../../model/value-sets.js';
import type { Queryable } from '../../store/database/database.js';
import { readStewardships } from '../../store/entities/stewardship.js';
import type { Candidates } from './candidates.js';
import { MemberKeys } from './member-keys.js';
import type { Member } from './member.js';

export class KeyValues {
  private readonly arriving: Pick<TModel, 'tModelKey' | 'categoryBag'>[] = [];

  constructor(private readonly candidates: Candidates) {}

  meet({ content: { kind, value } }: Member): void {
    if (kind === 'tModel' && keyKindsOf(value)) {
      this.arriving.push({ tModelKey: value.tModelKey, categoryBag: value.categoryBag });
    }
  }

  /** Gives them their stored spelling, in place. */
  async settle(db: Queryable, members: Member[]): Promise<void> {
    const readers = new Map<object, MemberKeys>();
    const places = members.flatMap((member) => {
      const keys = new MemberKeys(member);
      const own = (member.inV3 ? placesIn(member.content).values : []).filter(
        ({ tModelKey, text }) => !KEY_VALUED.has(tModelKey) && tryImportedKey('business', text) !== undefined,
      );
      for (const { holder } of own) readers.set(holder, keys);
      return own;
    });
    const found = (await keyValuesAmong(db, places, this.arriving)).map((place) => ({
      ...place,
      ref: { kind: 'tModel' as const, key: anyImportedKey('tModel', place.text) },
    }));
    const stored = await readStewardships(
      db,
      found.map(({ ref }) => ref),
    );
    for (const { holder, text, kinds, ref } of found) {
      const exists = stored.of(ref) !== undefined || this.candidates.holderOf(ref) !== undefined;
      const kind = kinds.includes('tModel') && (kinds.length === 1 || exists) ? 'tModel' : 'business';
      holder.keyValue = keyFromUuid(kind, readers.get(holder)?.read('business', text) ?? '');
    }
  }
}
