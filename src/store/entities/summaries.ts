/** Just enough about entities to list them, however much they contain. */
import type { EntityKind, EntityRef, LocalText } from '../../model/entities.js';
import { keyFromUuid } from '../../model/keys.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readFitting } from '../database/fitting.js';
import { join, literal, sql, type Sql } from '../database/sql.js';
import { tableOf, uuidsOfKind } from './tables.js';

export interface Summary extends EntityRef {
  names: LocalText[];
  descriptions: LocalText[];
  hidden: boolean;
  signed: boolean;
  /** A tModel was saved with `deleted="false"`, which its details do not tell while it is hidden. */
  savedAsVisible: boolean;
}

const NAMED_KINDS = ['business', 'service', 'tModel'] as const;

function hiddenIn(kind: EntityKind): Sql {
  return kind === 'tModel' ? sql`hidden` : sql`false`;
}

/** Those that exist and have names, as far as they fit. A binding has none. */
export async function readSummaries(db: Queryable, room: Room, refs: EntityRef[]): Promise<Summary[]> {
  if (refs.length === 0) return [];
  const selects = NAMED_KINDS.map(
    (kind) => sql`
      select ${kind}::text as kind, key, coalesce(body->'names', jsonb_build_array(body->'name')) as names,
        body->'descriptions' as descriptions, ${hiddenIn(kind)} as hidden,
        body->'signatures' is not null as signed, body->'deleted' is not null as saved_as_visible
      from ${tableOf(kind)} where key = any(${uuidsOfKind(refs, kind)})`,
  );
  const item = sql`json_build_object('kind', kind, 'key', key, 'names', names, 'descriptions', descriptions, 'hidden', hidden,
    'signed', signed, 'savedAsVisible', saved_as_visible)`;
  const { items: rows } = await readFitting<Summary>(db, room, { rows: join(selects, ' union all '), item });
  return rows.map((row) => ({ ...row, key: keyFromUuid(row.kind, row.key) }));
}

/** Counting stops at `most`, so that its cost does not follow the registry's size. */
export async function countUpTo(db: Queryable, kind: EntityKind, most: number): Promise<number> {
  const [row] = await db.query<{ count: number }>(
    sql`select count(*)::int from (
      select from ${tableOf(kind)} where not ${hiddenIn(kind)} limit ${literal(most)}) shown`,
    { replan: true },
  );
  return row?.count ?? 0;
}
