/** The one way to write: locks, changes, their records and the audit entry, in one transaction. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { AuditEntry } from '../model/audit.js';
import type { Caller } from '../model/caller.js';
import type { Change } from '../model/changes.js';
import type { EntityRef } from '../model/entities.js';
import { keyOf, refOf, withDescendants } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import type { Actor, Recorder, Registry } from '../context/registry.js';
import { applyChanges, type Watched } from '../store/entities/apply.js';
import { insertAuditEntries } from '../store/accounts/audit.js';
import type { Queryable, Transaction } from '../store/database/database.js';
import type { Lock } from '../store/database/locks.js';
import { nextInstant } from '../store/entities/rows.js';
import { readDescendantKeys } from '../store/entities/stewardship.js';

export interface Write {
  db: Queryable;
  /** The registry as this transaction sees it, for inquiry calls. */
  view: Registry;
  recorders: Recorder[];
  /** Makes changes that originate here, and records them. There is one list for each request in the transaction. */
  apply(...changes: Change[][]): Promise<void>;
  /** Adds keys to the audit entry. */
  audit(keys: string[]): void;
}

/** What the audit trail records about a request. */
export interface Action {
  name: string;
  /** The keys that it names. Those of the changes that it makes are added. */
  keys?: string[];
  detail?: string;
}

export interface TransactOptions {
  /** `work` consumes a stream, so it is not run again after a conflict. */
  once?: boolean;
}

/** Makes no outside call, and may be run again after a conflict. */
export type Work<T> = (write: Write) => Promise<T>;

export type Transact = <T>(locks: Lock[], work: Work<T>, options?: TransactOptions) => Promise<T>;

const MOST_AUDITED_KEYS = 10_000;
const RECOVERY_PATIENCE_MS = 5000;

function keysOf(change: Change): string[] {
  switch (change.type) {
    case 'newData':
      return withDescendants(change.entity).map(keyOf);
    case 'delete':
    case 'restamp':
      return [change.entity.key];
    case 'hide':
      return [change.tModelKey];
    case 'assert':
    case 'retract':
      return [change.assertion.fromKey, change.assertion.toKey];
    case 'transfer':
      return change.entities.map(({ key }) => key);
  }
}

/** The entities whose services and bindings a change may remove without naming them. */
function emptiedBy(change: Change): EntityRef[] {
  if (change.type === 'delete') return [change.entity];
  return change.type === 'newData' && !change.isNew ? withDescendants(change.entity).map(refOf) : [];
}

/** Who writes, and why. */
type Occasion = Omit<AuditEntry, 'keys' | 'outcome' | 'detail'> &
  Partial<Pick<AuditEntry, 'keys' | 'detail'>> &
  Pick<Caller, 'route'>;

export function occasionOf(
  { caller, account }: Actor,
  { name, keys, detail = '' }: Action,
): Omit<AuditEntry, 'outcome'> & Occasion {
  const named = [...new Set(keys)].filter((key) => key !== '').slice(0, MOST_AUDITED_KEYS);
  return {
    user: account.name,
    address: caller.address,
    requestId: caller.requestId,
    route: caller.route ?? 'console',
    action: name,
    keys: named,
    detail,
  };
}

/** One transaction, audited as a success of each request that it serves. */
export function writing<T>(
  registry: Registry,
  occasions: Occasion[],
  locks: Lock[],
  work: Work<T>,
  options: TransactOptions = {},
): Promise<T> {
  const { user = '', action: call = '', route = 'replication' } = occasions[0] ?? {};
  const attempt = async (transaction: Transaction): Promise<T> => {
    await registry.node.catchUp(transaction);
    const recorders = registry.recorders.flatMap(
      (start) => start(transaction, registry.node, { user, route, call }) ?? [],
    );
    const db: Watched = {
      ...transaction,
      async foresee(step) {
        for (const recorder of recorders) await recorder.foresee?.(step);
      },
    };
    const keys = occasions.map((occasion) => new Set(occasion.keys));
    const audit = (more: string[], request = 0): void => {
      const own = keys[request];
      for (const key of more) if (own && own.size < MOST_AUDITED_KEYS) own.add(key);
    };
    const apply = async (...lists: Change[][]): Promise<void> => {
      // Dated here, so that a recorder can tell peers the same time.
      const changes = lists.flat().map((change) => ({ madeAt: nextInstant(), ...change }));
      const held = await readDescendantKeys(db, changes.flatMap(emptiedBy));
      await applyChanges(db, changes);
      for (const recorder of recorders) await recorder.record?.(changes);
      for (const [request, own] of lists.entries()) {
        audit([...own.flatMap(keysOf), ...own.flatMap(emptiedBy).flatMap(({ key }) => held.get(key) ?? [])], request);
      }
    };
    const result = await work({ db, view: { ...registry, inquiryDb: db }, recorders, apply, audit });
    await insertAuditEntries(
      db,
      occasions.map((one, request) => ({ detail: '', ...one, keys: [...(keys[request] ?? [])], outcome: 'E_success' })),
    );
    for (const recorder of recorders) await recorder.flush?.();
    return result;
  };
  return registry.db.transaction(locks, attempt, options.once ? 1 : undefined);
}

/** A restored node usually catches up with its peers in a moment, so a publisher is kept waiting, not refused. */
export async function waitForRecovery({ node }: Registry): Promise<void> {
  for (let waited = 0; node.restoredAtUsn !== null && waited < RECOVERY_PATIENCE_MS; waited += 50) await sleep(50);
}

/**
 * Runs a request that writes. `request` does what must come before the transaction, and then calls `transact`.
 * Success is audited inside the transaction, and a refusal after it.
 */
export async function audited<T>(
  actor: Actor,
  action: Action,
  request: (transact: Transact) => Promise<T>,
): Promise<T> {
  const { registry } = actor;
  const transact: Transact = async (locks, work, options) => {
    if (locks.some(({ on }) => on === 'publisher')) await waitForRecovery(registry);
    return writing(registry, [occasionOf(actor, action)], locks, work, options);
  };

  try {
    return await request(transact);
  } catch (error) {
    const { code, message } =
      error instanceof UddiError ? error : new UddiError('E_fatalError', 'The registry failed.');
    if (code !== 'E_busy') {
      const detail = [action.detail, message].filter(Boolean).join(': ');
      await insertAuditEntries(registry.db, [{ ...occasionOf(actor, action), outcome: code, detail }]).catch(
        (err: unknown) => {
          registry.log.warn({ requestId: actor.caller.requestId, err }, 'The refusal could not be audited.');
        },
      );
    }
    throw error;
  }
}

/** Records that a known user was turned away, and throws the refusal. */
export function turnAway(actor: Actor, endpoint: string, refusal: UddiError): Promise<never> {
  return audited(actor, { name: 'access', detail: endpoint }, () => Promise.reject(refusal));
}

/** A publisher changes only what they own, so one lock for each publisher can order all that conflicts. */
export function locksOfPublishers(names: Iterable<string>, { ifFree = false } = {}): Lock[] {
  return [{ on: 'registry', shared: true }, ...Array.from(names, (name): Lock => ({ on: 'publisher', name, ifFree }))];
}

/** Assertions span publishers, and have a lock of their own. */
export function publisherLocks({ account }: Actor, { assertions = false } = {}): Lock[] {
  const locks = locksOfPublishers([account.name]);
  return assertions ? [...locks, { on: 'assertions' }] : locks;
}
