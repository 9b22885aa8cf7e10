import { VERDICTS, type ContractChange, type Verdict } from '../../model/contracts.js';
import { cut } from '../../model/text.js';

const MOST_CHANGES = 200;
const LONGEST_MESSAGE = 600;

/** The changes that a comparison finds, each said once. */
export class Findings {
  private readonly verdicts = new Map<string, Verdict>();

  add(verdict: Verdict, message: string): void {
    this.verdicts.set(cut(message, LONGEST_MESSAGE), verdict);
  }

  /** The gravest first. Those beyond the limit are counted under the gravest verdict among them. */
  get changes(): ContractChange[] {
    const all = [...this.verdicts]
      .map(([message, verdict]) => ({ verdict, message }))
      .sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
    const rest = all.slice(MOST_CHANGES);
    if (rest.length < 2 || !rest[0]) return all;
    const more = { verdict: rest[0].verdict, message: `There are ${rest.length} more changes.` };
    return [...all.slice(0, MOST_CHANGES), more];
  }
}
