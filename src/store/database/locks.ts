/** Advisory locks. A transaction takes its locks in the order of this list, so writers cannot deadlock on them. */
import { createHash } from 'node:crypto';

const ORDER = [
  'migration',
  'scheduler',
  'registry',
  'publisher',
  'assertions',
  'keys',
  'notifier',
  'words',
  'checker',
] as const;

export interface Lock {
  on: (typeof ORDER)[number];
  /** Which publisher. */
  name?: string;
  shared?: boolean;
  /** If another holds it, the transaction fails at once with `LockTaken`. */
  ifFree?: boolean;
}

/** Excludes every other writer. */
export const WHOLE_REGISTRY: Lock[] = [{ on: 'registry' }];

export class LockTaken extends Error {}

const CLASS = 0x55444400;

function numberOf({ name }: Lock): number {
  return name === undefined ? 0 : createHash('sha1').update(name).digest().readUInt32BE() >>> 1;
}

/** The arguments of PostgreSQL's advisory lock functions. They are numbers, so they can stand in a script. */
export function lockArguments(lock: Lock): string {
  return `${CLASS + ORDER.indexOf(lock.on)}, ${numberOf(lock)}`;
}

function call(lock: Lock): string {
  return `pg_${lock.ifFree ? 'try_' : ''}advisory_xact_lock${lock.shared ? '_shared' : ''}(${lockArguments(lock)})`;
}

/** Take the locks that are waited for. */
export function lockStatements(locks: Lock[]): string {
  return locks
    .filter(({ ifFree }) => !ifFree)
    .sort((a, b) => ORDER.indexOf(a.on) - ORDER.indexOf(b.on) || numberOf(a) - numberOf(b))
    .map((lock) => `select ${call(lock)};`)
    .join(' ');
}

/** Takes the others, and is false unless all were free. */
export function lockCondition(locks: Lock[]): string {
  return ['true', ...locks.filter(({ ifFree }) => ifFree).map(call)].join(' and ');
}
