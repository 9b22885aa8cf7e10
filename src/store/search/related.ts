/** The find of related businesses. Only complete assertions count. */
import { uuidOf } from '../../model/keys.js';
import type { RelatedBusinessInfo } from '../../model/messages.js';
import type { Page, RelatedSearch } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { all, join, sql, type Sql } from '../database/sql.js';
import { KEYED_REFERENCE } from '../entities/assertions.js';
import { SUMMARY } from '../entities/copies.js';
import { findStretch } from './counted.js';
import { showing } from './hits.js';
import { matches } from './text-match.js';

/** Selects assertions, each with the `other` business and the `direction`. */
function relationships({ businessKey, role }: RelatedSearch, conditions: Sql[]): Sql {
  const wanted = all([sql`from_side and to_side`, ...conditions]);
  const selects = {
    fromKey: sql`select *, to_key as other, 'fromKey' as direction from assertion where from_key = ${businessKey} and ${wanted}`,
    toKey: sql`select *, from_key as other, 'toKey' as direction from assertion where to_key = ${businessKey} and ${wanted}`,
  };
  return role ? selects[role] : join(Object.values(selects), ' union all ');
}

function conditionsOf({ reference, matching, signed }: RelatedSearch): Sql[] {
  const signature = signed ? [sql`coalesce(from_signed, to_signed) is not null`] : [];
  if (!reference) return signature;
  const { tModelKey, keyName = '', keyValue } = reference;
  if (!matching) return [sql`(tmodel_key, key_name, key_value) = (${uuidOf(tModelKey)}, ${keyName}, ${keyValue})`];
  return [
    sql`tmodel_key = ${uuidOf(tModelKey)}`,
    matches(sql`normal(key_value)`, keyValue, matching),
    ...(keyName === '' ? [] : [matches(sql`normal(key_name)`, keyName, matching)]),
    ...signature,
  ];
}

/** Selects the keys of the businesses. */
export function relatedTo(search: RelatedSearch): Sql {
  return sql`select other from (${relationships(search, conditionsOf(search))}) a`;
}

export function findRelatedBusinesses(
  db: Queryable,
  room: Room,
  search: RelatedSearch,
): Promise<Page<RelatedBusinessInfo>> {
  // In v3 a keyedReference picks businesses, and their other relationships are shown too.
  const shown = search.matching
    ? sql`select * from (${relationships(search, [])}) a where other in (${relatedTo(search)})`
    : relationships(search, conditionsOf(search));
  const source = sql`(
    with shared as (
      select other, json_strip_nulls(json_build_object(
        'direction', direction,
        'keyedReferences', json_agg(${KEYED_REFERENCE} order by a.position) filter (where side = 1),
        'publisherAssertions', json_agg(signed order by a.position, side) filter (where signed is not null))) as one, direction
      from (${shown}) a, lateral (values (1, from_signed), (2, nullif(to_signed, from_signed))) sides (side, signed)
      group by other, direction),
    related as (select other, json_agg(one order by direction) as shared from shared group by other)
    select b.*, shared from related, lateral (
      select key, body, sort_name, updated_at, children_changed_at from business where key = other offset 0) b) m where true`;
  return findStretch(
    db,
    room,
    source,
    showing(sql`json_build_object(${SUMMARY}, 'sharedRelationships', e.shared)`),
    search,
  );
}
