/** The commands history and undo. */
import { Command } from 'commander';
import type { ContractVersion } from '../../src/model/contracts.js';
import { ENTITY_KINDS, type EntityKind, type EntityRef } from '../../src/model/entities.js';
import { quote, UddiError } from '../../src/model/errors.js';
import { keyIn } from '../../src/model/given-keys.js';
import { parseVersion, type Difference, type Undone, type Version } from '../../src/model/history.js';
import type { Destination } from '../../src/soap/http.js';
import type { Properties } from '../../src/support/walk.js';
import { UsageError } from '../exit.js';
import { json, printable } from '../terminal.js';
import { kindOf } from './arguments.js';
import { changeLines } from './contract-changes.js';
import { withConnectionOptions, withJsonApi, type ConnectionFlags } from './connection.js';
import { askAbout } from './json-api.js';

type Flags = ConnectionFlags & { json?: boolean; limit?: string; to?: string };

interface Page extends EntityRef {
  name: string;
  items: Version[];
  wsdlVersions?: (ContractVersion & { user: string })[];
  nextCursor?: string;
}

const USUAL_LIMIT = 20;

function subjectIn([word = '', second]: string[]): [kinds: EntityKind[], key: string] {
  const kind = kindOf(word, ENTITY_KINDS);
  if (second === undefined && (kind || word === '')) throw new UsageError('Give a key. The find command lists them.');
  if (!kind && second !== undefined) {
    throw new UsageError(`Name business, service, binding or tModel, not ${quote(word)}.`);
  }
  const key = keyIn(second ?? word);
  // A refusal and not wrong usage, so that it ends as `get` does.
  if (key === undefined) {
    throw new UddiError('E_invalidKeyPassed', `${quote(second ?? word)} is not a key. The find command lists them.`);
  }
  return [kind ? [kind] : /^uuid:/i.test(key) ? ['tModel'] : ENTITY_KINDS, key];
}

function numberIn(flag: string, given: string, least: number): number {
  const number = parseVersion(given);
  if (number !== undefined && number >= least) return number;
  throw new UsageError(`${flag} takes a whole number from ${least}, not ${quote(given)}.`);
}

function readPage(api: Destination, kinds: EntityKind[], key: string, limit: number, cursor?: string): Promise<Page> {
  return askAbout<Page>(api, kinds, key, {
    method: 'GET',
    action: 'history',
    query: { limit: String(Math.min(limit, 100)), cursor },
    isReply: (reply): reply is Properties & Page => Array.isArray(reply.items),
  });
}

function linesOfDifference({ kind, name, action, fields }: Difference): string[] {
  const lines = fields.map(({ field, before, after }) => {
    if (before !== undefined && after !== undefined) return `      ${field}: ${before} -> ${after}`;
    return `    ${before === undefined ? '+' : '-'} ${field}: ${before ?? after ?? ''}`;
  });
  return [`  ${kind} ${quote(name)} ${action}`, ...lines];
}

function shown(time: string): string {
  return `${time.slice(0, 19).replace('T', ' ')} UTC`;
}

function linesOf(version: Version): string[] {
  const { time, user, route, call, action } = version;
  return [
    '',
    `Version ${version.version}: ${action} ${shown(time)} by ${user} (${route}, ${call})`,
    ...version.changes.flatMap(linesOfDifference),
    ...(version.unchanged ? ['  Saved again with no change.'] : []),
    ...(version.erased ? ['  Details have been purged.'] : []),
    ...(version.truncated ? ['  It changed more than is listed.'] : []),
  ];
}

async function history(connection: () => Promise<Destination>, args: string[], flags: Flags): Promise<void> {
  const [kinds, key] = subjectIn(args);
  const limit = flags.limit === undefined ? USUAL_LIMIT : numberIn('--limit', flags.limit, 1);
  const api = await connection();
  const all = await readPage(api, kinds, key, limit);
  while (all.nextCursor !== undefined && all.items.length < limit) {
    const { items, nextCursor } = await readPage(api, [all.kind], key, limit - all.items.length, all.nextCursor);
    Object.assign(all, { items: [...all.items, ...items], nextCursor });
  }
  const lines = [
    `History of the ${all.kind} ${quote(all.name)} (${all.key})`,
    ...(all.wsdlVersions ?? [])
      .slice(0, limit)
      .flatMap(({ version, time, user, changes }) => [
        '',
        `WSDL version ${version}: stored ${shown(time)} by ${user}`,
        ...changeLines(changes),
      ]),
    ...all.items.flatMap(linesOf),
    ...(all.items.length === 0 ? ['No change is kept.'] : []),
    ...(all.nextCursor === undefined ? [] : ['', 'There are older versions. Raise --limit to see them.']),
  ];
  console.log(flags.json ? json(all) : lines.map(printable).join('\n'));
}

async function undo(connection: () => Promise<Destination>, args: string[], flags: Flags): Promise<void> {
  const [kinds, key] = subjectIn(args);
  const to = flags.to === undefined ? undefined : String(numberIn('--to', flags.to, 0));
  const api = await connection();
  // Trying each kind with the undo itself would leave refusals in the audit trail.
  const kind = kinds.length === 1 ? kinds : [(await readPage(api, kinds, key, 1)).kind];
  const undone = await askAbout<Undone>(api, kind, key, {
    method: 'POST',
    action: 'undo',
    query: { to },
    isReply: (reply): reply is Properties & Undone => Array.isArray(reply.notes),
  });
  const { name, outcome, version, notes } = undone;
  const result =
    version === undefined
      ? 'is already as it was then.'
      : `is ${outcome}. This is version ${version}, which can be undone too.`;
  const lines = [`The ${undone.kind} ${quote(name)} (${undone.key}) ${result}`, ...notes];
  console.log(flags.json ? json(undone) : lines.map(printable).join('\n'));
}

function aboutOne(command: Command, work: typeof history): Command {
  command
    .usage('[options] [business|service|binding|tModel] <key>')
    .argument('[kind]', 'may be left out')
    .argument('[key]', 'in its v2 or v3 spelling; the entity may have been deleted')
    .option('--json', 'print JSON');
  return withConnectionOptions(command).action((_kind: unknown, _key: unknown, flags: Flags) =>
    withJsonApi(flags, (connection) => work(connection, command.args, flags)),
  );
}

export function historyCommand(): Command {
  const command = new Command('history')
    .description('Show what has changed in an entity of yours, newest first.')
    .option('--limit <count>', `the most versions to show (default ${USUAL_LIMIT})`);
  return aboutOne(command, history);
}

export function undoCommand(): Command {
  const command = new Command('undo')
    .description('Take back the last change to an entity of yours, a delete too.')
    .option('--to <version>', 'go back to a version that history lists; 0 is what there was before them all');
  return aboutOne(command, undo);
}
