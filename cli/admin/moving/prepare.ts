/** What `-import` and `-importFrom` do. */
import { randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { Findings } from '../../../src/admin/import/findings.js';
import { quote } from '../../../src/model/errors.js';
import { displayUrl } from '../../../src/soap/http.js';
import type { StreamOptions } from '../../../src/wire/admin/import.js';
import type { Mended } from '../../../src/wire/repair.js';
import type { Arguments } from '../arguments.js';
import { connect, type Connection } from '../copy/connect.js';
import { Copy } from '../copy/copy.js';
import type { Login } from '../copy/logins.js';
import { Documents } from './documents.js';
import { FILE_FLAGS, SIDE_FLAGS, SWITCHES } from './flags.js';
import { fileInput, folderInputs, ownersInput, type Parts } from './inputs.js';
import { reportOf, runImport } from './run.js';
import type { Output, Task } from '../option.js';
import { withProgress } from '../progress.js';
import { askSecret, type Session } from '../session.js';

const MOST_QUIRKS = 100;
const SOURCE_TIMEOUT_MS = 120_000;

function sideOf(args: Arguments, flag: string): boolean {
  const value = args.required(flag);
  if (!/^(true|false)$/i.test(value)) throw args.misuse(`${flag} takes true or false, not ${quote(value)}.`);
  return value.toLowerCase() === 'true';
}

function switchesOf(args: Arguments): StreamOptions {
  const [overwrite, voidSignatures, noValidation, keepOwners, dryRun] = SWITCHES.map(
    (one) => args.has(one) || undefined,
  );
  if (voidSignatures && !overwrite) throw args.misuse('-voidSignatures goes with -overwrite only.');
  return { overwrite, voidSignatures, noValidation, keepOwners, dryRun };
}

function ownersOf(args: Arguments): Parts {
  const path = args.value('-owners');
  return new Map(path === undefined ? [] : [['owners', ownersInput(path)]]);
}

export function prepareImport(args: Arguments): Task {
  const [given, second] = FILE_FLAGS.filter(([flag]) => args.has(flag));
  const folder = given ? undefined : args.words.shift();
  if ((!given && folder === undefined) || second) {
    throw args.misuse('-import takes exactly one of -businesses, -tmodels and -assertions, or else a folder.');
  }
  if (args.has('-s') && args.has('-m')) throw args.misuse('-s and -m exclude each other.');
  const [flag, kind] = given ?? [];
  if (kind !== 'assertion' && SIDE_FLAGS.some((side) => args.has(side))) {
    throw args.misuse(`${SIDE_FLAGS.join(' and ')} go with -assertions only.`);
  }
  const [fromSide, toSide] = kind === 'assertion' ? SIDE_FLAGS.map((side) => sideOf(args, side)) : [];
  const whole = folder === undefined ? undefined : true;
  const options = {
    kind,
    fromSide,
    toSide,
    partial: args.has('-m'),
    resume: whole,
    keepValues: whole,
    ...switchesOf(args),
  };
  const withOwners = args.has('-keepOwners') || args.has('-owners');
  const { parts = [], warnings = [] } = folder === undefined ? {} : folderInputs(folder, { withOwners });
  const inputs = new Map([...parts, ...ownersOf(args)]);
  const file = flag === undefined ? undefined : fileInput(args.required(flag));
  return async (session) =>
    reportOf(await runImport(session, options, inputs, new Findings(), file), options, warnings);
}

function httpUrl(args: Arguments, url: string): string {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return url;
  throw args.misuse(`${quote(displayUrl(url))} is not an http or https URL.`);
}

async function loginOf(given: string): Promise<Login> {
  const [, userID = '', typed] = /^([^:]*)(?::(.*))?$/s.exec(given) ?? [];
  const whenNoTerminal = `Give the password of ${userID} at the source, as -sourceLogin USER:PASSWORD.`;
  return { userID, cred: typed ?? (await askSecret(`Password of ${userID} at the source:`, whenNoTerminal)) };
}

/** It has no name, and so outlives no process. */
async function scratchFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `uddi-copy-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await rm(path);
  return file;
}

/** All is fetched first and then imported at once, so a run that is cut off leaves nothing behind. */
async function copyFrom(
  session: Session,
  connection: Connection,
  given: StreamOptions,
  parts: Parts,
  quirks: Map<string, string>,
): Promise<Output> {
  const { source, url, told, warnings } = connection;
  const documents = new Documents(source.version, scratchFile);
  try {
    const copy = new Copy(source, documents);
    await withProgress('Reading', (report) => copy.run(told, report));
    for (const [part, file] of await documents.finish()) {
      parts.set(part, {
        bytes: (await file.stat()).size,
        read: () => file.createReadStream({ start: 0, autoClose: false }),
      });
    }
    const options = { ...given, partial: true, resume: true, keepValues: source.version === 3 };
    const { outcome, findings } = await runImport(session, options, parts, new Findings(false));
    const { kinds: imported, unchanged = 0 } = outcome;
    const counts = `tModels: ${imported?.tModel ?? 0}, businesses: ${imported?.business ?? 0}, relationships: ${imported?.assertion ?? 0}`;
    const summary = [
      `${given.dryRun ? 'Nothing is changed. A run would copy' : 'Copied'} from ${displayUrl(url)} (${counts}).`,
      `It was asked in UDDI v${source.version}.`,
      ...(unchanged > 0 ? [`Found ${unchanged} here already.`] : []),
    ].join(' ');
    const missed = [...source.missed, ...copy.relationships.missed];
    const output = reportOf(
      { outcome: { ...outcome, summary }, findings },
      options,
      [...warnings, ...quirks.values()],
      missed,
    );
    return { ...output, data: { ...output.data, version: source.version, imported, missed } };
  } finally {
    await documents.close();
  }
}

export function prepareImportFrom(args: Arguments): Task {
  const url = httpUrl(args, args.next('INQUIRY_URL'));
  const [publishingUrl, securityUrl] = ['-publishingUrl', '-securityUrl'].map((flag) => {
    const named = args.value(flag);
    if (named !== undefined && !args.has('-sourceLogin')) throw args.misuse(`${flag} goes with -sourceLogin only.`);
    return named === undefined ? undefined : httpUrl(args, named);
  });
  const [options, parts] = [switchesOf(args), ownersOf(args)];

  return async (session) => {
    const trusted = (await session.destination()).tls?.ca;
    const to = { url, tls: trusted ? { ca: [...rootCertificates, trusted].flat() } : {}, timeoutMs: SOURCE_TIMEOUT_MS };
    // A registry makes the same mistake in every reply, so each sort is said once.
    const quirks = new Map<string, string>();
    const mended: Mended = ({ problem, detail }) => {
      if (quirks.has(problem) || quirks.size === MOST_QUIRKS) return;
      quirks.set(problem, `In the source's replies: ${problem}${detail && `, such as ${detail}`}.`);
    };
    const logins: Login[] = [];
    for (const login of args.values('-sourceLogin')) logins.push(await loginOf(login));
    const connection = await connect({ to, logins, publishingUrl, securityUrl, onlyV2: args.has('-v2') }, mended);
    return copyFrom(session, connection, options, parts, quirks);
  };
}
