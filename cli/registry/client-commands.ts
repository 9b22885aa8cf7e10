import type { Command } from 'commander';
import { findCommand } from './find.js';
import { getCommand } from './get.js';
import { historyCommand, undoCommand } from './history.js';
import { publishWsdlCommand } from './publish-wsdl.js';
import { searchCommand } from './search.js';

/** Each loads the client only when it runs, so that `serve` does not pay for it. */
export function clientCommands(): Command[] {
  return [searchCommand(), findCommand(), getCommand(), publishWsdlCommand(), historyCommand(), undoCommand()];
}
