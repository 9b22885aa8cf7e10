/** Reads entities whole, each from one statement's view of the database. */
import { withGeneratedUrl } from '../model/discovery-url.js';
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  EntityKind,
  EntityTypes,
  TModel,
} from '../model/entities.js';
import { SERVICES_FROM_TABLES, wholeService } from './copies.js';
import type { Queryable } from './database.js';
import { sql, type Sql } from './sql.js';
import { uuids } from './tables.js';

interface Stewardship {
  operator: string;
  authorizedName: string;
}

interface BusinessRow extends Stewardship {
  body: Omit<BusinessEntity, 'businessServices'>;
  local: boolean;
  services: BusinessService[] | null;
}

const STEWARDSHIP = sql`operator, authorized_name as "authorizedName"`;

type Reader<T> = (db: Queryable, keys: Sql, urlPrefix?: string) => Promise<[key: string, entity: T][]>;

const READERS: { [K in EntityKind]: Reader<EntityTypes[K]> } = {
  async business(db, keys, urlPrefix) {
    const select = (services: Sql): Promise<BusinessRow[]> =>
      db.query(sql`
        select body, ${STEWARDSHIP}, owner is not null as local, ${services} as services
        from business e where key = any(${keys})`);
    // Just preparing to read the other tables takes longer than reading the copy.
    const copied = await select(sql`services`);
    const rows = copied.every(({ services }) => services)
      ? copied
      : await select(sql`coalesce(services, ${SERVICES_FROM_TABLES})`);
    return rows.map(({ body, operator, authorizedName, local, services }) => {
      const business = Object.assign(body, { operator, authorizedName, businessServices: services ?? [] });
      return [body.businessKey, local && urlPrefix !== undefined ? withGeneratedUrl(business, urlPrefix) : business];
    });
  },

  async service(db, keys) {
    const rows = await db.query<{ service: BusinessService }>(sql`
      select ${wholeService(sql`s.body`, sql`s.key`)} as service from service s where key = any(${keys})`);
    return rows.map(({ service }) => [service.serviceKey, service]);
  },

  async binding(db, keys) {
    const rows = await db.query<{ body: BindingTemplate }>(sql`select body from binding where key = any(${keys})`);
    return rows.map(({ body }) => [body.bindingKey, body]);
  },

  async tModel(db, keys) {
    const rows = await db.query<Stewardship & { body: TModel }>(sql`
      select body, ${STEWARDSHIP} from tmodel where key = any(${keys})`);
    return rows.map(({ body, ...stewardship }) => [body.tModelKey, { ...body, ...stewardship }]);
  },
};

/** The entities that exist, by key. With `urlPrefix`, businesses in this node's custody get their discoveryURL. */
export async function readEntities<K extends EntityKind>(
  db: Queryable,
  kind: K,
  keys: string[],
  urlPrefix?: string,
): Promise<Map<string, EntityTypes[K]>> {
  const read: Reader<EntityTypes[K]> = READERS[kind];
  return new Map(keys.length === 0 ? [] : await read(db, uuids(keys), urlPrefix));
}
