/** Reads entities whole, in one statement for each kind. */
import { withGeneratedUrl } from '../model/discovery-url.js';
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  EntityKind,
  EntityTypes,
  TModel,
} from '../model/entities.js';
import type { Queryable } from './database.js';
import { sql, type Sql } from './sql.js';
import { uuids } from './tables.js';

type ServiceRow = [Omit<BusinessService, 'bindingTemplates'>, BindingTemplate[] | null];

interface Stewardship {
  operator: string;
  authorizedName: string;
}

interface BusinessRow extends Stewardship {
  body: Omit<BusinessEntity, 'businessServices'>;
  local: boolean;
  services: ServiceRow[] | null;
}

const STEWARDSHIP = sql`operator, authorized_name as "authorizedName"`;

function serviceRow(body: Sql, key: Sql): Sql {
  return sql`json_build_array(${body}, (select json_agg(body order by position) from binding where service_key = ${key}))`;
}

function toService([body, bindingTemplates]: ServiceRow): BusinessService {
  return Object.assign(body, { bindingTemplates: bindingTemplates ?? [] });
}

type Reader<T> = (db: Queryable, keys: Sql, urlPrefix?: string) => Promise<[key: string, entity: T][]>;

const READERS: { [K in EntityKind]: Reader<EntityTypes[K]> } = {
  async business(db, keys, urlPrefix) {
    const rows = await db.query<BusinessRow>(sql`
      select body, ${STEWARDSHIP}, owner is not null as local,
        (select json_agg(${serviceRow(sql`l.body`, sql`l.service_key`)} order by l.position)
         from listing l where l.business_key = business.key) as services
      from business where key = any(${keys})`);
    return rows.map(({ body, operator, authorizedName, local, services }) => {
      const business = Object.assign(body, {
        operator,
        authorizedName,
        businessServices: services?.map(toService) ?? [],
      });
      return [body.businessKey, local && urlPrefix !== undefined ? withGeneratedUrl(business, urlPrefix) : business];
    });
  },

  async service(db, keys) {
    const rows = await db.query<{ service: ServiceRow }>(sql`
      select ${serviceRow(sql`s.body`, sql`s.key`)} as service from service s where key = any(${keys})`);
    return rows.map(({ service }) => [service[0].serviceKey, toService(service)]);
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
