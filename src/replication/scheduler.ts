/** Pulls from peers and notifies them. Of the processes on one database, only the one that holds the lock does. */
import pLimit from 'p-limit';
import type { Route, Topology } from '../model/topology.js';
import { writing } from '../publish/write.js';
import type { Registry } from '../context/registry.js';
import { WHOLE_REGISTRY, type Lock } from '../store/database/locks.js';
import type { Notifications } from '../store/database/notifications.js';
import { every } from '../support/clock.js';
import { Errand } from './errand.js';
import { recoverIfBehind } from './lost-records.js';
import { notify } from './notify.js';
import { askAboutGaps, pull, type Pulling } from './pull.js';
import { finishRecovery } from './recovery.js';
import { findTopology, isJournalling } from '../context/topology.js';

const LOCK: Lock = { on: 'scheduler' };
const HOUR_MS = 3_600_000;

export class Scheduler {
  /** By purpose, configuration and peer. */
  private readonly errands = new Map<string, Errand>();
  /** The peers that have given all they had since this node was restored. */
  private readonly drained = new Set<string>();
  /** The peers that have not been pulled from since this process started, with the journal on. */
  private unasked = new Set<string>();
  /** The peers that have given all they had since this process started. */
  private readonly heard = new Set<string>();
  private readonly stopping = new AbortController();
  private readonly places = pLimit(1);
  /** It runs only while the journal is on. */
  private clock: ReturnType<typeof every> | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly notifications: Notifications,
  ) {}

  start(): void {
    const { node } = this.registry;
    if (isJournalling(node)) this.unasked = new Set(findTopology(node)?.peers.map(({ nodeID }) => nodeID));
    this.notifications.on('journal', () => this.notifiers().forEach((errand) => errand.suggest()));
    // A peer that sends a notification is alive, so any backoff is over.
    this.notifications.on('pull', (nodeID) => this.pullers(nodeID).forEach((errand) => errand.prompt()));
    node.onChange(() => void this.tick());
    void this.tick();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.clock?.stop();
    for (const { running } of this.errands.values()) await running;
  }

  /** A process whose wallet is locked leaves the work to one that has been given the password. */
  private get willing(): boolean {
    const { node, peers } = this.registry;
    const enabled = isJournalling(node) && node.properties.get('scheduler.status') === '1';
    return enabled && !this.stopping.signal.aborted && peers.wallet.obstacle === undefined;
  }

  /** Undefined unless this process is the one that schedules. */
  private get topology(): Topology | undefined {
    return this.notifications.holds(LOCK) && this.willing ? findTopology(this.registry.node) : undefined;
  }

  private async tick(): Promise<void> {
    if (isJournalling(this.registry.node) && !this.stopping.signal.aborted) {
      this.clock ??= every('* * * * * *', () => this.tick());
    } else {
      void this.clock?.stop();
      this.clock = undefined;
    }
    await (this.willing ? this.notifications.tryHold(LOCK) : this.notifications.release(LOCK));
    const { topology } = this;
    if (!topology) return;
    const { properties, restoredAtUsn } = this.registry.node;
    this.places.concurrency = properties.get('scheduler.timer_pool_size');
    const longestGap = Math.max(1, topology.configuration.maximumTimeToGetChanges) * HOUR_MS;
    for (const errand of [...this.pullers(), ...this.askers(topology)]) {
      errand.tick(Math.min(properties.get('replication.taskExecutionPeriod'), longestGap));
    }
    for (const errand of this.notifiers()) errand.tick(properties.get('replication.pushTaskExecutionPeriod'));
    if (restoredAtUsn === null) this.drained.clear();
    else this.errand('recover', () => this.recover()).prompt();
  }

  private pullers(from = ''): Errand[] {
    const routes = this.topology?.routes('get_changeRecords') ?? [];
    return routes
      .filter((route) => from === '' || route.some(({ nodeID }) => nodeID === from))
      .map((route) => this.errand(`pull ${route[0].nodeID}`, () => this.pull(route)));
  }

  /** A lost record may depend on what a source has, so the other peers are asked only once the sources have given it. */
  private askers(topology: Topology): Errand[] {
    const routes = topology.routes('get_changeRecords');
    if (!routes.every((route) => route.some(({ nodeID }) => this.heard.has(nodeID)))) return [];
    return topology.audience
      .filter((peer) => !routes.some(([source]) => source === peer))
      .map((peer) => this.errand(`ask ${peer.nodeID}`, () => askAboutGaps(this.pulling, peer)));
  }

  private notifiers(): Errand[] {
    const { registry, stopping } = this;
    const routes = registry.node.properties.get('replication.pushEnabled') ? this.topology?.notificationRoutes : [];
    return (routes ?? []).map((route) =>
      this.errand(`notify ${route[0].nodeID}`, () => notify(registry, route, stopping.signal)),
    );
  }

  /** A new configuration gets new errands, so that a mended URL is tried at once. */
  private errand(purpose: string, work: () => Promise<boolean>): Errand {
    const key = `${this.topology?.configuration.serialNumber.toString() ?? ''} ${purpose}`;
    const guarded = async (): Promise<boolean> => {
      try {
        return !this.topology || (await work());
      } catch (err) {
        this.registry.log.warn({ err, purpose }, 'A replication task failed.');
        return false;
      }
    };
    const errand = this.errands.get(key) ?? new Errand(guarded);
    this.errands.set(key, errand);
    return errand;
  }

  private get pulling(): Pulling {
    const { registry, stopping, places } = this;
    return { registry, signal: stopping.signal, active: () => this.topology !== undefined, inTurn: places };
  }

  private async pull(route: Route): Promise<boolean> {
    const { registry, stopping } = this;
    const [peer] = route;
    if (this.unasked.has(peer.nodeID)) await recoverIfBehind(registry, peer, stopping.signal);
    const recovering = registry.node.restoredAtUsn !== null;
    const answered = await pull(this.pulling, route);
    if (!answered) return false;
    this.unasked.delete(answered.nodeID);
    this.heard.add(answered.nodeID);
    if (recovering) this.drained.add(answered.nodeID);
    return true;
  }

  private async recover(): Promise<boolean> {
    const { registry } = this;
    if (this.topology?.routes('get_changeRecords').every(([{ nodeID }]) => this.drained.has(nodeID))) {
      const entry = { user: '', address: '', requestId: '', action: 'finish_recovery' };
      await writing(registry, [entry], WHOLE_REGISTRY, finishRecovery);
      await registry.node.refresh();
      registry.log.info('This node has caught up with its peers, and takes changes again.');
    }
    return true;
  }
}
