/** What the checks of access points have found. */
import {
  FAILURES_UNTIL_DOWN,
  type DeadEndpoint,
  type Finding,
  type Health,
  type HealthStatus,
} from '../../model/health.js';
import type { Room } from '../../support/reply-budget.js';
import { instant } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import { readFitting, type Fitted } from '../database/fitting.js';
import { literal, sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';

const ADDRESS = sql`(b.body->'accessPoint'->>'value')`;
const OF_BINDING = sql`c.key = b.key and c.address = ${ADDRESS}`;

export interface Checkable {
  key: string;
  address: string | null;
  /** Seconds since its last check. */
  age: number | null;
}

export async function countBindings(db: Queryable): Promise<number> {
  const [row] = await db.query<{ count: number }>(sql`select count(*)::int from binding`, { replan: true });
  return row?.count ?? 0;
}

/** In the order of their keys. */
export function readBindingsAfter(db: Queryable, key: string | undefined, most: number): Promise<Checkable[]> {
  return db.query<Checkable>(sql`
    select key, ${ADDRESS} as address,
      (select extract(epoch from now() - checked_at)::float8 from endpoint_check c where ${OF_BINDING}) as age
    from binding b ${key === undefined ? sql`` : sql`where key > ${key}`} order by key limit ${literal(most)}`);
}

export async function recordFinding(db: Queryable, key: string, address: string, finding: Finding): Promise<void> {
  const { answered, reason, certificateExpires } = finding;
  const failingSince = sql`coalesce(c.failing_since, now())`;
  const state = answered
    ? sql`'up', case when c.status = 'up' then c.since else now() end, 0, null`
    : sql`
      case when c.failures + 1 >= ${literal(FAILURES_UNTIL_DOWN)} then 'down' else coalesce(c.status, 'unchecked') end,
      case when c.failures + 1 >= ${literal(FAILURES_UNTIL_DOWN)} then ${failingSince} else c.since end,
      coalesce(c.failures, 0) + 1, ${failingSince}`;
  await db.query(sql`
    insert into endpoint_check (key, address, checked_at, reason, certificate_expires, status, since, failures, failing_since)
    select b.key, ${ADDRESS}, now(), ${reason}, coalesce(${certificateExpires}::timestamptz, c.certificate_expires), ${state}
    from binding b left join lateral (select * from endpoint_check c where ${OF_BINDING} offset 0) c on true
    where b.key = ${key} and ${ADDRESS} = ${address}
    on conflict (key) do update set
      (address, checked_at, reason, certificate_expires, status, since, failures, failing_since) = (
        excluded.address, excluded.checked_at, excluded.reason, excluded.certificate_expires,
        excluded.status, excluded.since, excluded.failures, excluded.failing_since)`);
}

export async function forgetCheck(db: Queryable, key: string): Promise<void> {
  await db.query(sql`delete from endpoint_check where key = ${key}`);
}

/** Those of bindings that are gone, or have another address. */
export async function deleteOutdatedChecks(db: Queryable): Promise<void> {
  await db.query(sql`delete from endpoint_check c where not exists (select from binding b where ${OF_BINDING})`, {
    replan: true,
  });
}

export interface CheckedBinding {
  key: string;
  address: string | null;
  health: Health | null;
}

/** Unknown keys are left out. */
export function readChecks(db: Queryable, keys: string[]): Promise<CheckedBinding[]> {
  return db.query<CheckedBinding>(sql`
    select key, ${ADDRESS} as address, (
      select json_strip_nulls(json_build_object(
        'bindingKey', upper(c.key::text), 'status', status, 'since', ${instant(sql`since`)},
        'checkedAt', ${instant(sql`checked_at`)}, 'failures', failures, 'reason', reason,
        'certificateExpires', ${instant(sql`certificate_expires`)}))
      from endpoint_check c where ${OF_BINDING}) as health
    from binding b where key = any(${uuids(keys)})`);
}

/** The longest dead first. */
export function readDeadEndpoints(
  db: Queryable,
  room: Room,
  skip: number,
  most: number,
): Promise<Fitted<DeadEndpoint>> {
  const name = sql`coalesce(body->'names'->0->>'value', '')`;
  const rows = sql`
    select c.*, b.service_key, (select business_key from service where key = b.service_key)
    from endpoint_check c, lateral (select service_key from binding b where ${OF_BINDING} offset 0) b
    where status = 'down' order by since, c.key offset ${skip} limit ${literal(most + 1)}`;
  const item = sql`json_build_object(
    'bindingKey', upper(e.key::text), 'accessPoint', e.address, 'since', ${instant(sql`e.since`)}, 'reason', e.reason,
    'serviceKey', upper(e.service_key::text), 'serviceName', (select ${name} from service where key = e.service_key),
    'businessKey', upper(e.business_key::text), 'businessName', (select ${name} from business where key = e.business_key))`;
  return readFitting<DeadEndpoint>(db, room, { rows, item, most });
}

export async function countByStatus(db: Queryable): Promise<Partial<Record<HealthStatus, number>>> {
  const rows = await db.query<{ status: HealthStatus; count: number }>(
    sql`select status, count(*)::int from endpoint_check c join binding b on ${OF_BINDING} group by status`,
    { replan: true },
  );
  return Object.fromEntries(rows.map(({ status, count }) => [status, count]));
}
