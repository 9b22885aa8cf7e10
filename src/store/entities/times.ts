/** When entities were made and changed, as v3's operationalInfo tells it. */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { EntityRef } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import type { OperationalInfo } from '../../model/messages.js';
import { instant } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import { sql, together, type Sql } from '../database/sql.js';
import { uuids, uuidsOfKind } from './tables.js';

export const CREATED = sql`coalesce(created_at, updated_at)`;

export interface Creation {
  key: string;
  created: string;
}

/** Selects a `Creation` for each of these services and bindings, whose rows a save replaces. */
export function creationsOf(refs: EntityRef[]): Sql {
  return sql`
    select key, to_json(${CREATED}) as created from service where key = any(${uuidsOfKind(refs, 'service')})
    union all select key, to_json(${CREATED}) from binding where key = any(${uuidsOfKind(refs, 'binding')})`;
}

/** A child of each of these businesses and services was saved, moved or deleted at its time. */
export async function markChildrenChanged(db: Queryable, times: Map<string, string>): Promise<void> {
  if (times.size === 0) return;
  const keys = uuids([...times.keys()]);
  const marking = (table: Sql): Sql =>
    sql`update ${table} set children_changed_at = (${JSON.stringify(Object.fromEntries(times))}::jsonb ->> upper(key::text))::timestamptz
    where key = any(${keys})`;
  await db.query(together([marking(sql`business`), marking(sql`service`)]));
}

/**
 * For those of the entities that exist. `nodes` has the UUIDs of other nodes' businesses, by their names. For a custodian
 * that it lacks, the nodeID is that of a node business which it holds, or else this node's.
 */
export async function readOperationalInfos(
  db: Queryable,
  keys: string[],
  nodes: Record<string, string> = {},
): Promise<OperationalInfo[]> {
  const [wanted, times] = [sql`e.key = any(${uuids(keys)})`, sql`e.key, e.created_at, e.updated_at`];
  const ofService = (service: Sql): Sql => sql`greatest(${service}.updated_at, ${service}.children_changed_at,
    (select max(updated_at) from binding where service_key = ${service}.key))`;
  const steward = sql`lateral (select owner, operator, authorized_name from business where key = s.business_key offset 0) b`;
  const rows = await db.query<{ info: OperationalInfo }>(sql`
    select json_strip_nulls(json_build_object(
      'entityKey', upper(key::text), 'created', ${instant(CREATED)}, 'modified', ${instant(sql`updated_at`)},
      'modifiedIncludingChildren', ${instant(sql`with_children`)}, 'authorizedName', authorized_name,
      'nodeID', upper(coalesce(
        case when found.owner is null then (${JSON.stringify(nodes)}::jsonb ->> found.operator)::uuid end,
        (select b.key from business_reference r, lateral (select * from business where key = r.key offset 0) b
         where found.owner is null and r.tmodel_key = ${uuidOf(CANONICAL.operators)} and b.operator = found.operator limit 1),
        (select business_key from node))::text))) as info
    from (
      select ${times}, owner, operator, authorized_name, greatest(updated_at, children_changed_at,
        (select max(${ofService(sql`s`)}) from service s where business_key = e.key)) as with_children
      from business e where ${wanted}
      union all
      select ${times}, b.*, ${ofService(sql`e`)} from service e, lateral (select e.business_key) s, ${steward} where ${wanted}
      union all
      select ${times}, b.*, null
      from binding e, lateral (select business_key from service where key = e.service_key offset 0) s, ${steward} where ${wanted}
      union all
      select ${times}, owner, operator, authorized_name, null from tmodel e where ${wanted}
    ) found`);
  return rows.map(({ info }) => info);
}
