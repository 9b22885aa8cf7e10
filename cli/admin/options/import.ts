import { createReadStream, fstatSync, openSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { Findings, Tally } from '../../../src/admin/import/findings.js';
import type { PublisherAssertion } from '../../../src/model/entities.js';
import { messageOf, quote } from '../../../src/model/errors.js';
import { displayUrl } from '../../../src/soap/http.js';
import type { ImportKind, ImportOptions } from '../../../src/wire/admin/import.js';
import type { Mended } from '../../../src/wire/repair.js';
import { UsageError } from '../../exit.js';
import { printable } from '../../terminal.js';
import type { Arguments } from '../arguments.js';
import { Copy } from '../copy/copy.js';
import { completedAssertionsOf, publishingUrlBeside, type Login } from '../copy/owners.js';
import { Source } from '../copy/source.js';
import type { AdminOption, Output } from '../option.js';
import { withProgress } from '../progress.js';
import { askSecret, type Session } from '../session.js';
import { upload } from '../upload.js';

const FILE_FLAGS: [flag: string, kind: ImportKind][] = [
  ['-businesses', 'business'],
  ['-tmodels', 'tModel'],
  ['-assertions', 'assertion'],
];
const SIDE_FLAGS = ['-fromBusinessCheck', '-toBusinessCheck'];
/** The part of the progress bar that sending the file takes, beside the registry's thousand. */
const SENDING = 100;
const MOST_QUIRKS = 100;
const SOURCE_TIMEOUT_MS = 120_000;

function sideOf(args: Arguments, flag: string): boolean {
  const value = args.required(flag);
  if (!/^(true|false)$/i.test(value)) throw args.misuse(`${flag} takes true or false, not ${quote(value)}.`);
  return value.toLowerCase() === 'true';
}

function switchesOf(args: Arguments): Pick<ImportOptions, 'overwrite' | 'noValidation' | 'voidSignatures'> {
  const voidSignatures = args.has('-voidSignatures') || undefined;
  if (voidSignatures && !args.has('-overwrite')) throw args.misuse('-voidSignatures goes with -overwrite only.');
  return { overwrite: args.has('-overwrite'), noValidation: args.has('-noValidation'), voidSignatures };
}

/** It may be a pipe, so it is opened only once. */
function openFile(path: string): number {
  try {
    const fd = openSync(path, 'r');
    if (fstatSync(fd).isDirectory()) throw new Error('it is a folder');
    return fd;
  } catch (error) {
    throw new UsageError(`The file ${path} cannot be read (${messageOf(error)}).`);
  }
}

async function importFile(session: Session, options: ImportOptions, fd: number): Promise<Output> {
  await session.destination();
  const findings = new Findings();
  const outcome = await withProgress('Importing', async (report) => {
    const { size } = fstatSync(fd);
    const body = createReadStream('', { fd });
    let worked = 0;
    const sent = (): number => Math.min(1, body.bytesRead / (size || Infinity));
    const timer = setInterval(() => report(Math.round(SENDING * sent()) + worked, SENDING + 1000), 200);
    try {
      return await upload(session, options, body, (event) => {
        worked = event.progress ?? worked;
        findings.take(event);
      });
    } finally {
      clearInterval(timer);
      body.destroy();
    }
  });
  const { failures, repairs, unlisted } = findings.inFileOrder();
  const warnings = [...outcome.warnings, ...findings.warnings()];
  return {
    text: [outcome.summary, ...findings.refusals()].map(printable).join('\n'),
    data: { ...outcome, failures, repairs, unlisted, warnings },
    warnings,
    failed: failures.length > 0,
  };
}

function prepareImport(args: Arguments): (session: Session) => Promise<Output> {
  const [given, second] = FILE_FLAGS.filter(([flag]) => args.has(flag));
  if (!given || second) throw args.misuse('-import takes exactly one of -businesses, -tmodels and -assertions.');
  if (args.has('-s') && args.has('-m')) throw args.misuse('-s and -m exclude each other.');
  const [flag, kind] = given;
  if (kind !== 'assertion' && SIDE_FLAGS.some((side) => args.has(side))) {
    throw args.misuse(`${SIDE_FLAGS.join(' and ')} go with -assertions only.`);
  }
  const [fromSide, toSide] = kind === 'assertion' ? SIDE_FLAGS.map((side) => sideOf(args, side)) : [];
  const fd = openFile(args.required(flag));
  return (session) => importFile(session, { kind, fromSide, toSide, partial: args.has('-m'), ...switchesOf(args) }, fd);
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

function prepareImportFrom(args: Arguments): (session: Session) => Promise<Output> {
  const url = httpUrl(args, args.next('INQUIRY_URL'));
  const logins = args.values('-sourceLogin');
  const named = args.value('-publishingUrl');
  const publishingUrl = named === undefined ? (publishingUrlBeside(url) ?? '') : httpUrl(args, named);
  if (logins.length > 0 && publishingUrl === '') {
    throw args.misuse('-sourceLogin needs -publishingUrl for this source.');
  }
  if (logins.length === 0 && named !== undefined) throw args.misuse('-publishingUrl goes with -sourceLogin only.');

  return async (session) => {
    const trusted = (await session.destination()).tls?.ca;
    const reach = { tls: trusted ? { ca: [...rootCertificates, trusted].flat() } : {}, timeoutMs: SOURCE_TIMEOUT_MS };
    // A registry makes the same mistake in every reply, so each sort is said once.
    const quirks = new Map<string, string>();
    const mended: Mended = ({ problem, detail }) => {
      if (quirks.has(problem) || quirks.size === MOST_QUIRKS) return;
      quirks.set(problem, `In the source's replies: ${problem}${detail && `, such as ${detail}`}.`);
    };
    const told: PublisherAssertion[][] = [];
    for (const login of logins) {
      told.push(await completedAssertionsOf({ ...reach, url: publishingUrl }, await loginOf(login), mended));
    }
    const source = new Source({ ...reach, url }, mended);
    const copy = new Copy(source, session, switchesOf(args));
    await withProgress('Copying', (report) => copy.run(told.flat(), report));
    for (const quirk of quirks.values()) copy.warnings.add(quirk);
    return outputOfCopy(url, copy, [...source.missed, ...copy.relationships.missed]);
  };
}

function outputOfCopy(url: string, copy: Copy, missed: string[]): Output {
  const { imported, findings } = copy;
  const { failures, repairs, unlisted } = findings;
  const gaps = new Tally();
  for (const sentence of missed) gaps.add(sentence);
  const warnings = [...copy.warnings, ...findings.warnings()];
  const counts = `tModels: ${imported.tModel}, businesses: ${imported.business}, relationships: ${imported.assertion}`;
  const summary = `Copied from ${displayUrl(url)} (${counts}).`;
  return {
    text: [summary, ...findings.refusals(), ...gaps.lines()].map(printable).join('\n'),
    data: { imported, failures, missed, repairs, unlisted, warnings },
    warnings,
    failed: failures.length + missed.length > 0,
  };
}

export const IMPORT_OPTIONS: AdminOption[] = [
  {
    name: '-import',
    usage:
      '[-s | -m] [-overwrite [-voidSignatures]] [-noValidation] {-businesses FILE | -tmodels FILE | -assertions FILE -fromBusinessCheck BOOL -toBusinessCheck BOOL}',
    summary: 'Stores the entities of a file under their own keys: all or nothing, or with -m all that succeed.',
    example: '-m -businesses businesses.xml',
    flags: [...FILE_FLAGS.map(([flag]) => flag), ...SIDE_FLAGS],
    switches: ['-s', '-m', '-overwrite', '-voidSignatures', '-noValidation'],
    prepare: prepareImport,
  },
  {
    name: '-importFrom',
    usage:
      'INQUIRY_URL [-overwrite [-voidSignatures]] [-noValidation] [-sourceLogin USER[:PASSWORD]]... [-publishingUrl URL]',
    summary: 'Copies the tModels, businesses and completed relationships of a live UDDI v2 registry, keys kept.',
    example: 'http://old.example.com/uddi/inquiry',
    flags: ['-sourceLogin', '-publishingUrl'],
    switches: ['-overwrite', '-voidSignatures', '-noValidation'],
    prepare: prepareImportFrom,
  },
];
