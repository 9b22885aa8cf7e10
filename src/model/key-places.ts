/** Where keys stand in an entity, a request or a reply, so that none is overlooked when their spelling changes. */
import { isObject, walk, type Properties } from '../support/walk.js';
import { tryAnyKey, uuidOf } from './keys.js';
import type { KeyNames } from './v3-keys.js';

const KEY_PROPERTIES = [
  'businessKey',
  'serviceKey',
  'bindingKey',
  'tModelKey',
  'fromKey',
  'toKey',
  'entityKey',
  'nodeID',
  'subscriptionKey',
];

export interface Place {
  holder: Properties;
  property: string;
  text: string;
}

/** A keyValue, which is a key if its set says so. */
export interface ValuePlace extends Place {
  tModelKey: string;
}

export function placesIn(value: unknown): { keys: Place[]; values: ValuePlace[] } {
  const keys: Place[] = [];
  const values: ValuePlace[] = [];
  walk(value, (holder) => {
    for (const property of KEY_PROPERTIES) {
      const text = holder[property];
      if (typeof text === 'string' && text !== '') keys.push({ holder, property, text });
    }
    for (const list of [holder.keys, holder.tModelBag].filter(isObject)) {
      for (const [property, text] of Object.entries(list)) keys.push({ holder: list, property, text: String(text) });
    }
    const { tModelKey, keyValue } = holder;
    if (typeof tModelKey !== 'string' || typeof keyValue !== 'string') return;
    values.push({ holder, property: 'keyValue', text: keyValue, tModelKey });
  });
  return { keys, values };
}

/** The UUID of each v2 key in it, and of each keyValue that looks like one. */
export function uuidsIn(value: unknown): Set<string> {
  const { keys, values } = placesIn(value);
  return new Set([...keys, ...values].flatMap(({ text }) => tryAnyKey(text) ?? []).map(uuidOf));
}

/** Those of the names whose keys it holds. */
export function namesIn(value: unknown, names: KeyNames | undefined): KeyNames | undefined {
  if (!names?.size) return undefined;
  const found = new Map<string, string>();
  for (const uuid of uuidsIn(value)) {
    const name = names.get(uuid);
    if (name !== undefined) found.set(uuid, name);
  }
  return found;
}
