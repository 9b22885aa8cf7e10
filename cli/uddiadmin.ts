#!/usr/bin/env node
import { inspect } from 'node:util';
import { codeOf, messageOf, UddiError } from '../src/model/errors.js';
import { TransportError, useProxies } from '../src/soap/http.js';
import { readCommandLine, type CommandLine } from './admin/command-line.js';
import { describeOption, help } from './admin/help.js';
import type { Task } from './admin/option.js';
import { OPTIONS } from './admin/options.js';
import { Session } from './admin/session.js';
import { describeFailure, EXIT, exitCodeOf, UsageError } from './exit.js';
import { tuneGarbageCollection } from './heap.js';
import { proxyFromVariables } from './proxy.js';
import { json, printable } from './terminal.js';
import { VERSION } from './version.js';

async function runOptions(line: CommandLine): Promise<number> {
  const tasks: Task[] = [];
  for (const args of line.options) {
    tasks.push(await args.option.prepare(args));
    if (args.words.length > 0) throw args.misuse(`${args.option.name} is given too many arguments.`);
  }
  tuneGarbageCollection();
  const session = new Session(line, process.env);
  for (const task of tasks) {
    const { text, data, warnings = [], failed } = await task(session);
    const output = line.general.has('-json') ? json(data) : text;
    if (output !== '') console.log(output);
    for (const warning of warnings) console.error(`Warning: ${printable(warning)}`);
    if (failed) return EXIT.refused;
  }
  return EXIT.done;
}

async function run(argv: string[]): Promise<number> {
  const line = readCommandLine(argv, OPTIONS);
  const { general, options } = line;
  if (general.has('-version')) console.log(VERSION);
  else if (general.has('-help') || general.has('-h')) {
    console.log(options.map(({ option }) => describeOption(option)).join('\n\n') || help(OPTIONS));
  } else if (options.length > 0) return runOptions(line);
  else throw new UsageError('Give an option, such as -getProperties. uddiadmin -help lists them.');
  return EXIT.done;
}

function adviceOn(error: unknown): string {
  if (!(error instanceof TransportError) || error.reason !== 'certificate') return '';
  return codeOf(error.cause) === 'ERR_TLS_CERT_ALTNAME_INVALID'
    ? ' Use a name that the certificate has, or start the registry with that name in UDDI_HOST, or with UDDI_TLS_CERT.'
    : ' -cacert FILE trusts a private certificate.';
}

function report(error: unknown, argv: string[]): number {
  const given = (name: string): boolean => argv.some((word) => word.replace(/^--/, '-').toLowerCase() === name);
  const code = error instanceof UddiError ? error.code : undefined;
  if (given('-json')) console.log(json({ error: { code, message: messageOf(error) } }));
  console.error(describeFailure(error) + adviceOn(error));
  if (given('-verbose')) console.error(inspect(error).split('\n').map(printable).join('\n'));
  return exitCodeOf(error);
}

useProxies(proxyFromVariables);
const argv = process.argv.slice(2);
process.exitCode = await run(argv).catch((error: unknown) => report(error, argv));
