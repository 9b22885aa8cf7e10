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
  /** If another holds it, the transaction fails at once with LOCK_TAKEN. */
  ifFree?: boolean;
}

/** Excludes every other writer. */
export const WHOLE_REGISTRY: Lock[] = [{ on: 'registry' }];

/** An SQLSTATE of the registry's own. */
export const LOCK_TAKEN = 'UD001';

const CLASS = 0x55444400;

function numberOf({ name }: Lock): number {
  return name === undefined ? 0 : createHash('sha1').update(name).digest().readUInt32BE() >>> 1;
}

/** The arguments of PostgreSQL's advisory lock functions. They are numbers, so they can stand in a script. */
export function lockArguments(lock: Lock): string {
  return `${CLASS + ORDER.indexOf(lock.on)}, ${numberOf(lock)}`;
}

export function lockStatements(locks: Lock[]): string {
  const call = (lock: Lock, how = ''): string =>
    `pg_${how}advisory_xact_lock${lock.shared ? '_shared' : ''}(${lockArguments(lock)})`;
  const awaited = locks
    .filter(({ ifFree }) => !ifFree)
    .sort((a, b) => ORDER.indexOf(a.on) - ORDER.indexOf(b.on) || numberOf(a) - numberOf(b))
    .map((lock) => `select ${call(lock)};`);
  const tried = locks.filter(({ ifFree }) => ifFree).map((lock) => call(lock, 'try_'));
  return [...awaited, ...(tried.length > 0 ? [`select require_locks(${tried.join(' and ')});`] : [])].join(' ');
}
