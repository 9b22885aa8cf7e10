/** What an import refused, repaired and found to differ: as lists for programs, and summed up for people. */
import type { ImportEvent, ImportFailure, ImportRepair } from '../../wire/admin/import.js';

/** Of each list. Beyond it, they are only counted. */
const MOST_CHARACTERS = 16_000_000;
const EXAMPLES = 3;
const MOST_SORTS = 200;

/** Sentences of one sort differ only in their keys, values and numbers. */
function sortOf(sentence: string): string {
  return sentence.replace(/"(?:[^"\\]|\\.)*"|uddi:\S+|[\da-f]{8}-[-\da-f]{27}|\d+/gi, '');
}

/** Shows the first few lines of each sort, and counts the rest. */
export class Tally {
  private readonly sorts = new Map<string, { lines: string[]; count: number }>();

  add(line: string, sort = sortOf(line)): void {
    const id = this.sorts.has(sort) || this.sorts.size < MOST_SORTS ? sort : '';
    const entry = this.sorts.get(id) ?? { lines: [], count: 0 };
    this.sorts.set(id, entry);
    if (entry.count++ < EXAMPLES) entry.lines.push(line);
  }

  lines(): string[] {
    return [...this.sorts].flatMap(([id, { lines, count }]) => {
      const more = `And ${count - lines.length} more ${id === '' ? 'of other sorts' : 'like that'}; -json lists them.`;
      return count > lines.length ? [...lines, more] : lines;
    });
  }
}

export class Findings {
  readonly failures: ImportFailure[] = [];
  readonly repairs: ImportRepair[] = [];
  readonly differences: ImportRepair[] = [];
  /** How many the lists had no room for. */
  readonly unlisted = { failures: 0, repairs: 0, differences: 0 };
  private readonly characters = { failures: 0, repairs: 0, differences: 0 };
  private readonly repaired = new Tally();
  private readonly differing = new Tally();
  private readonly overflow = new Tally();

  /** Lines mean nothing to the reader unless there is a file to look at. */
  constructor(private readonly withLines = true) {}

  take({ failure, repair, difference }: ImportEvent): void {
    if (failure) {
      if (this.hasRoom('failures', failure.subject + failure.reason)) this.failures.push(failure);
      else Findings.tallyFailure(this.overflow, failure);
    }
    if (repair) {
      this.repaired.add(`The ${this.sentence(repair)}`, repair.problem);
      if (this.hasRoom('repairs', this.sentence(repair))) this.repairs.push(repair);
    }
    if (difference) {
      this.differing.add(`Differs: ${this.sentence(difference)}`, difference.problem + sortOf(difference.detail));
      if (this.hasRoom('differences', this.sentence(difference))) this.differences.push(difference);
    }
  }

  inFileOrder(): this {
    this.failures.sort((a, b) => a.position - b.position);
    return this;
  }

  refusals(): string[] {
    const tally = new Tally();
    for (const failure of this.failures) Findings.tallyFailure(tally, failure);
    return [...tally.lines(), ...this.overflow.lines()];
  }

  whatDiffers(): string[] {
    return this.differing.lines();
  }

  warnings(): string[] {
    const cut = Object.entries(this.unlisted).filter(([, count]) => count > 0);
    return [
      ...this.repaired.lines(),
      ...cut.map(([list, count]) => `The list of ${list} is full, and lacks ${count}.`),
    ];
  }

  private sentence({ subject, line, problem, detail }: ImportRepair): string {
    return `${subject}${this.withLines ? `, line ${line}` : ''}: ${problem}${detail && `: ${detail}`}.`;
  }

  private hasRoom(list: keyof Findings['unlisted'], text: string): boolean {
    const fits = (this.characters[list] += text.length) <= MOST_CHARACTERS;
    if (!fits) this.unlisted[list]++;
    return fits;
  }

  private static tallyFailure(tally: Tally, { subject, code, reason }: ImportFailure): void {
    tally.add(`Not imported: ${subject}: ${code}: ${reason}`, code + sortOf(reason));
  }
}
