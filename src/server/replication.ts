/** Wires replication into a process: its credentials, who may call it, its scheduler and its metrics. */
import type { IncomingMessage } from 'node:http';
import { GROUP } from '../model/accounts.js';
import type { Registry } from '../context/registry.js';
import type { PeerVisit } from '../replication/calls.js';
import { certifiedAmong } from '../identity/peers/certificates.js';
import { PeerClient, REPLICATOR } from '../identity/peers/peer-client.js';
import { Scheduler } from '../replication/scheduler.js';
import { readReplicationStatus } from '../replication/status.js';
import { configurationOf, isJournalling } from '../context/topology.js';
import { Wallet } from '../identity/peers/wallet.js';
import { readMarks, skipAhead } from '../store/journal/journal.js';
import type { NodeCache } from '../store/node/node-cache.js';
import type { Notifications } from '../store/database/notifications.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import type { PeerStatus } from '../wire/admin/replication.js';
import type { DataFolder } from './data-folder.js';
import type { Listeners } from './listeners.js';
import type { Metrics } from './metrics.js';
import type { Settings } from './settings.js';
import { readSettingFile } from './tls.js';

export function createPeerClient(node: NodeCache, settings: Settings, folder: DataFolder): PeerClient {
  return new PeerClient(node, new Wallet(node, folder.path, settings.find('walletPassword')), {
    password: () => settings.find('replicatorPassword') ?? folder.firstPasswords().get(REPLICATOR),
    ca: readSettingFile(settings, 'replicationCa'),
    allowPlainHttp: settings.get('allowPlainHttp'),
  });
}

export async function admitPeer(access: Gatekeeper, request: IncomingMessage, anonymous: boolean): Promise<PeerVisit> {
  const { registry } = access.visit(request, 'replication');
  const certified = certifiedAmong(configurationOf(registry.node)?.operators ?? [], request.socket);
  if (certified.length > 0) return { registry, certified: certified.map(({ nodeID }) => nodeID) };
  if (!anonymous) await access.member(request, 'replication', [GROUP.replicator]);
  return { registry };
}

function addGauges(registry: Registry, metrics: Metrics): void {
  const gauge = (name: string, help: string, read: (peer: PeerStatus) => number | undefined): void =>
    metrics.gauge(`uddi_replication_${name}`, help, 'peer', async () => {
      const status = isJournalling(registry.node)
        ? await readReplicationStatus(registry).catch(() => undefined)
        : undefined;
      return (status?.peers ?? []).flatMap((peer): [string, number][] => {
        const value = read(peer);
        return value === undefined ? [] : [[peer.name, value]];
      });
    });
  gauge('records_behind', "Records of this node's journal that the peer lacks.", (peer) => peer.recordsBehind);
  gauge('failing', '1 while pulling from the peer fails.', (peer) => Number(peer.lastError !== undefined));
  gauge('last_success_timestamp_seconds', 'When pulling from the peer last succeeded.', ({ lastSuccess }) =>
    lastSuccess === undefined ? undefined : Date.parse(lastSuccess) / 1000,
  );
  metrics.gauge('uddi_replication_high_water_mark', 'The last USN processed of each node.', 'node', async () => {
    const marks = isJournalling(registry.node) ? await readMarks(registry.db).catch(() => undefined) : undefined;
    return (marks?.vector ?? []).map(({ nodeID, originatingUSN }) => [nodeID, Number(originatingUSN)]);
  });
}

export async function startReplication(
  registry: Registry,
  notifications: Notifications,
  listeners: Listeners,
  metrics: Metrics,
): Promise<Scheduler> {
  const { db, node } = registry;
  // The database may be an old copy, put back without this program's knowledge.
  if (isJournalling(node)) await skipAhead(db);
  // Browsers ask their users about it, so a certificate is requested only if a peer may have one.
  const askForCertificates = (): void =>
    listeners.askForCertificates(configurationOf(node)?.operators.some((one) => one.certSubjectName !== '') ?? false);
  askForCertificates();
  node.onChange(askForCertificates);
  addGauges(registry, metrics);
  const scheduler = new Scheduler(registry, notifications);
  scheduler.start();
  return scheduler;
}
