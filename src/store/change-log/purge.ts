import type { EntityRef } from '../../model/entities.js';
import type { Queryable } from '../database/database.js';
import { literal, sql } from '../database/sql.js';
import { ASSERTION_KEY } from '../entities/assertions.js';
import { uuids, uuidsOfKind } from '../entities/tables.js';
import { heldBy, LONGEST_NAME, PRESENT_NAME, presentRows } from './rows.js';

/**
 * Erases the copies and earlier names of an entity, of what is in it and of what was. The bare rows stay, for those who
 * follow the log. Returns the number of copies.
 */
export async function eraseEarlierRows(db: Queryable, refs: EntityRef[]): Promise<number> {
  const keys = uuids(refs.map(({ key }) => key));
  const [row] = await db.query<{ count: number }>(sql`
    with doomed as materialized (
      select version, id, before is not null as kept from change
      where kind <> 'assertion'
        and (key = any(${keys} || array(select key from (${presentRows([], refs)}) children)) or ${heldBy(keys)})),
    erased as (
      update change c set before = null, name = left(coalesce(${PRESENT_NAME}, ''), ${literal(LONGEST_NAME)})
      from doomed where (c.version, c.id) = (doomed.version, doomed.id))
    select count(*)::int from doomed where kept`);
  return row?.count ?? 0;
}

/**
 * The same for the assertions that named these businesses and are no more. Which sides were made stays, since the feed
 * tells from that when one was public.
 */
export async function eraseEarlierAssertions(db: Queryable, refs: EntityRef[]): Promise<number> {
  const erased = await db.query(sql`
    update change c set name = '', before = jsonb_build_object('fromSide', before->'fromSide', 'toSide', before->'toSide')
    where kind = 'assertion' and ${heldBy(uuidsOfKind(refs, 'business'))} and before->'assertion' is not null
      and not exists (select from assertion a where from_key = c.holders[1] and to_key = c.holders[2] and ${ASSERTION_KEY} = c.key)
    returning 1`);
  return erased.length;
}
