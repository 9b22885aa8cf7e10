/** A signature covers all that its entity holds. */
import { CANONICAL_V3_KEYS } from '../../model/canonical-tmodels.js';
import type { EntityRef } from '../../model/entities.js';
import { keyFromUuid } from '../../model/keys.js';
import type { Queryable } from '../database/database.js';
import { identifier, sql, type Sql } from '../database/sql.js';
import { uuidsOfKind } from './tables.js';

/** A version 3 UUID, as the registry stores it. */
const HASH = '[0-9A-F]{8}-[0-9A-F]{4}-3[0-9A-F]{3}-[0-9A-F]{4}-[0-9A-F]{12}';

/** Each signed service and business that one of these services and bindings lies in. */
export async function readSignedHolders(
  db: Queryable,
  refs: EntityRef[],
): Promise<{ child: EntityRef; holder: EntityRef }[]> {
  if (!refs.some(({ kind }) => kind === 'service' || kind === 'binding')) return [];
  return db.query(sql`
    select json_build_object('kind', c.kind, 'key', upper(c.key::text)) as child,
      json_build_object('kind', h.kind, 'key', upper(h.key::text)) as holder
    from (
      select 'service' as kind, key, key as service_key from service where key = any(${uuidsOfKind(refs, 'service')})
      union all
      select 'binding', key, service_key from binding where key = any(${uuidsOfKind(refs, 'binding')})
    ) c,
    lateral (select key, business_key, body from service where key = c.service_key offset 0) s,
    lateral (
      select 'service' as kind, s.key where c.kind = 'binding' and s.body->'signatures' is not null
      union all
      select 'business', key from business where key = s.business_key and body->'signatures' is not null
    ) h`);
}

/** A signed entity shows a hash as `uddi:` and the UUID for as long as it has no name. The holders are by UUID. */
export async function readSignedHashes(db: Queryable): Promise<Map<string, EntityRef[]>> {
  const signed = (row: string): Sql => sql`${identifier(row)}.body->'signatures' is not null`;
  const rows = await db.query<{ hash: string; holders: EntityRef[] }>(
    sql`
      select hash, json_agg(json_build_object('kind', kind, 'key', upper(key::text))) as holders from (
        select distinct kind, key, found[1] as hash from (
          select 'business' as kind, key, body::text as content from business b where ${signed('b')}
          union all select 'tModel', key, body::text from tmodel t where ${signed('t')}
          union all select 'service', s.key, s.body::text from service s join business b on b.key = s.business_key
            where ${signed('s')} or ${signed('b')}
          union all select 'binding', n.key, n.body::text
            from binding n join service s on s.key = n.service_key join business b on b.key = s.business_key
            where ${signed('n')} or ${signed('s')} or ${signed('b')}
          union all select 'business', from_key, coalesce(from_signed, to_signed)::text from assertion
        ) contents, regexp_matches(content, ${HASH}, 'g') found
      ) shown where not exists (select from key_name where key = hash::uuid) and hash <> all(${[...CANONICAL_V3_KEYS.keys()]})
      group by hash`,
    { replan: true },
  );
  return new Map(
    rows.map(({ hash, holders }) => [hash, holders.map(({ kind, key }) => ({ kind, key: keyFromUuid(kind, key) }))]),
  );
}
