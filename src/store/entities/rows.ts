/** An entity as rows: its own, its children's, and those of the search tables. */
import { CANONICAL, NODES } from '../../model/canonical-tmodels.js';
import type { Dating, NewData, Times } from '../../model/changes.js';
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  KeyedReference,
  LocalText,
  TModel,
} from '../../model/entities.js';
import { isProjection } from '../../model/entity-tree.js';
import { uuidOf } from '../../model/keys.js';
import { comparable } from '../../model/search.js';
import { cut, fold, indexable, normal, sortKey, strip } from '../../model/text.js';
import { copiesOf } from './copies.js';
import { insertRows, type Sql } from '../database/sql.js';
import type { Creation } from './times.js';

/** An entity's place in the order of finds. */
export interface Rank {
  key: string;
  sort_name: string;
  /** A bytea, as the database's function of that name gives it. */
  exact_start: string;
  updated_at: string;
}

let lastMicrosecond = 0;

/** The time, never the same twice, so that date order is the order of saving even within one request. */
export function nextInstant(): string {
  lastMicrosecond = Math.max(lastMicrosecond + 1, Date.now() * 1000);
  const microseconds = String(lastMicrosecond % 1000).padStart(3, '0');
  return new Date(Math.floor(lastMicrosecond / 1000)).toISOString().replace('Z', `${microseconds}Z`);
}

/** A peer's record may hold longer values than an index takes. */
const LONGEST_VALUE = 255;
const EXACT_BYTES = 32;

export function sortNameOf(name: string): string {
  return indexable(strip(sortKey(name)));
}

export function foldedOf(name: string): string {
  return indexable(strip(fold(name)));
}

function rankOf(key: string, names: LocalText[], updatedAt = nextInstant()): Rank {
  const name = names[0]?.value ?? '';
  const start = Buffer.from(normal(name)).toString('hex', 0, EXACT_BYTES);
  return { key: uuidOf(key), sort_name: sortNameOf(name), exact_start: `\\x${start}`, updated_at: updatedAt };
}

function timesOfChild(key: string, { updatedAt, childTimes }: Dating): Dating {
  return { updatedAt, childTimes, ...childTimes?.[key] };
}

export class Rows {
  private readonly tables = new Map<string, object[]>();
  private readonly created: Map<string, string>;

  /** `replaced` are the services and bindings that were there before. */
  constructor(replaced: Creation[] = []) {
    this.created = new Map(replaced.map(({ key, created }) => [key, created]));
  }

  of(table: string): object[] {
    return this.tables.get(table) ?? [];
  }

  /** For these tables, whether or not they have rows, so that one prepared statement serves every entity. */
  inserts(tables = [...this.tables.keys()]): Sql[] {
    return tables.map((table) => insertRows(table, this.of(table)));
  }

  addBusiness(business: BusinessEntity, change: NewData): void {
    const { owner, updatedAt, createdAt: created_at, childrenChangedAt: children_changed_at } = change;
    const { operator = '', authorizedName = '', businessServices, ...body } = business;
    const rank = rankOf(business.businessKey, business.names, updatedAt);
    const { info, services } = copiesOf(business);
    const row = {
      owner,
      operator,
      authorized_name: authorizedName,
      body,
      info,
      services,
      created_at,
      children_changed_at,
    };
    this.add('business', row, rank);
    this.indexBusiness(business, rank);
    businessServices.forEach((service, position) => {
      if (isProjection(service, business)) {
        const keys = { service_key: service.serviceKey, service_business_key: service.businessKey };
        this.add('projection', { business_key: rank.key, position, ...keys });
      } else {
        this.addService(
          { ...service, businessKey: business.businessKey },
          position,
          timesOfChild(service.serviceKey, change),
        );
      }
    });
  }

  addService(service: BusinessService, position: number, dating: Dating): void {
    const { bindingTemplates, ...body } = service;
    const rank = rankOf(service.serviceKey, service.names, dating.updatedAt);
    const [created_at, children_changed_at] = [
      dating.createdAt ?? this.created.get(rank.key),
      dating.childrenChangedAt,
    ];
    this.add('service', { business_key: service.businessKey, position, body, created_at, children_changed_at }, rank);
    this.indexService(service, rank);
    bindingTemplates.forEach((binding, index) => {
      this.addBinding(
        { ...binding, serviceKey: service.serviceKey },
        index,
        rank,
        timesOfChild(binding.bindingKey, dating),
      );
    });
  }

  addBinding(body: BindingTemplate, position: number, service: Rank, times: Times): void {
    const { updatedAt = nextInstant(), createdAt } = times;
    const [key, created_at] = [body.bindingKey, createdAt ?? this.created.get(body.bindingKey)];
    this.add('binding', { key, service_key: service.key, position, created_at, updated_at: updatedAt, body });
    this.indexBinding(body, service);
  }

  addTModel(tModel: TModel, { owner, updatedAt, createdAt }: NewData): void {
    const { operator = '', authorizedName = '', ...body } = tModel;
    // Every save shows it again.
    if (body.deleted) delete body.deleted;
    const rank = rankOf(tModel.tModelKey, [tModel.name], updatedAt);
    this.add(
      'tmodel',
      { owner, operator, authorized_name: authorizedName, hidden: false, body, created_at: createdAt },
      rank,
    );
    this.indexTModel(tModel, rank);
  }

  indexBusiness(business: BusinessEntity, rank: Rank): void {
    this.index('business', rank, business.names, business.categoryBag, business.identifierBag);
    for (const { useType, value } of business.discoveryURLs) {
      this.add('discovery_url', { key: rank.key, use_type: useType, url: value });
    }
  }

  indexService(service: BusinessService, rank: Rank): void {
    this.index('service', rank, service.names, service.categoryBag, []);
  }

  indexBinding(binding: BindingTemplate, service: Rank): void {
    for (const tModelKey of new Set(binding.tModelInstanceInfos.map((info) => info.tModelKey))) {
      this.add('fingerprint', { binding_key: binding.bindingKey, tmodel_key: uuidOf(tModelKey) }, service);
    }
  }

  indexTModel(tModel: TModel, rank: Rank): void {
    const names = tModel.tModelKey === CANONICAL.operators ? [tModel.name, { value: NODES }] : [tModel.name];
    this.index('tmodel', rank, names, tModel.categoryBag, tModel.identifierBag);
  }

  private index(
    table: string,
    rank: Rank,
    names: LocalText[],
    category: KeyedReference[],
    identifier: KeyedReference[],
  ): void {
    names.forEach(({ value, lang = '' }, position) => {
      this.add(`${table}_name`, { position, lang: lang.toLowerCase(), name: value, folded: foldedOf(value) }, rank);
    });
    for (const [bag, references] of Object.entries({ category, identifier })) {
      for (const { tModelKey, keyName, keyValue } of references.map(comparable)) {
        if (tModelKey === '') continue;
        this.add(
          `${table}_reference`,
          {
            bag,
            tmodel_key: uuidOf(tModelKey),
            key_name: keyName,
            key_value: cut(keyValue, LONGEST_VALUE),
          },
          rank,
        );
      }
    }
  }

  /** Spreading the rank into each row would take V8 several times as long. */
  private add(table: string, row: object, rank?: Rank): void {
    Object.assign(row, rank);
    const rows = this.tables.get(table);
    if (rows) rows.push(row);
    else this.tables.set(table, [row]);
  }
}
