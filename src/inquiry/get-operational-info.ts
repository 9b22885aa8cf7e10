import type { Registry } from '../context/registry.js';
import { replicatingIn } from '../context/topology.js';
import { isCanonical } from '../model/canonical-tmodels.js';
import { UddiError } from '../model/errors.js';
import { keyFromUuid } from '../model/keys.js';
import type { Keys, OperationalInfo, OperationalInfos } from '../model/messages.js';
import type { Operator } from '../model/replication.js';
import { toV2Key } from '../model/v3-keys.js';
import { readOperationalInfos } from '../store/entities/times.js';
import { checkKeyCount } from './get-detail.js';

/** No operationalInfo takes more in a reply. */
const BYTES_PER_INFO = 2500;

/** The date of UDDI 3.0.2. */
const CANONICAL_TIME = '2004-10-19T00:00:00.000000Z';

/** Each node seeds the canonical tModels for itself, and all must tell the same of them. */
function agreed(info: OperationalInfo, [first]: Operator[]): OperationalInfo {
  if (!first || !isCanonical(keyFromUuid('tModel', info.entityKey))) return info;
  return { ...info, created: CANONICAL_TIME, modified: CANONICAL_TIME, nodeID: toV2Key('business', first.nodeID) };
}

export async function getOperationalInfo(
  { inquiryDb, room, node }: Registry,
  { keys }: Keys,
): Promise<OperationalInfos> {
  checkKeyCount(keys);
  const fitting = keys.slice(0, Math.max(1, Math.floor(room.left / BYTES_PER_INFO)));
  const operators = replicatingIn('v3', node)?.configuration.operators ?? [];
  const nodes = Object.fromEntries(operators.map((one) => [one.custodyName, toV2Key('business', one.nodeID)]));
  const found = await room.hold(fitting.length * BYTES_PER_INFO, () => readOperationalInfos(inquiryDb, fitting, nodes));
  const byKey = new Map(found.map((info) => [info.entityKey, agreed(info, operators)]));
  const operationalInfos = fitting.map((key) => {
    const info = byKey.get(key);
    if (info) return info;
    throw new UddiError('E_invalidKeyPassed', `No business, service, binding or tModel has the key ${key}.`, {
      subject: key,
    });
  });
  return { operationalInfos, truncated: fitting.length < keys.length || undefined };
}
