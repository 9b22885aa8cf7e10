import { readFileSync } from 'node:fs';
import type { EntityKind, EntityRef } from '../../src/model/entities.js';
import { messageOf, quote } from '../../src/model/errors.js';
import { parseTime } from '../../src/model/time.js';
import { UsageError } from '../exit.js';
import type { AdminOption } from './option.js';

export const keyFlags = (...kinds: EntityKind[]): string[] => kinds.map((kind) => `-${kind}Key`);

const KINDS: EntityKind[] = ['business', 'service', 'binding', 'tModel'];

/** What was given to one option: plain words in order, and flags in any order. */
export class Arguments {
  readonly words: string[] = [];
  readonly flags: [name: string, value: string][] = [];

  constructor(readonly option: AdminOption) {}

  /** An error that ends with how the option is used. */
  misuse(problem: string): UsageError {
    const { name, usage = '' } = this.option;
    return new UsageError(`${problem} Usage: uddiadmin ${name} ${usage}`.trim());
  }

  /** Takes the next word. */
  next(what: string): string {
    const word = this.words.shift();
    if (word === undefined) throw this.misuse(`${this.option.name} lacks ${what}.`);
    return word;
  }

  /** Takes all the words that are left, of which there must be one at least. */
  rest(what: string): string[] {
    return [this.next(what), ...this.words.splice(0)];
  }

  wholeNumber(what: string, word = this.next(what)): number {
    if (/^-?\d+$/.test(word)) return Number(word);
    throw this.misuse(`${what} must be a whole number, not ${quote(word)}.`);
  }

  file(path: string): Buffer {
    try {
      return readFileSync(path);
    } catch (error) {
      throw new UsageError(`The file ${path} cannot be read (${messageOf(error)}).`);
    }
  }

  values(flag: string): string[] {
    return this.flags.filter(([name]) => name === flag).map(([, value]) => value);
  }

  has(flag: string): boolean {
    return this.values(flag).length > 0;
  }

  value(flag: string): string | undefined {
    const [value, second] = this.values(flag);
    if (second !== undefined) throw this.misuse(`${flag} is given twice.`);
    return value;
  }

  required(flag: string): string {
    const value = this.value(flag);
    if (value === undefined) throw this.misuse(`${this.option.name} lacks ${flag}.`);
    return value;
  }

  time(flag: string): string | undefined {
    const value = this.value(flag);
    try {
      return value === undefined ? undefined : parseTime(value);
    } catch (error) {
      throw this.misuse(messageOf(error));
    }
  }

  /** The entities that the key flags name. */
  entities(): EntityRef[] {
    return KINDS.flatMap((kind) => this.values(`-${kind}Key`).map((key) => ({ kind, key })));
  }

  /** The entity that the one key flag names. */
  entity(): EntityRef {
    const [entity, second] = this.entities();
    if (entity && !second) return entity;
    const offered = keyFlags(...KINDS).filter((flag) => this.option.flags?.includes(flag));
    throw this.misuse(`${this.option.name} takes exactly one of ${offered.join(', ')}.`);
  }
}
