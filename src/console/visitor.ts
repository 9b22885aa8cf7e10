/** What a page is given, and what it gives back. */
import { createContext, type ComponentChildren } from 'preact';
import { useContext } from 'preact/hooks';
import type { Account } from '../model/accounts.js';
import type { Caller } from '../model/caller.js';
import { UddiError } from '../model/errors.js';
import type { Actor, Registry } from '../context/registry.js';
import { withQuery, type Query } from './paths.js';
import type { Posted } from './posted.js';
import type { Session } from './session.js';

export interface Visitor extends Posted {
  registry: Registry;
  caller: Caller;
  session: Session;
  account?: Account;
  /** The path and the query. */
  url: string;
  /** The scheme, host and port by which the visitor reached this node. */
  origin: string;
  /** The Accept header. */
  accept: string;
  /** The `:key` in the route. */
  key: string;
  query: URLSearchParams;
}

/** A visitor who has logged in. */
export type Member = Visitor & Actor;

export type Section = 'business' | 'service' | 'tModel' | 'taxonomies' | 'mine' | 'manage';

export interface Page {
  title: string;
  body: ComponentChildren;
  /** The part of the navigation that it belongs to. */
  section?: Section;
  /** What the header's search box holds. */
  searched?: string;
  status?: number;
}

export type Outcome = Page | { redirect: string } | { type: string; text: string; headers?: Record<string, string> };

export type Handler<V = Visitor> = (visitor: V) => Outcome | Promise<Outcome>;

export const NOTICES = {
  saved: 'Saved.',
  unchanged: 'Nothing was changed.',
  deleted: 'Deleted.',
  undone: 'Undone.',
  asserted: 'Your side of the relationship is recorded.',
  withdrawn: 'Your side of the relationship is withdrawn.',
  takenOver: 'It is yours now.',
  codeWithdrawn: 'The code no longer works.',
  loggedOut: 'You have logged out.',
};

/** Ends a POST that succeeded, so that reloading the page does not repeat it. */
export function done(path: string, notice: keyof typeof NOTICES, query: Query = {}): Outcome {
  return { redirect: withQuery(path, { ...query, done: notice }) };
}

export function statusOf({ code, details }: UddiError): number {
  if (code === 'E_busy') return 503;
  if (details.serverFault) return 500;
  if (code === 'E_messageTooLarge') return 413;
  return ['E_userMismatch', 'E_operatorMismatch', 'E_unknownUser'].includes(code) ? 403 : 400;
}

/** The result of a call, or its refusal for a form to show. */
export async function attempt<T>(call: () => Promise<T>): Promise<T | UddiError> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof UddiError) return error;
    throw error;
  }
}

/** A parameter or a field, trimmed, and empty if it is missing. */
export function textOf(fields: URLSearchParams, name: string): string {
  return fields.get(name)?.trim() ?? '';
}

export const VisitorContext = createContext<Visitor | undefined>(undefined);

export function useVisitor(): Visitor {
  const visitor = useContext(VisitorContext);
  if (!visitor) throw new Error('A view was rendered outside a page.');
  return visitor;
}
