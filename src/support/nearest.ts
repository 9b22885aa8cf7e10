import { distance } from 'fastest-levenshtein';

/** ` Did you mean X?` for a name that is nearly one of the known ones, and otherwise nothing. */
export function didYouMean(given: string, known: readonly string[]): string {
  const wanted = given.slice(0, 200).toLowerCase();
  const remoteness = (name: string): number =>
    wanted.length > 3 && name.toLowerCase().includes(wanted) ? 2 : distance(wanted, name.toLowerCase());
  const [nearest] = known.toSorted((a, b) => remoteness(a) - remoteness(b));
  return nearest !== undefined && remoteness(nearest) <= Math.max(2, wanted.length / 2)
    ? ` Did you mean ${nearest}?`
    : '';
}
