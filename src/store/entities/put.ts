/** Stores new data. An entity is replaced whole, and a child that it brings along leaves its old parent. */
import type { Dating, NewData, Times } from '../../model/changes.js';
import type { BindingTemplate, BusinessService, EntityRef } from '../../model/entities.js';
import { refOf, withDescendants } from '../../model/entity-tree.js';
import { unknownKey } from '../../model/keys.js';
import { wakeSides } from './assertions.js';
import type { Queryable } from '../database/database.js';
import { Rows, type Rank } from './rows.js';
import { identifier, insertRows, sql, together, type Sql } from '../database/sql.js';
import { RANKED_TABLES, uuidsOfKind } from './tables.js';
import { CREATED, creationsOf, type Creation } from './times.js';

const BINDING_TABLES = ['binding', 'fingerprint'];
const SERVICE_TABLES = ['service', 'service_name', 'service_reference', ...BINDING_TABLES];
const BUSINESS_SEARCH_TABLES = [...RANKED_TABLES.business, 'discovery_url'];

const STEWARDSHIP = sql`owner = excluded.owner, operator = excluded.operator, authorized_name = excluded.authorized_name,
  sort_name = excluded.sort_name, updated_at = excluded.updated_at, body = excluded.body,
  created_at = coalesce(excluded.created_at, least(coalesce(old.created_at, old.updated_at), excluded.updated_at))`;

export function deletes(tables: string[], keys: Sql): Sql[] {
  return tables.map((table) => sql`delete from ${identifier(table)} where key = any(${keys})`);
}

function deleteChildren(refs: EntityRef[]): Sql[] {
  return [...deletes(['service'], uuidsOfKind(refs, 'service')), ...deletes(['binding'], uuidsOfKind(refs, 'binding'))];
}

/** Removes all that the businesses among the refs hold, and the other refs from wherever they are. */
function clearBusinesses(db: Queryable, refs: EntityRef[]): Promise<Creation[]> {
  const keys = uuidsOfKind(refs, 'business');
  return db.query(
    together(
      [
        ...deletes(BUSINESS_SEARCH_TABLES, keys),
        ...deleteChildren(refs),
        sql`delete from service where business_key = any(${keys})`,
        sql`delete from projection where business_key = any(${keys})`,
      ],
      creationsOf(refs),
    ),
  );
}

/** No key may occur twice among these changes. */
export async function putBusinesses(db: Queryable, changes: NewData[]): Promise<void> {
  const refs = changes.flatMap(({ entity, isNew }) => (isNew ? [] : withDescendants(entity))).map(refOf);
  const rows = new Rows(refs.length > 0 ? await clearBusinesses(db, refs) : []);
  for (const change of changes) if (change.entity.kind === 'business') rows.addBusiness(change.entity.value, change);
  // The business's own row stays, because its assertions hang on it.
  await db.query(
    together([
      sql`${insertRows('business', rows.of('business'))} on conflict (key) do update
        set ${STEWARDSHIP}, info = excluded.info, services = excluded.services, children_changed_at =
          case when excluded.created_at is null then old.children_changed_at else excluded.children_changed_at end`,
      ...rows.inserts([...BUSINESS_SEARCH_TABLES, 'projection', ...SERVICE_TABLES]),
    ]),
  );
  const keys = refs.filter(({ kind }) => kind === 'business').map(({ key }) => key);
  if (keys.length > 0) await wakeSides(db, keys);
}

/** No key may occur twice among these changes. */
export async function putTModels(db: Queryable, changes: NewData[]): Promise<void> {
  const rows = new Rows();
  for (const change of changes) if (change.entity.kind === 'tModel') rows.addTModel(change.entity.value, change);
  const refs = changes.map(({ entity }) => refOf(entity));
  await db.query(together(deletes(RANKED_TABLES.tModel, uuidsOfKind(refs, 'tModel'))));
  await db.query(
    together([
      sql`${insertRows('tmodel', rows.of('tmodel'))} on conflict (key) do update set hidden = false, ${STEWARDSHIP}`,
      ...rows.inserts(RANKED_TABLES.tModel),
    ]),
  );
}

/** A service keeps its position in its business, and goes last in another. */
export async function putService(db: Queryable, service: BusinessService, dating: Dating): Promise<void> {
  const { serviceKey, businessKey } = service;
  const [place] = await db.query<{ position: number }>(sql`
    select coalesce(
      (select position from service where key = ${serviceKey} and business_key = ${businessKey}),
      (select max(position) + 1 from listing where business_key = ${businessKey}),
      0) as position
    from business where key = ${businessKey}`);
  if (!place) throw unknownKey({ kind: 'business', key: businessKey });
  const refs = withDescendants({ kind: 'service', value: service }).map(refOf);
  const replaced = await db.query<Creation>(
    together(
      [
        ...deleteChildren(refs),
        // A business cannot hold both a service and a projection of it.
        sql`delete from projection where business_key = ${businessKey} and service_key = ${serviceKey}`,
      ],
      creationsOf(refs),
    ),
  );
  const rows = new Rows(replaced);
  rows.addService(service, place.position, dating);
  await db.query(together(rows.inserts(SERVICE_TABLES)));
}

/** A binding keeps its position in its service, and goes last in another. */
export async function putBinding(db: Queryable, binding: BindingTemplate, times: Times): Promise<void> {
  const { bindingKey, serviceKey } = binding;
  const [place] = await db.query<Rank & { position: number; created: string | null }>(sql`
    with old as (delete from binding where key = ${bindingKey} returning *)
    select key, sort_name, to_json(exact_start(body)) as exact_start, to_json(updated_at) as updated_at,
      (select to_json(${CREATED}) from old) as created, coalesce(
      (select position from old where service_key = ${serviceKey}),
      (select max(position) + 1 from binding where service_key = ${serviceKey}),
      0) as position
    from service where key = ${serviceKey}`);
  if (!place) throw unknownKey({ kind: 'service', key: serviceKey });
  const { position, created, ...service } = place;
  const rows = new Rows(created ? [{ key: bindingKey, created }] : []);
  rows.addBinding(binding, position, service, times);
  await db.query(together(rows.inserts(BINDING_TABLES)));
}
