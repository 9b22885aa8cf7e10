/** Lists everything in a registry whose finds have a cap and no paging, by asking for ever longer starts of names. */

export interface Listed {
  key: string;
  names: string[];
}

export interface Page<T> {
  items: T[];
  truncated?: boolean;
}

const ASCENDING = ['sortByNameAsc', 'sortByDateAsc'];
const DESCENDING = ['sortByNameDesc', 'sortByDateDesc'];
const LONGEST_PREFIX = 254;
/** How many finds may be spent on characters that no name is known to use. Enough for all of CJK once. */
const MOST_GUESSES = 50_000;

/** Names are matched without case, and % cannot be asked for, as it is the wildcard. */
function charactersBetween(low: number, high: number): string[] {
  const characters = Array.from({ length: Math.max(0, high - low + 1) }, (_, index) =>
    String.fromCodePoint(low + index),
  );
  return characters.filter((one) => /[^%\p{Cc}\p{Cn}\p{Cs}]/u.test(one) && one === one.toLowerCase());
}

const ASCII = charactersBetween(0x20, 0x7e);
/** A database that sorts by language puts these among the ASCII letters. */
const ACCENTED = charactersBetween(0xa1, 0x17f);

/** Reading from both ends doubles the cap. It is complete if the two pages meet, the one mirroring the other. */
export async function fromBothEnds<T extends { key: string }>(
  find: (qualifiers: string[]) => Promise<Page<T>>,
): Promise<{ items: T[]; complete: boolean; edges: T[] }> {
  const up = await find(ASCENDING);
  if (!up.truncated) return { items: up.items, complete: true, edges: [] };
  const down = await find(DESCENDING);
  const [upKeys, downKeys] = [up.items.map(({ key }) => key), down.items.map(({ key }) => key)];
  const meeting = upKeys.indexOf(downKeys.at(-1) ?? '');
  const shared = upKeys.slice(meeting).reverse();
  const complete = meeting > 0 && shared.join() === downKeys.slice(-shared.length).join();
  return { items: [...up.items, ...down.items], complete, edges: [...up.items.slice(-1), ...down.items.slice(-1)] };
}

export class Listing {
  readonly keys = new Set<string>();
  /** Where some may have been missed. Each completes "names ...". */
  readonly gaps: string[] = [];
  private readonly seen = new Set<string>();
  private guesses = MOST_GUESSES;

  constructor(private readonly find: (name: string, qualifiers: string[]) => Promise<Page<Listed>>) {}

  async walk(prefix = ''): Promise<this> {
    const { items, complete, edges } = await this.read(`${prefix}%`, []);
    if (complete) return this;
    // The registry took a character for a wildcard, or for another one. Those names are reached under their own.
    const matches = (name: string): boolean => name.toLowerCase().startsWith(prefix);
    if (prefix !== '' && !items.some(({ names }) => names.some(matches))) return this;

    // What is missing lies between the two edges. Code point 0 stands for a name that ends here.
    const next = edges.map(({ names: [first = ''] }) =>
      matches(first) ? (first.toLowerCase().codePointAt(prefix.length) ?? 0) : undefined,
    );
    const [low = 0, high = 0x7e] = next;
    if (low === 0 && prefix !== '' && prefix === prefix.trim()) {
      const exact = await this.read(prefix, ['exactNameMatch']);
      if (!exact.complete) this.gaps.push(`equal to "${prefix}", of which it has more than it will list`);
    }
    if (high === 0) return this;
    if (next.includes(0x25) || prefix.length >= LONGEST_PREFIX) this.gaps.push(`that start with "${prefix}"`);
    if (prefix.length >= LONGEST_PREFIX) return this;
    for (const character of this.continuations(prefix, low, high)) await this.walk(prefix + character);
    return this;
  }

  private *continuations(prefix: string, low: number, high: number): Generator<string> {
    if (low === high) {
      yield* charactersBetween(low, high);
      return;
    }
    const guesses = charactersBetween(Math.max(0x80, Math.min(low, high)), Math.max(low, high));
    if (guesses.length <= this.guesses) this.guesses -= guesses.length;
    else {
      guesses.length = 0;
      this.gaps.push(`that ${prefix === '' ? 'start' : `go on from "${prefix}"`} with a rare character`);
    }
    const tried = new Set([...ASCII, ...(prefix === '' ? ACCENTED : []), ...guesses]);
    yield* tried;
    // Last, and live, since the finds above add to it.
    for (const character of this.seen) if (!tried.has(character)) yield character;
  }

  private async read(
    name: string,
    qualifiers: string[],
  ): Promise<{ items: Listed[]; complete: boolean; edges: Listed[] }> {
    const found = await fromBothEnds((order) => this.find(name, [...qualifiers, ...order]));
    for (const { key, names } of found.items) {
      this.keys.add(key);
      for (const character of names
        .join('')
        .toLowerCase()
        .match(/[^\0-\x7f]/gu) ?? []) {
        this.seen.add(character);
      }
    }
    return found;
  }
}
