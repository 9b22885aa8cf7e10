import type { VNode } from 'preact';
import { getAuditLog } from '../../admin/audit.js';
import type { LoggedAuditEntry } from '../../model/audit.js';
import { UddiError } from '../../model/errors.js';
import { uuidIfV3Key } from '../keys.js';
import { figure } from '../kinds.js';
import { offsetOf, varied } from '../paging.js';
import { PATH, withQuery } from '../paths.js';
import { TextField } from '../views/fields.js';
import { Badge, Empty, Pager, Table, Time } from '../views/parts.js';
import { attempt, textOf, type Member, type Page } from '../visitor.js';
import { managePage } from './frame.js';

const PAGE_SIZE = 50;
const MOST_KEYS = 2;

const FILTERS = [
  ['user', 'User', ''],
  ['key', 'Key', ''],
  ['address', 'Address', ''],
  ['since', 'Since', 'YYYY-MM-DD'],
  ['until', 'Before', 'YYYY-MM-DD'],
] as const;

function Details({ entry: { keys, detail } }: { entry: LoggedAuditEntry }): VNode {
  return (
    <div>
      <bdi>{detail}</bdi>
      {keys.slice(0, MOST_KEYS).map((key) => (
        <p>
          <a href={withQuery(PATH.search, { q: key })}>
            <code>{key}</code>
          </a>
        </p>
      ))}
      {keys.length > MOST_KEYS && <p class="note">and {figure(keys.length - MOST_KEYS)} more</p>}
    </div>
  );
}

export async function auditPage(member: Member): Promise<Page> {
  const given = (name: string): string | undefined => textOf(member.query, name) || undefined;
  const filter = Object.fromEntries(FILTERS.map(([name]) => [name, given(name)]));
  // Paging by time would skip entries that share a millisecond.
  const skipped = offsetOf(member, 'skip');
  const key = filter.key && uuidIfV3Key(filter.key);
  const log = await attempt(() => getAuditLog(member, { ...filter, key, limit: skipped + PAGE_SIZE }));
  const { entries = [], truncated = false } = log instanceof UddiError ? {} : log;
  const rows = entries
    .toReversed()
    .slice(skipped)
    .map((entry) => [
      <Time iso={entry.time} />,
      <div>
        <bdi>{entry.user}</bdi>
        <p class="note">{entry.address}</p>
      </div>,
      entry.action,
      entry.outcome === 'E_success' ? <Badge tone="good">Done</Badge> : <Badge tone="bad">{entry.outcome}</Badge>,
      <Details entry={entry} />,
    ]);
  const content = (
    <div class="card">
      <form class="fields inline" role="search">
        {FILTERS.map(([name, label, placeholder]) => (
          <TextField name={name} label={label} value={given(name)} size="small" input={{ placeholder }} />
        ))}
        <button class="button">Filter</button>
      </form>
      {rows.length > 0 ? (
        <Table columns={['Time', 'User', 'Action', 'Outcome', 'Details']} rows={rows} />
      ) : (
        <Empty>No entries match.</Empty>
      )}
      <Pager
        first={skipped > 0 ? varied(member, { skip: undefined }) : undefined}
        next={truncated ? varied(member, { skip: String(skipped + PAGE_SIZE) }) : undefined}
      />
    </div>
  );
  return managePage('Audit trail', log instanceof UddiError ? log : undefined, content);
}
