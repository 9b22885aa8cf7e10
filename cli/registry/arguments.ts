/** What the client commands' arguments have in common. */
import type { EntityKind } from '../../src/model/entities.js';
import { quote } from '../../src/model/errors.js';
import { UsageError } from '../exit.js';

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Splits at the first equals sign. */
export function splitPair(pair: string, usage: string): [string, string] {
  const equals = pair.indexOf('=');
  if (equals <= 0) throw new UsageError(`${usage}, not ${quote(pair)}.`);
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

/** Singular or plural, in any case. */
export function kindOf<Kind extends EntityKind>(word: string, kinds: Kind[]): Kind | undefined {
  return kinds.find((kind) => new RegExp(`^${kind}(e?s)?$`, 'i').test(word));
}
