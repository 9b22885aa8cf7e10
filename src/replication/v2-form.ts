/** Writes this node's records in UDDI v2. What those cannot carry is refused, since peers would get it stripped. */
import { keyOf } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import type { ChangeRecord, Payload } from '../model/replication.js';
import { v3PartsIn } from '../model/v3-parts.js';
import type { Queryable } from '../store/database/database.js';
import { anyNamedKey } from '../store/entities/key-names.js';
import { anySignedAssertion } from '../store/entities/assertions.js';
import { changeRecord } from '../wire/replication/v2-records.js';

function unsupported(parts: string[], where: string): UddiError {
  return new UddiError(
    'E_unsupported',
    `Replication in UDDI v2 records cannot carry ${parts.join(', or ')}${where}. ` +
      'Do without that, switch to a v3 replication configuration, or do without replication: the property replication.startMaintainingUpdateJournal switches it off.',
  );
}

function requireV2Form(payload: Payload): void {
  if (payload.type !== 'newData' && payload.type !== 'assert') return;
  const [name] = payload.keyNames?.values() ?? [];
  const content = payload.type === 'newData' ? payload.entity : payload.assertion;
  const parts = [...(name === undefined ? [] : [`the named key ${name}`]), ...v3PartsIn(content)];
  if (parts.length === 0) return;
  throw unsupported(
    parts,
    payload.type === 'newData' ? `, in the ${payload.entity.kind} ${keyOf(payload.entity)}` : ', in an assertion',
  );
}

export function writeInV2(record: ChangeRecord): string {
  requireV2Form(record.payload);
  return changeRecord.write(record);
}

/** Before the journal starts. Other parts show as each entity is journalled. */
export async function requireV2Keys(db: Queryable): Promise<void> {
  const name = await anyNamedKey(db);
  if (name !== undefined) throw unsupported([`the named key ${name}`], '');
  const fromKey = await anySignedAssertion(db);
  if (fromKey !== undefined) throw unsupported(['a Signature'], `, in an assertion from ${fromKey}`);
}
