import { Command } from 'commander';
import { VERSION } from '../version.js';
import { clientCommands } from './client-commands.js';
import { demoCommand } from './demo.js';
import { resetPasswordCommand } from './reset-password.js';
import { serveCommand } from './serve.js';

export function createProgram(): Command {
  const program = new Command('uddi-registry').description('A UDDI registry on PostgreSQL.').version(VERSION);
  for (const command of [serveCommand(), ...clientCommands(), demoCommand(), resetPasswordCommand()]) {
    program.addCommand(command);
  }
  return program;
}
