/** What else happens when a property is set, in the same transaction. An effect can refuse, and returns warnings. */
import { badRequest } from '../model/errors.js';
import { Properties, PROPERTY_NAMES, type PropertyName } from '../model/properties.js';
import type { Write } from '../publish/write.js';
import { backfillEntities } from '../replication/backfill.js';
import { journalOf } from '../replication/journal.js';
import { beginJournal } from '../replication/start-journal.js';
import { markRecovered } from '../store/journal/journal.js';
import { setOperator } from '../store/entities/owners.js';
import { listingWarnings } from './taxonomies.js';

type Effect = (write: Write, value: string, old: string) => string[] | Promise<string[]>;

async function startJournal({ db, view: { node } }: Write): Promise<string[]> {
  await beginJournal(db, node);
  return [];
}

async function stopJournal({ db }: Write): Promise<string[]> {
  await markRecovered(db);
  return ['With the journal off, changes are lost to the peers. They will never learn of what is deleted meanwhile.'];
}

export const PROPERTY_EFFECTS: Partial<Record<PropertyName, Effect>> = {
  async operatorName(write, name, old) {
    if (journalOf(write) && name !== old) throw badRequest(`While the journal is on, peers know this node as ${old}.`);
    await setOperator(write.db, name, old);
    return [];
  },

  async businessEntityURLPrefix(write, prefix, old) {
    const journal = journalOf(write);
    if (!journal || prefix === old) return [];
    journal.urlPrefix = prefix;
    await backfillEntities(write.db, journal, 'business');
    return [];
  },

  categoryValidationTModelKeys({ db, view: { node } }, keys) {
    const texts = new Map(PROPERTY_NAMES.map((name) => [name, node.properties.text(name)]));
    return listingWarnings(db, node.properties, new Properties(texts.set('categoryValidationTModelKeys', keys)));
  },

  'replication.startMaintainingUpdateJournal'(write, on, old) {
    if (on === old) return [];
    return on === 'true' ? startJournal(write) : stopJournal(write);
  },

  'db.jdbcDriverType': () => ['db.jdbcDriverType has no effect: this registry does not use JDBC.'],
};
