/** The one way to write: locks, changes, journal and audit entry, in one transaction. */
import type { Change } from '../model/changes.js';
import { keyOf, withDescendants } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import type { Actor, Registry } from '../registry.js';
import { applyChanges } from '../store/apply.js';
import { insertAuditEntry } from '../store/audit.js';
import type { Queryable } from '../store/database.js';
import type { Lock } from '../store/locks.js';

export interface Write {
  db: Queryable;
  /** The registry as this transaction sees it, for inquiry calls. */
  view: Registry;
  apply(changes: Change[]): Promise<void>;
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

/**
 * Runs a request that writes. `request` does what must come before the transaction, and then calls `transact`.
 * Success is audited inside the transaction, and a refusal after it.
 */
export async function audited<T>(
  actor: Actor,
  action: Action,
  request: (transact: Transact) => Promise<T>,
): Promise<T> {
  const { registry, caller, account } = actor;
  const entry = { user: account.name, address: caller.address, requestId: caller.requestId, action: action.name };
  const named = [...new Set(action.keys)].filter((key) => key !== '').slice(0, MOST_AUDITED_KEYS);

  const transact: Transact = (locks, work, options) =>
    registry.db.transaction(
      locks,
      async (db) => {
        await registry.node.catchUp(db);
        const keys = new Set(named);
        const apply = async (changes: Change[]): Promise<void> => {
          await applyChanges(db, changes);
          for (const key of changes.flatMap(keysOf)) if (keys.size < MOST_AUDITED_KEYS) keys.add(key);
        };
        const result = await work({ db, view: { ...registry, inquiryDb: db }, apply });
        await insertAuditEntry(db, { ...entry, keys: [...keys], outcome: 'E_success', detail: action.detail ?? '' });
        return result;
      },
      options?.once ? 1 : undefined,
    );

  try {
    return await request(transact);
  } catch (error) {
    const { code, message } =
      error instanceof UddiError ? error : new UddiError('E_fatalError', 'The registry failed.');
    if (code !== 'E_busy') {
      const detail = [action.detail, message].filter(Boolean).join(': ');
      await insertAuditEntry(registry.db, { ...entry, keys: named, outcome: code, detail }).catch((err: unknown) => {
        registry.log.warn({ ...entry, err }, 'The refusal could not be audited.');
      });
    }
    throw error;
  }
}

/**
 * A publisher changes only what they own, so one lock for each publisher orders all that can conflict. Assertions
 * span publishers, and have a lock of their own.
 */
export function publisherLocks({ account }: Actor, { shared = false, assertions = false } = {}): Lock[] {
  const locks: Lock[] = [
    { on: 'registry', shared: true },
    { on: 'publisher', name: account.name, shared },
  ];
  return assertions ? [...locks, { on: 'assertions' }] : locks;
}
