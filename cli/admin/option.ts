/** How an option of uddiadmin is declared. `options.ts` lists them. */
import type { Done } from '../../src/wire/admin/vocabulary.js';
import { printable } from '../terminal.js';
import type { Arguments } from './arguments.js';
import type { Session } from './session.js';

export interface Output {
  /** For people. Published text in it has been through `printable` or `table`. */
  text: string;
  /** For `-json`. */
  data: unknown;
  /** Printed on standard error. */
  warnings?: string[];
  /** Some of the work was refused, so the exit code says so. */
  failed?: boolean;
}

export type Task = (session: Session) => Promise<Output>;

export interface AdminOption {
  name: string;
  /** What follows the name, as the help shows it. */
  usage?: string;
  summary: string;
  /** What follows the name in the example. */
  example?: string;
  /** Its own flags that take a value. */
  flags?: string[];
  /** Its own flags that take none. */
  switches?: string[];
  /** Its last word is a password, which may start with a dash. */
  secret?: boolean;
  /**
   * Reads the arguments, and returns the work. No work starts until every option has been read.
   * An option with much code of its own loads that here, so that the others start without it.
   */
  prepare(args: Arguments): Task | Promise<Task>;
}

export async function outputOf(reply: Promise<Done>): Promise<Output> {
  const done = await reply;
  return { text: printable(done.summary), data: done, warnings: done.warnings };
}
