import type { IncomingMessage } from 'node:http';
import type { Account } from '../model/accounts.js';
import type { Caller } from '../model/caller.js';
import type { Actor, Registry, Visit } from './registry.js';

/** The parts of the registry for which HTTPS can be required. */
export const HTTPS_SCOPES = ['inquiry', 'publishing', 'admin', 'replication'] as const;
export type HttpsScope = (typeof HTTPS_SCOPES)[number];

/** The server's access rules, as routes use them. A refusal is a UddiError. */
export interface Gatekeeper {
  readonly inquiryIsProtected: boolean;
  callerOf(request: IncomingMessage): Caller;
  /** Refuses plain HTTP if the scope requires HTTPS. */
  visit(request: IncomingMessage, scope: HttpsScope): Visit;
  /** Needs HTTP Basic credentials of a user in one of the groups. */
  member(request: IncomingMessage, scope: HttpsScope, groups: string[]): Promise<Actor>;
  /** Admits anyone, unless inquiry is protected: then it needs HTTP Basic credentials of a reader. */
  reader(request: IncomingMessage): Promise<Registry>;
  /** The same rule, for a user who logged in some other way. */
  mayRead(account: Account | undefined): boolean;
}
