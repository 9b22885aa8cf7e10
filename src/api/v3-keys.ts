/** The property `v3Key`. A shape makes room for it, and one statement then finds the names for the whole reply. */
import type { Registry } from '../context/registry.js';
import { namesOf } from '../keys/spelling.js';
import { toV3Key } from '../model/v3-keys.js';
import { walk, type Properties } from '../support/walk.js';
import { derived, described, text } from './shapes.js';

/** An object's own key is the first of these that it has. The others are its parent's. */
const OWN_KEYS = ['key', 'bindingKey', 'serviceKey', 'businessKey', 'tModelKey'];

/** It holds the v2 key until `withV3Keys` has seen it. */
export const v3Key = derived(described(text, 'Its key as UDDI v3 spells it.'), (holder) =>
  Reflect.get(holder, OWN_KEYS.find((name) => name in holder) ?? ''),
);

export async function withV3Keys({ inquiryDb }: Registry, reply: unknown): Promise<unknown> {
  const keys = new Map<Properties, string>();
  walk(reply, (holder) => {
    if (typeof holder.v3Key === 'string') keys.set(holder, holder.v3Key);
  });
  const names = await namesOf(inquiryDb, [...keys.values()]);
  for (const [holder, key] of keys) holder.v3Key = toV3Key(key, names);
  return reply;
}
