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
}

/** Excludes every other writer. */
export const WHOLE_REGISTRY: Lock[] = [{ on: 'registry' }];

const CLASS = 0x55444400;

function numberOf({ name }: Lock): number {
  return name === undefined ? 0 : createHash('sha1').update(name).digest().readUInt32BE() >>> 1;
}

/** The arguments of PostgreSQL's advisory lock functions. They are numbers, so they can stand in a script. */
export function lockArguments(lock: Lock): string {
  return `${CLASS + ORDER.indexOf(lock.on)}, ${numberOf(lock)}`;
}

export function lockStatements(locks: Lock[]): string {
  return locks
    .toSorted((a, b) => ORDER.indexOf(a.on) - ORDER.indexOf(b.on) || numberOf(a) - numberOf(b))
    .map((lock) => `select pg_advisory_xact_lock${lock.shared ? '_shared' : ''}(${lockArguments(lock)});`)
    .join(' ');
}
