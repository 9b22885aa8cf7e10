/** A subscription's filter in SQL: what it matches, and which rows of the change log bear on that. */
import { STATUS } from '../../model/messages.js';
import { kindWatchedBy, type Watch } from '../../model/subscriptions.js';
import { sql, type Sql } from '../database/sql.js';
import { ASSERTION, ASSERTION_KEY } from '../entities/assertions.js';
import { tableOf, uuids } from '../entities/tables.js';
import { bindingQuery, businessQuery, serviceQuery, tModelQuery } from '../search/find.js';
import { orderBy, sourceOf } from '../search/hits.js';
import { relatedTo } from '../search/related.js';

export interface Matches {
  /** The rows `m`, each with a `key`. More conditions may follow it. */
  source: Sql;
  order: Sql;
  /** When a row last changed, by its own account. */
  changedAt: Sql;
  assertion: Sql;
  /** The keys that the log's row `c` changes. */
  changedBy: Sql;
  /** Conditions on `c`, after any of which an entity that has not changed may match, or no longer. */
  upsets: Sql[];
}

const OF_ENTITIES = sql`case when c.kind <> 'assertion' then c.key || c.holders end`;
const PROJECTED = sql`exists (select from projection where service_key = any(c.key || c.holders))`;

function relating(businessKey: string): Sql {
  return sql`c.kind = 'assertion' and ${businessKey} = any(c.holders)`;
}

function assertionsOf({ owner, completionStatus }: Extract<Watch, { on: 'assertions' }>): Matches {
  const owned = sql`array(select key from business where owner = ${owner})`;
  const keyOwned = (key: Sql): Sql =>
    sql`(select upper(key::text) from business where key = ${key} and owner = ${owner})`;
  const having = new Map([
    [STATUS.complete, sql`from_side and to_side`],
    [STATUS.fromMissing, sql`not from_side`],
    [STATUS.toMissing, sql`not to_side`],
  ]);
  return {
    source: sql`(
      select a.*, ${ASSERTION_KEY} as key, ${ASSERTION}::jsonb || jsonb_build_object('keysOwned', jsonb_strip_nulls(
        jsonb_build_object('fromKey', ${keyOwned(sql`a.from_key`)}, 'toKey', ${keyOwned(sql`a.to_key`)}))) as item
      from assertion a where from_key = any(${owned}) or to_key = any(${owned})
    ) m where ${having.get(completionStatus ?? '') ?? sql`true`}`,
    order: sql`order by m.changed_at nulls first, m.position`,
    changedAt: sql`coalesce(m.changed_at, 'epoch')`,
    assertion: sql`m.item`,
    changedBy: sql`case when c.kind = 'assertion' then array[c.key] end`,
    upsets: [sql`c.action = 'transferred'`],
  };
}

function sourceAndUpsets(watch: Exclude<Watch, { on: 'assertions' }>): [source: Sql, ...upsets: Sql[]] {
  switch (watch.on) {
    case 'keys':
      return [sql`${tableOf(watch.kind)} m where m.key = any(${uuids(watch.keys)})`];
    case 'related':
      return [sql`business m where m.key in (${relatedTo(watch.search)})`];
    case 'binding':
      return [sourceOf(bindingQuery(watch.search))];
    case 'tModel':
      return [sourceOf(tModelQuery(watch.search))];
    case 'service': {
      const { businessKey } = watch.search;
      return [sourceOf(serviceQuery(watch.search)), ...(businessKey ? [sql`c.key = ${businessKey}`] : [])];
    }
    case 'business': {
      const { related, projections, fingerprint, categories, categoriesOf } = watch.search;
      const byServices =
        fingerprint.length > 0 || (categories.length > 0 && categoriesOf.some((one) => one !== 'business'));
      return [
        sourceOf(businessQuery(watch.search)),
        ...(related ? [relating(related.businessKey)] : []),
        ...(projections && byServices ? [PROJECTED] : []),
      ];
    }
  }
}

export function matchesOf(watch: Watch): Matches {
  if (watch.on === 'assertions') return assertionsOf(watch);
  const [source, ...upsets] = sourceAndUpsets(watch);
  const hasChildren = ['business', 'service'].includes(kindWatchedBy(watch));
  return {
    source: watch.on !== 'keys' && watch.search.hopeless ? sql`${source} and false` : source,
    order:
      watch.on === 'keys' ? sql`order by array_position(${uuids(watch.keys)}, m.key)` : orderBy(watch.search.order),
    changedAt: hasChildren ? sql`greatest(m.updated_at, m.children_changed_at)` : sql`m.updated_at`,
    assertion: sql`null::jsonb`,
    changedBy:
      watch.on === 'related'
        ? sql`case when ${relating(watch.search.businessKey)} then c.holders else ${OF_ENTITIES} end`
        : OF_ENTITIES,
    upsets,
  };
}
