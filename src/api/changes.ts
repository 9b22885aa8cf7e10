/** Every change, in commit order. */
import { getChanges, type LogPlace } from '../history/feed.js';
import { ACTIONS } from '../model/change-log.js';
import { ENTITY_KINDS } from '../model/entities.js';
import { cursorParameter, isTimestamp, limit, writeCursor } from './paging.js';
import { resource } from './resource.js';
import { described, list, object, oneOf, optional, text } from './shapes.js';
import { v3Key } from './v3-keys.js';

export const LOGGED_KINDS = [...ENTITY_KINDS, 'assertion'] as const;

const change = object('Change', {
  kind: oneOf(LOGGED_KINDS),
  key: described(text, 'For an assertion, a UUID that stands for its five values.'),
  v3Key,
  name: described(text, 'Its name at the time. For a binding, its access point now. For an assertion, its keyValue.'),
  action: oneOf(ACTIONS),
  time: text,
  fromKey: optional(text),
  toKey: optional(text),
});

function placeIn([time = '', id = '', extra]: string[]): LogPlace | undefined {
  const valid = /\.\d{6}Z$/.test(time) && isTimestamp(time.replace('Z', '+00:00')) && /^\d{0,18}$/.test(id);
  return valid && extra === undefined ? { time, id: id || undefined } : undefined;
}

export const changeFeed = resource(
  {
    path: '/changes',
    operationId: 'getChanges',
    summary: 'The changes that follow a cursor, in commit order. Without one, from the oldest that is kept.',
    parameters: { limit, cursor: cursorParameter(placeIn) },
    reply: object('ChangePage', {
      items: list(change),
      nextCursor: described(text, 'Where to go on. An empty page has one too, to come back with.'),
    }),
  },
  async (registry, given) => {
    const { items, next } = await getChanges(registry, given.cursor, given.limit);
    return { items, nextCursor: writeCursor([next.time, next.id ?? '']) };
  },
);
