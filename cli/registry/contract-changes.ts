import { VERDICT_WORDS, type ContractChange } from '../../src/model/contracts.js';

export function changeLines(changes: ContractChange[]): string[] {
  return changes.map(({ verdict, message }) => `  ${VERDICT_WORDS[verdict].toLowerCase().padEnd(12)}  ${message}`);
}
