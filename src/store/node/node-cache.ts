import { Properties } from '../../model/properties.js';
import type { QuotaGroup } from '../../model/quota.js';
import type { Queryable, Transaction } from '../database/database.js';
import { readNode } from './node.js';

/** This process's copy of what `node.ts` stores. */
export class NodeCache {
  /** The key of the node's own businessEntity. */
  businessKey = '';
  properties: Properties;
  quotaGroups: QuotaGroup[] = [];
  /** As XML. */
  replicationConfiguration: string | null = null;
  /** Set from a restore until the node has caught up with its peers. */
  restoredAtUsn: string | null = null;
  revision = '0';
  private readonly listeners: (() => void)[] = [];

  /** `initial` holds the initial values of the properties that depend on how the process was started. */
  constructor(
    private readonly db: Queryable,
    private readonly initial: [name: string, value: string][],
  ) {
    this.properties = new Properties(new Map(initial));
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  async refresh(db = this.db): Promise<void> {
    const node = await readNode(db);
    if (!node || BigInt(node.revision) <= BigInt(this.revision)) return;
    this.revision = node.revision;
    this.businessKey = node.businessKey;
    this.properties = new Properties(new Map([...this.initial, ...node.properties]));
    this.quotaGroups = node.quotaGroups;
    this.replicationConfiguration = node.replicationConfiguration;
    this.restoredAtUsn = node.restoredAtUsn;
    for (const listener of this.listeners) listener();
  }

  /** An announcement takes a moment to arrive, and a write must not act on a stale property meanwhile. */
  async catchUp(transaction: Transaction): Promise<void> {
    if (transaction.revision !== this.revision) await this.refresh(transaction);
  }
}
