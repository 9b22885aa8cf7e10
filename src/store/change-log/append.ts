/** Writes the change log. Each step is logged just before it is applied, while the rows that it replaces are there. */
import type { Author, LoggedAction } from '../../model/change-log.js';
import type { Change, SidedAssertion } from '../../model/changes.js';
import type { Entity, EntityRef } from '../../model/entities.js';
import { childrenOf, keyOf, nameOf, parentOf } from '../../model/entity-tree.js';
import { uuidOf } from '../../model/keys.js';
import { cut } from '../../model/text.js';
import type { Queryable } from '../database/database.js';
import { join, literal, sql, type Sql } from '../database/sql.js';
import { IDENTITY, identity } from '../entities/assertions.js';
import { uuidsOfKind } from '../entities/tables.js';
import { assertionRow, businessRows, LONGEST_NAME, presentRows } from './rows.js';

/** An import is logged as several versions, so that a reader can stop between them. */
const ROWS_PER_VERSION = 20_000;

/** An entity that a step names, and that is there afterwards. Without an action, it is saved. Its key is a UUID. */
interface Named extends EntityRef {
  holders: string[];
  name?: string;
  action?: LoggedAction;
  author?: string;
}

function savedIn(entity: Entity, holders: string[], named: Named[] = []): Named[] {
  const key = keyOf(entity);
  named.push({ kind: entity.kind, key: uuidOf(key), holders, name: cut(nameOf(entity), LONGEST_NAME) });
  for (const child of childrenOf(entity)) savedIn(child, [key, ...holders], named);
  return named;
}

function namedBy(change: Change): Named[] {
  const marked = (ref: EntityRef, action: LoggedAction): Named => ({
    kind: ref.kind,
    key: uuidOf(ref.key),
    holders: [],
    action,
  });
  switch (change.type) {
    case 'newData':
      return savedIn(change.entity, [parentOf(change.entity)?.key ?? []].flat());
    case 'hide':
      return [marked({ kind: 'tModel', key: change.tModelKey }, 'hidden')];
    case 'transfer':
      return change.entities.map((ref) => marked(ref, 'transferred'));
    case 'restamp':
      return [marked(change.entity, change.owner === undefined ? 'updated' : 'transferred')];
    default:
      return [];
  }
}

function sidesRows({ assertion, fromSide, toSide }: SidedAssertion, making: boolean): Sql {
  const action = making
    ? sql`case when a.from_side is null then 'created' else 'updated' end`
    : sql`case when (a.from_side and not ${fromSide}) or (a.to_side and not ${toSide}) then 'updated' else 'deleted' end`;
  return sql`
    select ${assertionRow(action)}
    from (select * from (select ${identity(assertion)}) given (${IDENTITY}) left join assertion using (${IDENTITY})) a
    where ${making} or a.from_side is not null`;
}

/** A service that moves into a business takes the place of its projection there, which changes that business's row. */
function projectorRows(step: Change[]): Sql[] {
  const [change] = step;
  if (change?.type !== 'newData' || change.entity.kind !== 'service') return [];
  const { businessKey, serviceKey } = change.entity.value;
  const keys = sql`array(select business_key from projection where business_key = ${businessKey} and service_key = ${serviceKey})`;
  return [
    sql`select kind, key, holders, 'updated', left(coalesce(name, ''), ${literal(LONGEST_NAME)}), before from (${businessRows(keys)}) old`,
  ];
}

function recordsOf(named: Named[]): Sql {
  return sql`(
    select * from rows from (json_to_recordset(${JSON.stringify(named)})
      as (kind text, key uuid, holders uuid[], name text, action text, author text)) with ordinality) named`;
}

