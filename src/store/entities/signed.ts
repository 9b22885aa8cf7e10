/** A signature covers all that its entity holds. */
import type { EntityRef } from '../../model/entities.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';
import { uuidsOfKind } from './tables.js';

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
