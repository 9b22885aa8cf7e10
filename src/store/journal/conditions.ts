/** Other vendors' nodes ask for a domain with a changeRecordNewDataConditional (UDDI v3, section 7.3.9). */
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';

export const IS_CONDITIONAL = sql`strpos(record, '<changeRecordNewDataConditional') > 0`;

/** Whether its node has yet to save the tModel, or to give up. It reads the whole journal, so it is for rare cases. */
export async function isClaimedByPeer(db: Queryable, name: string): Promise<boolean> {
  const naming = sql`strpos(lower(record), ${` tmodelkey="${name}"`}) > 0`;
  const rows = await db.query(sql`
    select from journal asked where ${IS_CONDITIONAL} and ${naming} and not exists (
      select from journal where node_id = asked.node_id and originating_usn > asked.originating_usn
        and (${naming} or record ~ ('<failedChangeID>.*>\\s*' || asked.originating_usn || '\\s*<')))`);
  return rows.length > 0;
}
