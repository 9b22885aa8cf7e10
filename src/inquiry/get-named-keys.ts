import type { Registry } from '../context/registry.js';
import { namesOf } from '../keys/spelling.js';
import type { Keys } from '../model/messages.js';
import { checkKeyCount } from './get-detail.js';

/** No namedKey takes more in a reply, even if every character is escaped. */
const BYTES_PER_KEY = 1300;

/** The canonical ones are left out, since every client knows them. */
export async function getNamedKeys({ inquiryDb, room }: Registry, { keys }: Keys): Promise<Keys> {
  checkKeyCount(keys);
  const names = await room.hold(Math.min(room.left, keys.length * BYTES_PER_KEY), () => namesOf(inquiryDb, keys));
  return { keys: [...names.values()] };
}
