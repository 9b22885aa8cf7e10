/** What a stretch of the change log touched: enough to tell which subscriptions it cannot concern. */
import type { LoggedKind } from '../../model/change-log.js';
import { loggedBetween } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import { identifier, join, literal, sql, type Sql } from '../database/sql.js';

const MOST_CHANGES = 20_000;

export interface Digest {
  kinds: LoggedKind[];
  /** Of the entities, and of all that hold them. */
  keys: string[];
  /** The businesses at the ends of the assertions. */
  ends: string[];
  transferred: boolean;
  /** One of the services is projected somewhere. */
  projected: boolean;
  /** What the entities now have. Keys of tModels are UUIDs. */
  names: string[];
  references: [tModelKey: string, keyValue: string][];
  implemented: string[];
  /** The subscriptions that have one of them as a match. */
  matching: string[];
}

/** Undefined if there is too much to tell. */
export async function readDigest(db: Queryable, since: string, upTo: string): Promise<Digest | undefined> {
  const touched = sql`key = any(array(select key from touched))`;
  const across = (suffix: string, columns: Sql): Sql =>
    join(
      ['business', 'service', 'tmodel'].map(
        (kind) => sql`select ${columns} from ${identifier(kind + suffix)} where ${touched}`,
      ),
      ' union all ',
    );
  const [row] = await db.query<{ digest: Digest | null }>(sql`
    with log as materialized (select kind, key, holders, action from ${loggedBetween(since, upTo)} c limit ${literal(MOST_CHANGES)}),
    touched as materialized (select distinct unnest(key || holders) as key from log where kind <> 'assertion')
    select case when (select count(*) from log) < ${literal(MOST_CHANGES)} then json_build_object(
      'kinds', array(select distinct kind from log),
      'keys', array(select upper(key::text) from touched),
      'ends', array(select distinct upper(unnest(holders)::text) from log where kind = 'assertion'),
      'transferred', exists (select from log where action = 'transferred'),
      'projected', exists (select from projection where service_key = any(array(select key from touched))),
      'names', array(select distinct left(name, 255) from (${across('_name', sql`name`)}) found),
      'references', array(
        select json_build_array(upper(tmodel_key::text), key_value)
        from (${across('_reference', sql`tmodel_key, key_value`)}) found group by tmodel_key, key_value),
      'implemented', array(select distinct upper(tmodel_key::text) from fingerprint where ${touched}),
      'matching', array(select distinct upper(subscription::text) from subscription_match where ${touched})
    ) end as digest`);
  return row?.digest ?? undefined;
}
