/** Reads as much of a list as fits into a reply. The database adds up the sizes, so nothing more is ever loaded. */
import { UddiError } from '../../model/errors.js';
import { describeSize } from '../../model/text.js';
import { SMALL, type Room } from '../../support/reply-budget.js';
import type { QueryOptions } from './connection.js';
import type { Queryable } from './database.js';
import { literal, sql, type Sql } from './sql.js';

/** For rows that are a page of a longer list. */
export interface Counting {
  /** A `with` clause that the rows draw on. */
  tables: Sql;
  /** Tells from it the length of the whole list. */
  total: Sql;
}

export interface List extends QueryOptions {
  /** Selects the rows, in order. The expressions below know each as `e`. */
  rows: Sql;
  /** The item, as JSON. */
  item: Sql;
  /** The same item, for a lighter statement that is tried first and serves a short list of small ones. It may be null. */
  shortcut?: Sql;
  /** Its size in a reply, where there is a better way to tell than to build it. */
  bytes?: Sql;
  /** Rows past this many only show that there are more. */
  most?: number;
  /** Where the list would go on behind this row, as JSON. */
  place?: Sql;
  /** The first item is read whatever its size. */
  atLeastOne?: boolean;
  counting?: Counting;
}

export interface Fitted<Item, Place = never> {
  items: Item[];
  more: boolean;
  /** That of the last item, if there are more. */
  place?: Place;
  total?: number;
}

interface Row<Item, Place> {
  items: Item[] | null;
  bytes: number | null;
  more: boolean;
  place: Place | null;
  total?: number | null;
}

interface ShortRow<Place> extends Pick<Row<never, Place>, 'place' | 'total'> {
  /** The items, with commas between them. */
  text: string | null;
  count: number;
}

/** This much is loaded before the budget is asked, which spares all but large replies a second statement. */
const AT_ONCE = 2 ** 19;
/** For the tags of an entity that has little in it. */
const MARGIN = 64;
/** These bound what the database builds for a shortcut. */
const MOST_SHORT = 1000;
const LARGEST_SHORT = 20_000;

export function bytesOf(json: Sql): Sql {
  return sql`(reply_bytes((${json})::text) + ${literal(MARGIN)})`;
}

function withTotal({ counting }: List, select: Sql): Sql {
  return counting ? sql`${counting.tables} select *, (${counting.total})::int as total from (${select}) list` : select;
}

/** Rows are sized one by one, and no further than the first that does not fit. */
function statement(list: List, left: number, loaded: number): Sql {
  const { rows, item, bytes = bytesOf(item), most, place = sql`null::json`, atLeastOne } = list;
  const wanted = most === undefined ? sql`true` : sql`n <= ${literal(most)}`;
  const within = (size: number): Sql => sql`(${wanted} and (so_far <= ${size} or n = ${literal(atLeastOne ? 1 : 0)}))`;
  return sql`
    with sized as materialized (
      select e.*, row_number() over w as n, (sum(coalesce(${bytes}, 0)::float8) over w) as so_far
      from (${rows}) e window w as (rows unbounded preceding)),
    overflow as materialized (select n from sized where not ${within(left)} limit 1)
    select json_agg(${item}) filter (where ${within(loaded)}) as items, max(so_far) as bytes,
      exists (select from overflow) as more,
      (select ${place} from sized e where n = (select n - 1 from overflow) limit 1) as place
    from (select * from sized limit (select n - 1 from overflow)) e`;
}

/** The same as the database's `reply_bytes`. */
export function replyBytes(json: string): number {
  const count = (pattern: RegExp): number => json.match(pattern)?.length ?? 0;
  return Buffer.byteLength(json) + 16 * count(/\{/g) + 4 * count(/[&<>\\]/g);
}

/** The list in one piece, which is then sized here. Undefined unless the shortcut serves every item, and they all fit. */
async function readShort<Item, Place>(
  db: Queryable,
  list: List,
  fitting: number,
): Promise<Row<Item, Place> | undefined> {
  const { rows, shortcut, most = Infinity, place = sql`null::json` } = list;
  if (!shortcut) return undefined;
  const last = literal(Math.min(most, MOST_SHORT));
  const built = sql`
    select row_number() over () as n, (${shortcut})::text as item, case when row_number() over () = ${last} then ${place} end as place
    from (${rows}) e limit ${last} + 1`;
  const isShown = sql`n <= ${last} and octet_length(item) <= ${literal(LARGEST_SHORT)}`;
  const [row] = await db.query<ShortRow<Place>>(
    withTotal(
      list,
      sql`
        select case when sum(octet_length(item)) <= ${fitting} then string_agg(item, ',') filter (where ${isShown}) end as text,
          count(*)::int, max(place::text)::json as place
        from (${built}) built`,
    ),
    list,
  );
  if (!row) return undefined;
  // As with any row, it is the statement that vouches for the type.
  const parse: (json: string) => Item[] = JSON.parse;
  const items = parse(`[${row.text ?? ''}]`);
  const bytes = replyBytes(row.text ?? '') + MARGIN * items.length;
  if (items.length !== Math.min(row.count, most) || bytes > fitting) return undefined;
  const more = row.count > items.length;
  return { items, bytes, more, place: more ? row.place : null, total: row.total };
}

export async function readFitting<Item, Place = never>(
  db: Queryable,
  room: Room,
  list: List,
): Promise<Fitted<Item, Place>> {
  const read = async (left: number, loaded: number): Promise<Row<Item, Place> | undefined> =>
    (await db.query<Row<Item, Place>>(withTotal(list, statement(list, left, loaded)), list))[0];
  const atOnce = Math.min(room.left, AT_ONCE);
  let row = (await readShort<Item, Place>(db, list, atOnce)) ?? (await read(room.left, atOnce));
  const bytes = row?.bytes ?? 0;
  if (bytes <= AT_ONCE) await room.hold(bytes, () => undefined);
  else {
    // A little more, for what is saved between the two statements.
    const allowed = Math.min(room.left, bytes + AT_ONCE);
    row = await room.hold(allowed, () => read(allowed, allowed));
  }
  return {
    items: row?.items ?? [],
    more: row?.more ?? false,
    place: row?.place ?? undefined,
    total: row?.total ?? undefined,
  };
}

/** Has null in place of each item that would need room in the budget of replies. */
export async function readSmall<Item>(
  db: Queryable,
  { rows, item, shortcut, bytes }: List,
): Promise<Fitted<Item | null>> {
  const built = shortcut ?? (bytes ? sql`case when ${bytes} <= ${literal(SMALL)} then ${item} end` : item);
  const [row] = await db.query<{ items: (Item | null)[] }>(sql`
    select json_agg(case when octet_length(item::text) <= ${literal(SMALL / 2)} then item end) as items
    from (select ${built} as item from (${rows}) e offset 0) built`);
  return { items: row?.items ?? [], more: false };
}

export function tooLarge(what: string, { limit }: Room): UddiError {
  const message = `${what} would take the reply past its limit of ${describeSize(limit)}, which UDDI_MAX_REPLY_BYTES sets.`;
  return new UddiError('E_messageTooLarge', message);
}

/** For a list that is of no use unless it has some items, if there are any. */
export async function readSome<Item, Place = never>(
  db: Queryable,
  room: Room,
  list: List,
): Promise<Fitted<Item, Place>> {
  const found = await readFitting<Item, Place>(db, room, list);
  if (found.more && found.items.length === 0) throw tooLarge('The first match', room);
  return found;
}
