/** Follows the end of the change log without writing to it, so that no reader waits for a lock or a disk. */
import type { Queryable } from '../database/database.js';
import { literal, sql } from '../database/sql.js';
import { digestOf, type Digest } from './digest.js';
import { instant, settleChanges } from './settle.js';

const MOST_VERSIONS = 200;
const MOST_CHANGES = 500;
const MOST_TEXTS = 1000;
/** Each look lists the versions that have no place yet, so they are given one before there are many. */
const SETTLE_AT = 32;

interface End {
  /** Differs after whatever the log does not tell of: new properties, a restore, a failover, versions removed. */
  epoch: string;
  last: string;
  /** The ids of those behind the last look's `last`, and of those that have no place. */
  versions: string[];
  /** Of those that the last look did not list. */
  digest?: Digest | null;
}

type News = Digest | 'nothing' | 'anything';

function newsIn(end: End | undefined, before: End | undefined): News | 'unread' {
  if (!end || end.epoch !== before?.epoch || end.versions.length === MOST_VERSIONS) return 'anything';
  const seen = new Set(before.versions);
  if (end.versions.every((id) => seen.has(id))) return 'nothing';
  if (!end.digest) return 'unread';
  const { names, references, implemented } = end.digest;
  return names.length + references.length + implemented.length > MOST_TEXTS ? 'anything' : end.digest;
}

export class Tail {
  private end: End | undefined;
  private settling = false;

  constructor(private readonly db: Queryable) {}

  /** What has been committed since the last look. Looks must not overlap. */
  async look(): Promise<News> {
    const before = this.end;
    const ending = sql`
      select concat_ws(' ', revision, kept_since, pg_postmaster_start_time()) as epoch,
        ${instant(sql`coalesce((select max(at) from version), kept_since)`)} as last,
        array(
          select id::text from version where at is null
          union all select id::text from version where at > ${before?.last ?? 'infinity'}
          limit ${literal(MOST_VERSIONS)}) as versions
      from node, change_log`;
    let [end] = await this.db.query<End>(ending);
    if (before && newsIn(end, before) === 'unread') {
      // A digest tells what entities now have, so a write that came after the end was read could hide an earlier one.
      const unseen = sql`array(select unnest(e.versions)::bigint except select unnest(${before.versions}::bigint[]))`;
      const digest = digestOf(sql`(select * from change where version = any(${unseen}))`, MOST_CHANGES);
      [end] = await this.db.query<End>(sql`select e.*, ${digest} as digest from (${ending} offset 0) e`);
    }
    this.end = end;
    if (end && end.versions.length >= SETTLE_AT) this.settle();
    const news = newsIn(end, before);
    return news === 'unread' ? 'anything' : news;
  }

  private settle(): void {
    if (this.settling) return;
    this.settling = true;
    // If it fails, the next look tries again.
    void Promise.allSettled([settleChanges(this.db)]).then(() => (this.settling = false));
  }
}
