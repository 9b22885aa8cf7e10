import { badRequest, quote } from './errors.js';

const TIME = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(\.\d{1,9})?)? ?(Z|[-+](?:0\d|1[0-4]):[0-5]\d)?$/i;

/** Reads `2002-12-01 00:00:00` and its ISO 8601 relatives into ISO 8601. A time with no zone is UTC. */
export function parseTime(text: string): string {
  const [, day = '', minute = '00:00', second = ':00', fraction = '', zone = 'Z'] = TIME.exec(text) ?? [];
  const local = `${day}T${minute}${second}`;
  const date = new Date(`${local}Z`);
  // Date rolls 30 February over into March, so the result is compared with what was given.
  if (date.getUTCFullYear() > 0 && date.toISOString().startsWith(local)) return local + fraction + zone.toUpperCase();
  throw badRequest(`${quote(text)} is not a time such as "2002-12-01 00:00:00".`, { subject: text });
}
