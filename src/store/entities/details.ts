/** Reads entities whole, each from one statement's view of the database. */
import { withGeneratedUrl } from '../../model/discovery-url.js';
import type { BusinessEntity, BusinessService, Entity, EntityKind, EntityTypes, TModel } from '../../model/entities.js';
import { roomOf, type Room } from '../../support/reply-budget.js';
import { SERVICES_FROM_TABLES, wholeService } from './copies.js';
import type { Queryable } from '../database/database.js';
import { bytesOf, readFitting, readSmall, type Fitted, type List } from '../database/fitting.js';
import { sql, type Sql } from '../database/sql.js';
import { tableOf, uuids } from './tables.js';

interface Stored<Body> {
  body: Body;
  operator: string;
  authorizedName: string;
}

interface StoredBusiness extends Stored<Omit<BusinessEntity, 'businessServices'>> {
  local: boolean;
  services: BusinessService[];
}

const BYTES_PER_BATCH = 2 ** 20;
/** The copies of more businesses than these seldom fit into what is loaded at once. */
const MOST_COPIES = 100;
const STORED = sql`'body', e.body, 'operator', e.operator, 'authorizedName', e.authorized_name`;

function bytesOfService(body: Sql, key: Sql): Sql {
  return sql`${bytesOf(body)} + (select coalesce(sum(${bytesOf(sql`body`)}), 0) from binding where service_key = ${key})`;
}

/** Null stands for a key that names nothing. */
type Read = <Item>(list: Omit<List, 'rows'>) => Promise<Fitted<Item | null>>;

function converted<A, B>({ items, more }: Fitted<A | null>, convert: (item: A) => B): Fitted<B | null> {
  return { items: items.map((item) => (item === null ? null : convert(item))), more };
}

type Reader<T> = (read: Read, urlPrefix?: string) => Promise<Fitted<T | null>>;

const READERS: { [K in EntityKind]: Reader<EntityTypes[K]> } = {
  async business(read, urlPrefix) {
    const holding = (services: Sql, when: Sql): Sql => sql`case when ${when} is not null
      then json_build_object(${STORED}, 'local', e.owner is not null, 'services', ${services}) end`;
    const fromTables = sql`(
      select coalesce(sum(${bytesOfService(sql`l.body`, sql`l.service_key`)}), 0) from listing l where l.business_key = e.key)`;
    const found = await read<StoredBusiness>({
      // Just preparing to read the other tables takes longer than reading the copy.
      shortcut: holding(sql`e.services`, sql`e.services`),
      item: holding(sql`coalesce(e.services, ${SERVICES_FROM_TABLES})`, sql`e.key`),
      bytes: sql`${bytesOf(sql`json_build_object(${STORED}, 'discoveryURL', ${urlPrefix ?? ''}::text)`)} + ${bytesOf(sql`e.key`)}
        + coalesce(${bytesOf(sql`e.services`)}, ${fromTables})`,
    });
    return converted(found, ({ body, operator, authorizedName, local, services }) => {
      const business = Object.assign(body, { operator, authorizedName, businessServices: services });
      return local && urlPrefix !== undefined ? withGeneratedUrl(business, urlPrefix) : business;
    });
  },

  service: (read) =>
    read({ item: wholeService(sql`e.body`, sql`e.key`), bytes: bytesOfService(sql`e.body`, sql`e.key`) }),

  binding: (read) => read({ item: sql`e.body` }),

  async tModel(read) {
    const found = await read<Stored<TModel> & { hidden: boolean }>({
      item: sql`case when e.key is not null then json_build_object(${STORED}, 'hidden', e.hidden) end`,
    });
    return converted(found, ({ body, hidden, ...stewardship }) => ({
      ...body,
      ...stewardship,
      ...(hidden && { deleted: true }),
    }));
  },
};

export interface DetailOptions extends Pick<List, 'atLeastOne'> {
  /** With it, businesses in this node's custody get their discoveryURL. */
  urlPrefix?: string;
}

/** An entity or null for each of the keys, as far as they fit. */
export async function readDetails<K extends EntityKind>(
  db: Queryable,
  room: Room,
  kind: K,
  keys: string[],
  { urlPrefix, atLeastOne }: DetailOptions = {},
): Promise<Fitted<EntityTypes[K] | null>> {
  if (keys.length === 0) return { items: [], more: false };
  const reader: Reader<EntityTypes[K]> = READERS[kind];
  const short = keys.length <= MOST_COPIES ? {} : { shortcut: undefined };
  return reader(
    (list) => readFitting(db, room, { ...list, ...short, rows: rowsOf(kind, keys), atLeastOne }),
    urlPrefix,
  );
}

/** For each of the keys, its entity if that is small and quick to read, and otherwise null. */
export async function readSmallDetails<K extends EntityKind>(
  db: Queryable,
  kind: K,
  keys: string[],
  urlPrefix: string | undefined,
): Promise<(EntityTypes[K] | null)[]> {
  const reader: Reader<EntityTypes[K]> = READERS[kind];
  return (await reader((list) => readSmall(db, { ...list, rows: rowsOf(kind, keys) }), urlPrefix)).items;
}

function rowsOf(kind: EntityKind, keys: string[]): Sql {
  return sql`
    select e.* from unnest(${uuids(keys)}) wanted
    left join lateral (select * from ${tableOf(kind)} where key = wanted offset 0) e on true`;
}

/** The entities that exist, however many and large they are, a few at a time. */
export async function* readEntities<K extends EntityKind>(
  db: Queryable,
  kind: K,
  keys: string[],
): AsyncGenerator<EntityTypes[K]> {
  for (let done = 0; done < keys.length;) {
    const { items } = await readDetails(db, roomOf(BYTES_PER_BATCH), kind, keys.slice(done), { atLeastOne: true });
    for (const entity of items) if (entity) yield entity;
    done += items.length;
  }
}

/** The same, tagged with their kind, and in batches of about a megabyte. */
export async function* readWhole(db: Queryable, kind: EntityKind, keys: string[]): AsyncGenerator<Entity[]> {
  for (let done = 0; done < keys.length;) {
    const { items } = await readDetails(db, roomOf(BYTES_PER_BATCH), kind, keys.slice(done), { atLeastOne: true });
    yield items.flatMap((value): Entity[] => {
      if (!value) return [];
      if ('businessServices' in value) return [{ kind: 'business', value }];
      if ('bindingTemplates' in value) return [{ kind: 'service', value }];
      return ['bindingKey' in value ? { kind: 'binding', value } : { kind: 'tModel', value }];
    });
    done += items.length;
  }
}

/** For each of these bindings that exists, whether it is a redirector. */
export async function readRedirections(db: Queryable, keys: string[]): Promise<Map<string, boolean>> {
  if (keys.length === 0) return new Map();
  const rows = await db.query<{ key: string; redirects: boolean }>(sql`
    select key, body->'hostingRedirector' is not null as redirects from binding where key = any(${uuids(keys)})`);
  return new Map(rows.map(({ key, redirects }) => [key, redirects]));
}
