/** Reads what is in this node's custody, in the form in which it is journalled. */
import type { BusinessEntity } from '../model/entities.js';
import { isProjection, projectionOf } from '../model/entity-tree.js';
import { keyFromUuid } from '../model/keys.js';
import type { Queryable } from './database.js';
import { readEntities } from './details.js';
import { sql } from './sql.js';
import { tableOf, uuids } from './tables.js';

const PAGE = 200;

/** The keys, a page at a time. */
export async function* keysInCustody(db: Queryable, kind: 'business' | 'tModel'): AsyncGenerator<string[]> {
  for (let last: string | undefined, full = true; full;) {
    const rows: { key: string }[] = await db.query(sql`
      select key from ${tableOf(kind)} where owner is not null and ${last ? sql`key > ${last}` : sql`true`}
      order by key limit ${PAGE}`);
    if (rows.length > 0) yield rows.map(({ key }) => keyFromUuid(kind, key));
    last = rows.at(-1)?.key;
    full = rows.length === PAGE;
  }
}

/** Each projection is the two keys that were saved, wherever its service has moved since. */
export async function readBusinessesAsSaved(db: Queryable, keys: string[]): Promise<BusinessEntity[]> {
  const businesses = [...(await readEntities(db, 'business', keys)).values()];
  const rows = await db.query<{ holder: string; serviceKey: string; businessKey: string }>(sql`
    select business_key as holder, service_key as "serviceKey", service_business_key as "businessKey"
    from projection where business_key = any(${uuids(keys)})`);
  const saved = new Map(rows.map((row) => [row.holder + row.serviceKey, row]));
  return businesses.map((business) => ({
    ...business,
    businessServices: business.businessServices.map((service) =>
      isProjection(service, business)
        ? projectionOf(saved.get(business.businessKey + service.serviceKey) ?? service)
        : service,
    ),
  }));
}

/** The local user whom an authorizedName stands for. Without one, it is the name itself, for a user yet to be added. */
export async function ownerKnownAs(db: Queryable, authorizedName: string): Promise<string> {
  const [account] = await db.query<{ name: string }>(sql`
    select name from account where ${authorizedName} in (name, authorized_name)
    order by authorized_name = ${authorizedName} desc, name = ${authorizedName} desc, name limit 1`);
  return account?.name ?? authorizedName;
}
