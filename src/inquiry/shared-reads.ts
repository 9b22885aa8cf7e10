/** Requests for one entity each, which come while another is being read, share the next statement. It is fresh for them all. */
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { busy } from '../model/errors.js';
import type { Database } from '../store/database/database.js';
import { readSmallDetails } from '../store/entities/details.js';
import { Batches, oneFor } from '../support/batches.js';

const MOST_KEYS = 64;

interface Wanted {
  key: string;
  urlPrefix: string | undefined;
}

/** Gives null for an entity that takes a statement of its own, and for a key that names nothing. */
type SharedRead<K extends EntityKind> = (db: Database, wanted: Wanted) => Promise<EntityTypes[K] | null>;

function sharedReadOf<K extends EntityKind>(kind: K): SharedRead<K> {
  const readsIn = oneFor(
    (db: Database) =>
      new Batches<Wanted, EntityTypes[K] | null>({
        work: 'requests',
        refuse: busy,
        take: ({ length }) => Math.min(length, MOST_KEYS),
        run: (all) =>
          readSmallDetails(
            db,
            kind,
            all.map(({ key }) => key),
            all[0].urlPrefix,
          ),
      }),
  );
  return (db, wanted) => readsIn(db).join(wanted, wanted.urlPrefix);
}

export const SHARED_READS: { [K in EntityKind]: SharedRead<K> } = {
  business: sharedReadOf('business'),
  service: sharedReadOf('service'),
  binding: sharedReadOf('binding'),
  tModel: sharedReadOf('tModel'),
};
