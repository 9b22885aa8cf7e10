/** What a stretch of the change log touched: enough to tell which finds it cannot concern. */
import type { LoggedKind } from '../../model/change-log.js';
import type { Queryable } from '../database/database.js';
import { identifier, join, literal, sql, type Sql } from '../database/sql.js';

export interface Digest {
  kinds: LoggedKind[];
  /** Of the entities, and of all that hold them. */
  keys: string[];
  /** The businesses at the ends of the assertions. */
  ends: string[];
  transferred: boolean;
  /** Nothing that was there before has changed, except by gaining children. */
  onlyAdds: boolean;
  /** One of the services is projected somewhere. */
  projected: boolean;
  /** What the entities now have. Keys of tModels are UUIDs. */
  names: string[];
  references: [tModelKey: string, keyValue: string][];
  implemented: string[];
  /** The lowest sort name of the businesses, and of the services. */
  lowest: Record<'business' | 'service', string | null>;
  /** The subscriptions that have one of them as a match. */
  matching: string[];
}

/** Of these rows of the log. Null unless there are fewer than `most`. */
export function digestOf(logged: Sql, most: number): Sql {
  const touched = sql`key = any(array(select key from touched))`;
  const across = (suffix: string, columns: Sql): Sql =>
    join(
      ['business', 'service', 'tmodel'].map(
        (kind) => sql`select ${columns} from ${identifier(kind + suffix)} where ${touched}`,
      ),
      ' union all ',
    );
  const lowest = (table: Sql): Sql =>
    sql`(select min(sort_name) from (select sort_name from ${table} where ${touched} offset 0) e)`;
  return sql`(
    with log as materialized (select kind, key, holders, action from ${logged} c limit ${literal(most)}),
    touched as materialized (select distinct unnest(key || holders) as key from log where kind <> 'assertion')
    select case when (select count(*) from log) < ${literal(most)} then json_build_object(
      'kinds', array(select distinct kind from log),
      'keys', array(select upper(key::text) from touched),
      'ends', array(select distinct upper(unnest(holders)::text) from log where kind = 'assertion'),
      'transferred', exists (select from log where action = 'transferred'),
      'onlyAdds', not exists (select from log where action <> 'created'),
      'projected', exists (select from projection where service_key = any(array(select key from touched))),
      'names', array(select distinct left(name, 255) from (${across('_name', sql`name`)}) found),
      'references', array(
        select json_build_array(upper(tmodel_key::text), key_value)
        from (${across('_reference', sql`tmodel_key, key_value`)}) found group by tmodel_key, key_value),
      'implemented', array(select distinct upper(tmodel_key::text) from fingerprint where ${touched}),
      'lowest', json_build_object('business', ${lowest(sql`business`)}, 'service', ${lowest(sql`service`)}),
      'matching', array(select distinct upper(subscription::text) from subscription_match where ${touched})
    ) end)`;
}

export async function readDigest(db: Queryable, logged: Sql, most: number): Promise<Digest | undefined> {
  const [row] = await db.query<{ digest: Digest | null }>(sql`select ${digestOf(logged, most)} as digest`);
  return row?.digest ?? undefined;
}