function entityRows(step: Change[]): Sql {
  const named = step.flatMap(namedBy);
  const given = recordsOf(named);
  const deleted = step.flatMap((change) => (change.type === 'delete' ? [change.entity] : []));
  const saved = named.filter(({ action }) => action === undefined);
  // A binding that is saved alone names its service, but not that one's business.
  const holders = sql`array(select distinct unnest(named.holders || old.holders || array(
    select business_key from service where kind = 'binding' and cardinality(named.holders) = 1 and service.key = named.holders[1])))`;
  const naming = (table: Sql, keys: Sql): Sql =>
    sql`(select * from ${table} where from_key = any(${keys}) union select * from ${table} where to_key = any(${keys}))`;
  return join(
    [
      sql`(
        select kind, key, ${holders},
          case when named.key is null then 'deleted' when old.key is null then 'created' else coalesce(action, 'updated') end,
          left(coalesce(named.name, old.name, ''), ${literal(LONGEST_NAME)}), before
        from ${given} full join (${presentRows([...named, ...deleted], [...saved, ...deleted])}) old using (kind, key)
        where action is null or old.key is not null
        order by ordinality, cardinality(old.holders))`,
      ...projectorRows(step),
      deleted.length > 0
        ? sql`select ${assertionRow(sql`'deleted'`)} from ${naming(sql`assertion`, uuidsOfKind(deleted, 'business'))} a`
        : sql`
          select ${assertionRow(sql`'created'`)} from (
            select ${IDENTITY}, false as from_side, false as to_side, null::jsonb as from_signed, null::jsonb as to_signed
            from ${naming(sql`dormant_assertion`, uuidsOfKind(saved, 'business'))} dormant
            where not exists (select from business where key = from_key) or not exists (select from business where key = to_key)) a`,
    ],
    ' union all ',
  );
}

function rowsOf(step: Change[]): Sql {
  const [first] = step;
  return first?.type === 'assert' || first?.type === 'retract'
    ? sidesRows(first, first.type === 'assert')
    : entityRows(step);
}

/** One transaction's part of the log: a version for each user who has a part in it. */
export class ChangeLog {
  /** Their ids, by user. */
  private versions = new Map<string, string>();
  private rows = 0;

  constructor(
    private readonly db: Queryable,
    private readonly author: Author,
  ) {}

  /** A step is one change, or several saves that share no key. */
  async foresee(step: Change[]): Promise<void> {
    const userOf = (change: Change): string => ('savedBy' in change ? change.savedBy : undefined) ?? this.author.user;
    const users = [...new Set(step.map(userOf))];
    if (step.every((change) => change.type === 'newData' && change.isNew)) {
      const named = step.flatMap((change) =>
        namedBy(change).map((one) => Object.assign(one, { author: userOf(change) })),
      );
      return this.append(
        users,
        sql`select author, kind, key, holders, 'created', name, null::jsonb from ${recordsOf(named)}`,
      );
    }
    for (const user of users) {
      await this.append(
        [user],
        sql`select ${user}::text, * from (${rowsOf(step.filter((one) => userOf(one) === user))}) rows`,
      );
    }
  }

  /** Each of the rows starts with its user. */
  private async append(users: string[], rows: Sql): Promise<void> {
    const { route, call } = this.author;
    const columns = sql`kind, key, holders, action, name, before`;
    const versions = await this.db.query<{ id: string; author: string; count: number }>(sql`
      with made as (
        insert into version (user_name, route, call)
        select unnest(${users.filter((user) => !this.versions.has(user))}::text[]), ${route}, ${call} returning id, user_name),
      versions (id, author) as (
        select * from made
        union all select * from unnest(${[...this.versions.values()]}::bigint[], ${[...this.versions.keys()]}::text[])),
      logged as (
        insert into change (version, ${columns})
        select (select id from versions where author = rows.author), ${columns} from (${rows}) rows (author, ${columns})
        returning 1)
      select id, author, (select count(*)::int from logged) from versions`);
    this.rows += versions[0]?.count ?? 0;
    if (this.rows >= ROWS_PER_VERSION) [this.versions, this.rows] = [new Map<string, string>(), 0];
    else this.versions = new Map(versions.map(({ author, id }) => [author, id]));
  }
}
