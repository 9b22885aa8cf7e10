import { RANKED_TABLES } from '../../src/store/entities/tables.js';
import { query } from '../support/basics.js';

const each = (list: string) => `jsonb_array_elements(e.body->'${list}') with ordinality as x (item, n)`;
const TMODEL = "right(item->>'tModelKey', 36)::uuid";
const RANK = 'e.key, e.sort_name, e.updated_at';

/** For each derived table: its rows, and the rows that the entities' bodies call for. */
const DERIVED = [
  ...['business', 'service'].flatMap((table) => [
    [`select ${RANK}, name from ${table}_name e`, `select ${RANK}, item->>'value' from ${table} e, ${each('names')}`],
    [
      `select ${RANK}, tmodel_key, key_value from ${table}_reference e where bag = 'category'`,
      `select ${RANK}, ${TMODEL}, item->>'keyValue' from ${table} e, ${each('categoryBag')}`,
    ],
  ]),
  [
    `select ${RANK}, binding_key, tmodel_key from fingerprint e`,
    `select distinct s.key, s.sort_name, s.updated_at, e.key, ${TMODEL}
     from binding e join service s on s.key = e.service_key, ${each('tModelInstanceInfos')}`,
  ],
  ...Object.entries(RANKED_TABLES).flatMap(([kind, tables]) =>
    tables.map((table) => [
      `select key, exact_start from ${table}`,
      `select key, exact_start(e.body) from ${table} join ${kind} e using (key)`,
    ]),
  ),
  [
    'select list, sum(entities) from tally group by list having sum(entities) <> 0',
    `select list, count(distinct key) from (
      select list_of('fingerprint', tmodel_key, '') as list, key from fingerprint
      ${['business_reference', 'service_reference', 'tmodel_reference']
        .map(
          (table) =>
            `union all select list_of('${table}', tmodel_key, normal(key_value)), key from ${table} where bag = 'category'`,
        )
        .join(' ')}) listed group by list`,
  ],
  [
    'select key, business_key from service',
    "select s.key, b.key from service s join business b on b.key = (s.body->>'businessKey')::uuid",
  ],
  [
    'select key, service_key from binding',
    "select b.key, s.key from binding b join service s on s.key = (b.body->>'serviceKey')::uuid",
  ],
  [
    'select owner, sum(businesses) from holding group by owner having sum(businesses) <> 0',
    'select owner, count(*) from business where owner is not null group by owner',
  ],
  [
    'select key, services::jsonb from business where services is not null',
    `select key, (
       select coalesce(jsonb_agg(l.body || jsonb_build_object('bindingTemplates', (
         select coalesce(jsonb_agg(body order by position), '[]') from binding where service_key = l.service_key)) order by position), '[]')
       from listing l where business_key = e.key)
     from business e where services is not null`,
  ],
  [
    "select key, (info::jsonb)->'names', jsonb_path_query_array(info::jsonb, '$.serviceInfos[*].names') from business where info is not null",
    "select key, body->'names', jsonb_path_query_array(services::jsonb, '$[*].names') from business where services is not null",
  ],
  ['select business_key, position from listing', 'select distinct business_key, position from listing'],
  ['select service_key, position from binding', 'select distinct service_key, position from binding'],
  [
    'select from_key, to_key from assertion',
    'select f.key, t.key from assertion join business f on f.key = from_key join business t on t.key = to_key',
  ],
];

/** The rows that are orphaned, stale, doubled or missing. */
export async function inconsistencies(databaseUrl: string) {
  const found: object[] = [];
  for (const [actual, expected] of DERIVED) {
    const rows = await query(
      databaseUrl,
      `(${actual} except all ${expected}) union all (${expected} except all ${actual})`,
    );
    found.push(...rows.map((row) => ({ in: actual, ...row })));
  }
  return found;
}
