/** Brings the canonical tModels up to date. Every node does so by itself, so nothing is journalled. */
import { CANONICAL_OPERATOR, CANONICAL_TMODELS } from '../model/canonical-tmodels.js';
import type { Change } from '../model/changes.js';
import type { EntityRef } from '../model/entities.js';
import type { Queryable } from '../store/database/database.js';
import { applyChanges } from '../store/entities/apply.js';
import { readStewardships } from '../store/entities/stewardship.js';

/** Returns the keys of those that an import had brought, which stay as they are. */
export async function putCanonicalTModels(db: Queryable): Promise<string[]> {
  const refOf = (key: string): EntityRef => ({ kind: 'tModel', key });
  const keys = CANONICAL_TMODELS.map(({ tModelKey }) => tModelKey);
  const stored = await readStewardships(db, keys.map(refOf));
  const imported = keys.filter((key) => {
    const found = stored.of(refOf(key));
    return found && (found.owner !== null || found.operator !== CANONICAL_OPERATOR);
  });
  await applyChanges(
    db,
    CANONICAL_TMODELS.filter(({ tModelKey }) => !imported.includes(tModelKey)).map((value): Change => ({
      type: 'newData',
      entity: { kind: 'tModel', value },
      owner: null,
    })),
  );
  return imported;
}
