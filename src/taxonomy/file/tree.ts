/** Entries, in any order, to a tree. */
import { quote, type UddiError } from '../../model/errors.js';
import type { PlacedValue } from '../../model/value-sets.js';
import type { Entry } from './entries.js';
import { faultAt } from './rows.js';

const MOST_NAMED = 10;

function byValue(entries: Entry[]): Map<string, Entry> {
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    const earlier = found.get(entry.value);
    if (earlier) {
      throw faultAt(
        entry.line,
        `repeats the value ${quote(entry.value)} of line ${earlier.line}, with another description or parent`,
      );
    }
    found.set(entry.value, entry);
  }
  return found;
}

function missingParent(entry: Entry, entries: Entry[]): UddiError {
  const digits = (code: string): string => code.replace(/^0+|[.,]0+$/g, '');
  const similar = entries.find(({ value }) => digits(value) === digits(entry.parent));
  const hint = similar ? `. Line ${similar.line} has ${quote(similar.value)}: codes are text, so zeros count` : '';
  return faultAt(
    entry.line,
    `gives ${quote(entry.value)} the parent ${quote(entry.parent)}, which is not in the file${hint}`,
  );
}

/** `start` is not beneath any root, so its ancestors run in a circle. */
function cycleAbove(start: Entry, known: Map<string, Entry>): UddiError {
  const climbed = new Set<Entry>();
  let entry = start;
  for (; !climbed.has(entry); entry = known.get(entry.parent) ?? entry) climbed.add(entry);
  const cycle = [...climbed].slice([...climbed].indexOf(entry));
  const steps = cycle.slice(0, MOST_NAMED).map(({ value, line }) => `${quote(value)} (line ${line})`);
  if (cycle.length > MOST_NAMED) steps.push('…');
  return faultAt(entry.line, `is part of a cycle: ${[...steps, quote(entry.value)].join(' is under ')}`);
}

/** Depth first, with siblings in the order of the file. */
export function treeOf(entries: Entry[]): PlacedValue[] {
  const known = byValue(entries);
  const children = new Map<string, Entry[]>();
  for (const entry of entries) {
    if (entry.parent !== '' && !known.has(entry.parent)) throw missingParent(entry, entries);
    const siblings = children.get(entry.parent);
    if (siblings) siblings.push(entry);
    else children.set(entry.parent, [entry]);
  }

  const placed: PlacedValue[] = [];
  const below = (value: string): Iterator<Entry, undefined> => (children.get(value) ?? []).values();
  // A stack of its own, since a file may be one long chain.
  const open: { parent?: PlacedValue; rest: Iterator<Entry, undefined> }[] = [{ rest: below('') }];
  for (let level; (level = open.at(-1));) {
    const entry = level.rest.next().value;
    if (entry) {
      const { value, description } = entry;
      const position = placed.length + 1;
      const parent = {
        value,
        description,
        position,
        lastPosition: position,
        parentPosition: level.parent?.position ?? 0,
      };
      placed.push(parent);
      open.push({ parent, rest: below(value) });
    } else {
      if (level.parent) level.parent.lastPosition = placed.length;
      open.pop();
    }
  }

  const reached = new Set(placed.map(({ value }) => value));
  const stray = entries.find(({ value }) => !reached.has(value));
  if (stray) throw cycleAbove(stray, known);
  return placed;
}
