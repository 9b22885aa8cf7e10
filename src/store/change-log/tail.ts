/** Follows the end of the change log without writing to it, so that no reader waits for a lock or a disk. */
import type { Queryable } from '../database/database.js';
import { literal, sql } from '../database/sql.js';
import { readDigest, type Digest } from './digest.js';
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
}

export class Tail {
  private end: End | undefined;
  private settling = false;

  constructor(private readonly db: Queryable) {}

  /** What has been committed since the last look. Looks must not overlap. */
  async look(): Promise<Digest | 'nothing' | 'anything'> {
    const before = this.end;
    const [end] = await this.db.query<End>(sql`
      select concat_ws(' ', revision, kept_since, pg_postmaster_start_time()) as epoch,
        ${instant(sql`coalesce((select max(at) from version), kept_since)`)} as last,
        array(
          select id::text from version where at is null
          union all select id::text from version where at > ${before?.last ?? 'infinity'}
          limit ${literal(MOST_VERSIONS)}) as versions
      from node, change_log`);
    const news = end && before?.epoch === end.epoch ? await this.newsIn(end, before) : 'anything';
    this.end = end;
    if (end && end.versions.length >= SETTLE_AT) this.settle();
    return news;
  }

  private async newsIn({ versions }: End, before: End): Promise<Digest | 'nothing' | 'anything'> {
    if (versions.length === MOST_VERSIONS) return 'anything';
    const seen = new Set(before.versions);
    const unseen = versions.filter((id) => !seen.has(id));
    if (unseen.length === 0) return 'nothing';
    const logged = sql`(select * from change where version = any(${unseen}::bigint[]))`;
    const digest = await readDigest(this.db, logged, MOST_CHANGES);
    if (!digest) return 'anything';
    return digest.names.length + digest.references.length + digest.implemented.length > MOST_TEXTS
      ? 'anything'
      : digest;
  }

  private settle(): void {
    if (this.settling) return;
    this.settling = true;
    // If it fails, the next look tries again.
    void Promise.allSettled([settleChanges(this.db)]).then(() => (this.settling = false));
  }
}
