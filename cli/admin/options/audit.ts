import type { AuditFilter } from '../../../src/model/audit.js';
import { standsFor } from '../../../src/model/given-keys.js';
import { namesFrom, shownKey } from '../../../src/model/shown-keys.js';
import type { KeyNames } from '../../../src/model/v3-keys.js';
import { get_auditLog } from '../../../src/wire/admin/audit.js';
import { table } from '../../terminal.js';
import type { AdminOption } from '../option.js';

const KEYS_SHOWN = 3;

function abridged(keys: string[], names: KeyNames, wanted = ''): string {
  const first = keys.toSorted((a, b) => Number(isWanted(b)) - Number(isWanted(a))).slice(0, KEYS_SHOWN);
  function isWanted(key: string): boolean {
    return wanted !== '' && (key.toLowerCase().endsWith(wanted.toLowerCase()) || standsFor(wanted, key));
  }
  return (
    first.map((key) => shownKey(key, names)).join(' ') +
    (keys.length > KEYS_SHOWN ? ` and ${keys.length - KEYS_SHOWN} more` : '')
  );
}

export const AUDIT_OPTIONS: AdminOption[] = [
  {
    name: '-getAuditLog',
    usage: '[-user USER] [-address ADDRESS] [-key KEY] [-since TIME] [-until TIME] [-limit N]',
    summary: 'Lists the newest 1,000 writes, administrative actions and failed logins, oldest first. Times are UTC.',
    example: '-user uddi_publisher -since 2026-01-01',
    flags: ['-user', '-address', '-key', '-since', '-until', '-limit'],
    prepare(args) {
      const limit = args.value('-limit');
      const filter: AuditFilter = {
        user: args.value('-user'),
        address: args.value('-address'),
        key: args.value('-key'),
        since: args.time('-since'),
        until: args.time('-until'),
        limit: limit === undefined ? undefined : args.wholeNumber('-limit', limit),
      };
      return async (session) => {
        const { entries, truncated, namedKeys } = await session.call(get_auditLog, filter);
        const names = namesFrom(namedKeys);
        const rows = entries.map(({ time, user, address, action, outcome, keys, detail }) => {
          return [time, user, address, action, outcome, `${abridged(keys, names, filter.key)} ${detail}`.trim()];
        });
        return {
          text: table([['time', 'user', 'address', 'action', 'outcome', 'keys and detail'], ...rows]),
          data: entries,
          warnings: truncated ? ['Older entries match too. Raise -limit, or set -until.'] : [],
        };
      };
    },
  },
];
