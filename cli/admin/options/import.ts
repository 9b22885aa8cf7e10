import { rootCertificates } from 'node:tls';
import { quote } from '../../../src/model/errors.js';
import { displayUrl } from '../../../src/soap/http.js';
import { import_file, type ImportFailure, type ImportKind } from '../../../src/wire/admin/import.js';
import { UsageError } from '../../exit.js';
import { printable } from '../../terminal.js';
import type { Arguments } from '../arguments.js';
import { Copy } from '../copy/copy.js';
import { Source } from '../copy/source.js';
import type { AdminOption, Output } from '../option.js';
import { withProgress } from '../progress.js';
import type { Session } from '../session.js';

const FILE_FLAGS: [flag: string, kind: ImportKind][] = [
  ['-businesses', 'business'],
  ['-tmodels', 'tModel'],
  ['-assertions', 'assertion'],
];
const SIDE_FLAGS = ['-fromBusinessCheck', '-toBusinessCheck'];
/** What fits into a request to the admin endpoint, as base64. */
const LARGEST_FILE_MB = 47;
const SOURCE_TIMEOUT_MS = 120_000;

function sideOf(args: Arguments, flag: string): boolean {
  const value = args.required(flag);
  if (!/^(true|false)$/i.test(value)) throw args.misuse(`${flag} takes true or false, not ${quote(value)}.`);
  return value.toLowerCase() === 'true';
}

function textOf(summary: string, failures: ImportFailure[], missed: string[] = []): string {
  const refused = failures.map(({ subject, code, reason }) => `Not imported: ${subject}: ${code}: ${reason}`);
  return [summary, ...refused, ...missed].map(printable).join('\n');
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
  const file = args.file(args.required(flag));
  if (file.length > LARGEST_FILE_MB * 2 ** 20) {
    throw new UsageError(`The file is larger than ${LARGEST_FILE_MB} MB. Split it, or use -importFrom.`);
  }
  const request = { kind, file, fromSide, toSide, partial: args.has('-m'), overwrite: args.has('-overwrite') };
  return async (session) => {
    const data = await session.call(import_file, request);
    return {
      text: textOf(data.summary, data.failures),
      data,
      warnings: data.warnings,
      failed: data.failures.length > 0,
    };
  };
}

async function importFrom(session: Session, url: string, overwrite: boolean): Promise<Output> {
  const trusted = (await session.destination()).tls?.ca;
  const tls = trusted ? { ca: [...rootCertificates, trusted].flat() } : {};
  const source = new Source({ url, tls, timeoutMs: SOURCE_TIMEOUT_MS });
  const copy = new Copy(source, session, overwrite);
  await withProgress('Copying', (report) => copy.run(report));
  const { imported, failures } = copy;
  const { missed } = source;
  const warnings = [...new Set(copy.warnings)];
  const counts = `tModels: ${imported.tModel}, businesses: ${imported.business}, relationships: ${imported.assertion}`;
  return {
    text: textOf(`Copied from ${displayUrl(url)} (${counts}).`, failures, missed),
    data: { imported, failures, missed, warnings },
    warnings,
    failed: failures.length + missed.length > 0,
  };
}

export const IMPORT_OPTIONS: AdminOption[] = [
  {
    name: '-import',
    usage:
      '[-s | -m] [-overwrite] {-businesses FILE | -tmodels FILE | -assertions FILE -fromBusinessCheck BOOL -toBusinessCheck BOOL}',
    summary: 'Stores the entities of a file under their own keys: all or nothing, or with -m all that succeed.',
    example: '-m -businesses businesses.xml',
    flags: [...FILE_FLAGS.map(([flag]) => flag), ...SIDE_FLAGS],
    switches: ['-s', '-m', '-overwrite'],
    prepare: prepareImport,
  },
  {
    name: '-importFrom',
    usage: 'INQUIRY_URL [-overwrite]',
    summary: 'Copies the tModels, businesses and completed relationships of a live UDDI v2 registry, keys kept.',
    example: 'http://old.example.com/uddi/inquiry',
    switches: ['-overwrite'],
    prepare(args) {
      const url = args.next('INQUIRY_URL');
      if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
        throw args.misuse(`${quote(displayUrl(url))} is not an http or https URL.`);
      }
      return (session) => importFrom(session, url, args.has('-overwrite'));
    },
  },
];
