#!/usr/bin/env node
import { Command } from 'commander';
import { serveCommand } from './registry/serve.js';
import { clientCommands } from './registry/client-commands.js';
import { demoCommand } from './registry/demo.js';
import { resetPasswordCommand } from './registry/reset-password.js';
import { VERSION } from './version.js';

const program = new Command('uddi-registry').description('A UDDI v2 registry on PostgreSQL.').version(VERSION);
for (const command of [serveCommand(), ...clientCommands(), demoCommand(), resetPasswordCommand()]) {
  program.addCommand(command);
}
await program.parseAsync();
