import type { Registry } from '../context/registry.js';
import { UddiError } from '../model/errors.js';
import type { Keys, OperationalInfos } from '../model/messages.js';
import { readOperationalInfos } from '../store/entities/times.js';
import { checkKeyCount } from './get-detail.js';

/** No operationalInfo takes more in a reply. */
const BYTES_PER_INFO = 2500;

export async function getOperationalInfo({ inquiryDb, room }: Registry, { keys }: Keys): Promise<OperationalInfos> {
  checkKeyCount(keys);
  const fitting = keys.slice(0, Math.max(1, Math.floor(room.left / BYTES_PER_INFO)));
  const found = await room.hold(fitting.length * BYTES_PER_INFO, () => readOperationalInfos(inquiryDb, fitting));
  const byKey = new Map(found.map((info) => [info.entityKey, info]));
  const operationalInfos = fitting.map((key) => {
    const info = byKey.get(key);
    if (info) return info;
    throw new UddiError('E_invalidKeyPassed', `No business, service, binding or tModel has the key ${key}.`, {
      subject: key,
    });
  });
  return { operationalInfos, truncated: fitting.length < keys.length || undefined };
}
