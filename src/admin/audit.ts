import type { AuditFilter } from '../model/audit.js';
import { badRequest, quote } from '../model/errors.js';
import { isUuid, keyFromUuid } from '../model/keys.js';
import { parseTime } from '../model/time.js';
import { tryEitherKey } from '../model/v3-keys.js';
import type { Actor } from '../context/registry.js';
import { readAuditEntries } from '../store/accounts/audit.js';
import type { AuditLog } from '../wire/admin/audit.js';
import { namedKeysOf } from './named-keys.js';

const USUAL_LIMIT = 1000;
const LARGEST_LIMIT = 100_000;

function spellingsOf(key: string): string[] {
  const uuid = tryEitherKey('business', key) ?? key.replace(/^uuid:/i, '');
  if (!isUuid(uuid)) throw badRequest(`${quote(key)} is not a key.`, { subject: key });
  return [keyFromUuid('business', uuid), keyFromUuid('tModel', uuid)];
}

export async function getAuditLog({ registry }: Actor, filter: AuditFilter): Promise<AuditLog> {
  const { key, since, until, limit = USUAL_LIMIT } = filter;
  if (!(limit >= 1 && limit <= LARGEST_LIMIT)) throw badRequest(`The limit must be from 1 to ${LARGEST_LIMIT}.`);
  const times = { since: since && parseTime(since), until: until && parseTime(until) };
  const { items, more } = await readAuditEntries(
    registry.db,
    registry.room,
    { ...filter, ...times },
    key ? spellingsOf(key) : [],
    limit,
  );
  const namedKeys = await namedKeysOf(
    registry.db,
    items.flatMap(({ keys }) => keys),
  );
  return { truncated: more, entries: items.reverse(), namedKeys };
}
