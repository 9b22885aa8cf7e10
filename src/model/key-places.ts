/** Where keys stand in an entity, a request or a reply, so that none is overlooked when their spelling changes. */
import { isObject, type Properties } from '../support/walk.js';
import { tryAnyKey, uuidOf } from './keys.js';
import type { KeyNames } from './v3-keys.js';

const KEY_PROPERTIES = new Set([
  'businessKey',
  'serviceKey',
  'bindingKey',
  'tModelKey',
  'fromKey',
  'toKey',
  'entityKey',
  'nodeID',
  'subscriptionKey',
]);
const KEY_LISTS = new Set(['keys', 'tModelBag']);

export interface Place {
  holder: Properties;
  property: string;
  text: string;
}

/** A keyValue, which is a key if its set says so. */
export interface ValuePlace extends Place {
  tModelKey: string;
}

interface Places {
  keys: Place[];
  values: ValuePlace[];
}

function addPlaces(places: Places, holder: Properties, isKeyList: boolean): void {
  if (Array.isArray(holder) && !isKeyList) {
    for (const item of holder) if (isObject(item)) addPlaces(places, item, false);
    return;
  }
  for (const property in holder) {
    const text = holder[property];
    if (isObject(text)) addPlaces(places, text, KEY_LISTS.has(property));
    else if (typeof text !== 'string') continue;
    else if (isKeyList || (text !== '' && KEY_PROPERTIES.has(property))) places.keys.push({ holder, property, text });
    else if (property === 'keyValue' && typeof holder.tModelKey === 'string') {
      places.values.push({ holder, property, text, tModelKey: holder.tModelKey });
    }
  }
}

export function placesIn(value: unknown): Places {
  const places: Places = { keys: [], values: [] };
  if (isObject(value)) addPlaces(places, value, false);
  return places;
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
