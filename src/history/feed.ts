/** The public side of the log. Only the primary can settle it, so the feeds read no replica. */
import type { Registry } from '../context/registry.js';
import { UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import {
  readBounds,
  readChangesAfter,
  readLatestChanges,
  type LoggedItem,
  type LogPlace,
} from '../store/change-log/feed.js';
import { readChangedBusinesses, type ChangedBusiness } from '../store/change-log/recent.js';
import { lastChange } from '../store/change-log/settle.js';
import { readLastNames } from '../store/change-log/versions.js';

export type { LoggedItem, LogPlace };

const LATEST = 100;

function retired(reason: string): UddiError {
  const cure = 'Read what you need afresh, and start again with an empty cursor.';
  return new UddiError('E_keyRetired', `The cursor ${reason}. ${cure}`);
}

/** There is always a place to go on from. It is a version's own, so that a log which has lost that version can tell. */
export async function getChanges(
  { db }: Registry,
  place: LogPlace | undefined,
  limit: number,
): Promise<{ items: LoggedItem[]; next: LogPlace }> {
  const last = await lastChange(db);
  const found = await readChangesAfter(db, place, last, limit + 1);
  // Afterwards, so that a clean-up during the read is noticed.
  const { keptSince, newest, known } = await readBounds(db, place, last);
  if (place && (place.time < keptSince || (place.time === keptSince && place.id !== undefined))) {
    throw retired(`is older than the changes that are kept, which start after ${keptSince}`);
  }
  if (!known) throw retired("is another node's, or follows changes that were lost in the restore of a backup");
  const [items, final, following] = [found.slice(0, limit), found[limit - 1], found[limit]];
  if (!final || !following) return { items, next: { time: newest } };
  return { items, next: { time: final.time, id: following.time === final.time ? final.id : undefined } };
}

/** Newest first. With a key, those of that business, which may have been deleted, and its name. */
export async function getLatestChanges(
  { db }: Registry,
  businessKey?: string,
): Promise<{ items: LoggedItem[]; name?: string }> {
  await lastChange(db);
  if (businessKey === undefined) return { items: await readLatestChanges(db, LATEST) };
  const business = (await readLastNames(db, [businessKey])).find(({ kind }) => kind === 'business');
  if (!business) throw unknownKey({ kind: 'business', key: businessKey });
  return { items: await readLatestChanges(db, LATEST, businessKey), name: business.name };
}

export function getChangedBusinesses({ inquiryDb, room }: Registry, most: number): Promise<ChangedBusiness[]> {
  return readChangedBusinesses(inquiryDb, room, most);
}
