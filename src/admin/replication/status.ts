import type { Actor } from '../../context/registry.js';
import { readReplicationStatus } from '../../replication/status.js';
import type { ReplicationStatus } from '../../wire/admin/replication.js';

export function getReplicationStatus({ registry }: Actor): Promise<ReplicationStatus> {
  return readReplicationStatus(registry);
}
