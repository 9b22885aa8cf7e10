/** The versions of one entity. Its changes take turns under locks, so the order of their ids is that of their commits. */
import type { LoggedAction } from '../../model/change-log.js';
import { ENTITY_KINDS, type EntityRef } from '../../model/entities.js';
import type { VersionInfo } from '../../model/history.js';
import { keyFromUuid, uuidOf } from '../../model/keys.js';
import type { Queryable } from '../database/database.js';
import { join, literal, sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { heldBy, PRESENT_NAME, reused } from './rows.js';
import { instant } from './settle.js';

/** Versions, both ends included. */
export interface Span {
  from: number;
  to: number;
}

/** Newest first. What changed in a business or service counts, and so do a business's assertions. */
export async function readVersions(db: Queryable, ref: EntityRef, span: Span, most: number): Promise<VersionInfo[]> {
  const within = sql`version between ${span.from} and ${span.to}`;
  const parts = [
    sql`select version, id, action from change where key = ${uuidOf(ref.key)} and kind = ${ref.kind} and ${within}`,
  ];
  if (ref.kind === 'business' || ref.kind === 'service') {
    parts.push(sql`select version, id, null from change where ${heldBy(uuids([ref.key]))} and ${within}`);
  }
  const rows = await db.query<Omit<VersionInfo, 'action'> & { actions: LoggedAction[] | null }>(sql`
    with own as materialized (${join(parts, ' union all ')})
    select version::float8, ${instant(sql`made_at`)} as time, user_name as "user", route, call, actions
    from (
      select version, array_agg(action order by id) filter (where action is not null) as actions
      from own group by version order by version desc limit ${literal(most)}) latest
    join version v on v.id = latest.version order by latest.version desc`);
  return rows.map(({ actions, ...version }) => {
    // A node that takes custody saves the entity anew, in the same version.
    const saved = actions?.includes('transferred') ? 'transferred' : 'updated';
    const last = actions?.slice(-1).find((action) => action !== 'updated') ?? saved;
    return { ...version, action: last !== 'deleted' && actions?.[0] === 'created' ? 'created' : last };
  });
}

export interface Deletion {
  version: number;
  /** Null if another node had custody, or the row has been erased. */
  owner: string | null;
  erased: boolean;
  /** Of a service or binding, the business that it was in, if that exists and is not a new one under the same key. */
  businessKey: string | null;
}

/** The last time that this entity was deleted. */
export async function readLastDeletion(db: Queryable, { kind, key }: EntityRef): Promise<Deletion | undefined> {
  const [row] = await db.query<Deletion>(sql`
    select version::float8, before->>'owner' as owner, before is null as erased,
      (select key from business b where key = any(c.holders) and not ${reused(sql`key = b.key and version > c.version`)} limit 1) as "businessKey"
    from change c where key = ${uuidOf(key)} and kind = ${kind} and action = 'deleted' order by c.version desc, id desc limit 1`);
  return row;
}

/** The last version, before this one, that deleted anything of someone else's with this key. 0 if there is none. */
export async function readLastOfOthers(db: Queryable, key: string, user: string, version: number): Promise<number> {
  const [row] = await db.query<{ version: number | null }>(sql`
    select max(version)::float8 as version from (
      select version from change
      where key = ${uuidOf(key)} and version < ${version} and action = 'deleted' and before->>'owner' is distinct from ${user}
      offset 0) theirs`);
  return row?.version ?? 0;
}

export interface NamedRef extends EntityRef {
  name: string;
  exists: boolean;
}

/** The entities, of any kind, that have these keys, and then those that had them. */
export async function readLastNames(db: Queryable, keys: string[]): Promise<NamedRef[]> {
  if (keys.length === 0) return [];
  const rows = await db.query<NamedRef>(sql`
    select kind, key, name, present is not null as exists from (
      select kind, key, ${PRESENT_NAME} as present,
        (select name from change where key = c.key and kind = c.kind order by version desc, id desc limit 1) as logged
      from (select * from unnest(${uuids([...new Set(keys)])}) key, unnest(${ENTITY_KINDS}::text[]) kind) c) named,
      lateral (select coalesce(present, logged) as name) chosen
    where name is not null order by present is null`);
  return rows.map((row) => ({ ...row, key: keyFromUuid(row.kind, row.key) }));
}
