/** Entities and assertions as they now are, in the form in which the log keeps them. */
import { UNDO } from '../../model/change-log.js';
import type { EntityRef } from '../../model/entities.js';
import { sql, type Sql } from '../database/sql.js';
import { ASSERTION, ASSERTION_KEY } from '../entities/assertions.js';
import { uuidsOfKind } from '../entities/tables.js';

export const LONGEST_NAME = 255;

const STEWARDSHIP = sql`'body', e.body, 'owner', e.owner, 'operator', e.operator, 'authorizedName', e.authorized_name`;

export function businessRows(keys: Sql): Sql {
  return sql`
    select 'business' as kind, key, '{}'::uuid[] as holders, body->'names'->0->>'value' as name,
      jsonb_build_object(${STEWARDSHIP}, 'projections', (
        select jsonb_agg(jsonb_build_object(
          'serviceKey', upper(service_key::text), 'businessKey', upper(service_business_key::text), 'position', position))
        from projection where business_key = e.key)) as before
    from business e where key = any(${keys})`;
}

/** The rows of `touched`, and of all that is in `emptied`. */
export function presentRows(touched: EntityRef[], emptied: EntityRef[]): Sql {
  const child = (parent: Sql, business: Sql): Sql => sql`jsonb_build_object(
    'body', e.body, 'parent', upper(${parent}::text), 'position', e.position,
    'owner', (select owner from business where key = ${business}))`;
  const inEmptied = sql`array(select key from service where business_key = any(${uuidsOfKind(emptied, 'business')}))`;
  return sql`
    ${businessRows(uuidsOfKind(touched, 'business'))}
    union all
    select 'service', key, array[business_key], body->'names'->0->>'value', ${child(sql`e.business_key`, sql`e.business_key`)}
    from service e where key = any(${uuidsOfKind(touched, 'service')} || ${inEmptied})
    union all
    select 'binding', e.key, array[service_key, s.business_key], body->'accessPoint'->>'value',
      ${child(sql`e.service_key`, sql`s.business_key`)}
    from binding e, lateral (select business_key from service where key = e.service_key offset 0) s
    where e.key = any(${uuidsOfKind(touched, 'binding')} || array(
      select key from binding where service_key = any(${uuidsOfKind(emptied, 'service')} || ${inEmptied})))
    union all
    select 'tModel', key, '{}', body->'name'->>'value', jsonb_build_object(${STEWARDSHIP}, 'hidden', hidden)
    from tmodel e where key = any(${uuidsOfKind(touched, 'tModel')})`;
}

/** The assertion `a`. */
export const SIDES = sql`jsonb_build_object(
  'assertion', ${ASSERTION}, 'fromSide', coalesce(a.from_side, false), 'toSide', coalesce(a.to_side, false),
  'fromSigned', a.from_signed, 'toSigned', a.to_signed)`;

export function assertionRow(action: Sql): Sql {
  return sql`'assertion', ${ASSERTION_KEY}, array[a.from_key, a.to_key], ${action}, a.key_value::text collate "default", ${SIDES}`;
}

/** A condition on `change`. Its second half lets the partial index serve. */
export function heldBy(keys: Sql): Sql {
  return sql`(holders && ${keys} and holders <> '{}')`;
}

/** Whether one of these rows of `change` saved something new under its key. An undo brings the old one back. */
export function reused(among: Sql): Sql {
  return sql`exists (
    select from change later
    where ${among} and action = 'created' and (select call from version where id = later.version) <> ${UNDO})`;
}

/** The name that the entity of the log's row `c` has now. Null if it is gone. */
export const PRESENT_NAME = sql`case c.kind
  when 'business' then (select coalesce(body->'names'->0->>'value', '') from business where key = c.key)
  when 'service' then (select coalesce(body->'names'->0->>'value', '') from service where key = c.key)
  when 'binding' then (select coalesce(body->'accessPoint'->>'value', '') from binding where key = c.key)
  when 'tModel' then (select body->'name'->>'value' from tmodel where key = c.key) end`;
