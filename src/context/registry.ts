import type { Logger } from 'pino';
import type { Identity } from '../identity/identity.js';
import type { Account } from '../model/accounts.js';
import type { Caller } from '../model/caller.js';
import type { PeerClient } from '../identity/peers/peer-client.js';
import type { Author } from '../model/change-log.js';
import type { Change } from '../model/changes.js';
import type { Conventions } from '../model/conventions.js';
import type { Found } from '../model/subscriptions.js';
import type { KeyNames } from '../model/v3-keys.js';
import type { Database, Queryable } from '../store/database/database.js';
import type { NodeCache } from '../store/node/node-cache.js';
import type { Room } from '../support/reply-budget.js';

/** Keeps its own record of one transaction's changes, within that transaction. */
export interface Recorder {
  /** These changes, from here or from a peer, are about to be applied as one step. */
  foresee?(step: Change[]): Promise<void>;
  /** These changes, which originate here, have been applied. */
  record?(changes: Change[]): Promise<void>;
  /** Writes what is pending. It comes last, since other writers may wait from there on. */
  flush?(): Promise<void>;
}

export interface Mailer {
  /** Resolves once the relay has taken it. */
  send(to: string, subject: string, text: string): Promise<void>;
}

export interface WordIndex {
  /** Takes in what has been committed so far, for a bounded time. False if some is left. */
  catchUp(): Promise<boolean>;
}

/** What every call works with. */
export interface Registry {
  db: Database;
  /** Where inquiry reads: `db`, or a read replica of it. */
  inquiryDb: Queryable;
  node: NodeCache;
  identity: Identity;
  peers: PeerClient;
  /** Only if a mail relay is set. */
  mailer?: Mailer;
  /** Each starts a recorder for a transaction, unless it is switched off. */
  recorders: ((db: Queryable, node: NodeCache, author: Author) => Recorder | undefined)[];
  wordIndex: WordIndex;
  log: Logger;
  /** The most rows that a find returns. */
  maxRows: number;
  /** What the reply to this request may hold. */
  room: Room;
  /** Those of the asker's version of UDDI. */
  conventions: Conventions;
  /** The named keys in the request. */
  keyNames?: KeyNames;
  /** Hears what the answer to a find rests on, if that can be told. */
  onFound?: (found: Found) => void;
}

/** A user who has logged in, making one request. */
export interface Actor {
  registry: Registry;
  caller: Caller;
  account: Account;
}

/** A request whose sender is not known yet. */
export interface Visit {
  registry: Registry;
  caller: Caller;
  /** The user that its HTTP Basic credentials prove, if it has any. */
  basicAccount(): Promise<Account | undefined>;
}
