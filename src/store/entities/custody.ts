/** Reads what is in this node's custody, in the form in which it is journalled. */
import type { BusinessEntity, Entity, EntityRef } from '../../model/entities.js';
import { isProjection, projectionOf } from '../../model/entity-tree.js';
import { keyFromUuid } from '../../model/keys.js';
import type { Queryable } from '../database/database.js';
import { readEntities } from './details.js';
import { sql } from '../database/sql.js';
import { tableOf } from './tables.js';

const PAGE = 200;

/** The keys, a page at a time. With a `custodian`, they are those of that other node. */
export async function* keysInCustody(
  db: Queryable,
  kind: 'business' | 'tModel',
  custodian?: string,
): AsyncGenerator<string[]> {
  const held = custodian === undefined ? sql`owner is not null` : sql`owner is null and operator = ${custodian}`;
  for (let last: string | undefined, full = true; full;) {
    const rows: { key: string }[] = await db.query(sql`
      select key from ${tableOf(kind)} where ${held} and ${last ? sql`key > ${last}` : sql`true`}
      order by key limit ${PAGE}`);
    if (rows.length > 0) yield rows.map(({ key }) => keyFromUuid(kind, key));
    last = rows.at(-1)?.key;
    full = rows.length === PAGE;
  }
}

/** Each projection is the two keys that were saved, wherever its service has moved since. */
export async function* readBusinessesAsSaved(db: Queryable, keys: string[]): AsyncGenerator<BusinessEntity> {
  for await (const business of readEntities(db, 'business', keys)) {
    if (business.businessServices.some((service) => isProjection(service, business))) {
      const rows = await db.query<{ serviceKey: string; businessKey: string }>(sql`
        select service_key as "serviceKey", service_business_key as "businessKey"
        from projection where business_key = ${business.businessKey}`);
      const saved = new Map(rows.map((row) => [row.serviceKey, row]));
      business.businessServices = business.businessServices.map((service) =>
        isProjection(service, business) ? projectionOf(saved.get(service.serviceKey) ?? service) : service,
      );
    }
    yield business;
  }
}

/** The tModels among these, and then the businesses. */
export async function* readAsSaved(db: Queryable, refs: EntityRef[]): AsyncGenerator<Entity> {
  const keysOf = (kind: string): string[] => refs.filter((ref) => ref.kind === kind).map(({ key }) => key);
  for await (const value of readEntities(db, 'tModel', keysOf('tModel'))) yield { kind: 'tModel', value };
  for await (const value of readBusinessesAsSaved(db, keysOf('business'))) yield { kind: 'business', value };
}

/** The local user whom an authorizedName stands for, if any. */
export async function userKnownAs(db: Queryable, authorizedName: string): Promise<string | undefined> {
  const [account] = await db.query<{ name: string }>(sql`
    select name from account where ${authorizedName} in (name, authorized_name)
    order by authorized_name = ${authorizedName} desc, name = ${authorizedName} desc, name limit 1`);
  return account?.name;
}
