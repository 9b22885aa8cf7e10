/** The backup file: gzipped lines of JSON. Rows stay text from database to database, so no number or time is rounded. */
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badRequest, codeOf, messageOf, quote, type UddiError } from '../model/errors.js';
import { VERSION_1_COLUMNS } from './backup-1.js';

export const BACKUP_PATH = '/uddi/admin/backup';
export const BACKUP_TYPE = 'application/gzip';

const FORMAT = 'uddi-registry backup';
/** Rises when a table or column is added or changes. Every earlier version stays readable. */
const VERSION = 2;
const LONGEST_LINE = 128 * 2 ** 20;
const END = '["end"]';
const NEWLINE = 0x0a;

export interface BackupHeader {
  version: number;
  takenAt: string;
  rows: number;
}

export interface Section {
  table: string;
  columns: string[];
}

/** Some rows of one table, each a JSON object. */
export interface RowBatch extends Section {
  rows: string[];
}

export async function* writeBackup(rows: number, batches: AsyncIterable<RowBatch>): AsyncGenerator<string> {
  yield `${JSON.stringify({ format: FORMAT, version: VERSION, takenAt: new Date().toISOString(), rows })}\n`;
  let table: string | undefined;
  for await (const batch of batches) {
    if (batch.table !== table) yield `${JSON.stringify(['table', batch.table, batch.columns])}\n`;
    table = batch.table;
    yield `${batch.rows.join('\n')}\n`;
  }
  yield `${END}\n`;
}

export function damaged(why: string): UddiError {
  return badRequest(`The file is not a whole backup: ${why}.`);
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** A column that is missing would get its default, and its content would be lost in silence. */
function checkVersion1({ table, columns }: Section): void {
  const expected = new Map<string, string[]>(Object.entries(VERSION_1_COLUMNS)).get(table);
  if (!expected) throw damaged(`format version 1 has no table ${quote(table)}`);
  const strange = columns.find((column) => !expected.includes(column));
  if (strange !== undefined) throw damaged(`the table ${table} has no column ${quote(strange)} in format version 1`);
  const missing = expected.find((column) => !columns.includes(column));
  if (missing !== undefined) throw damaged(`the table ${table} lacks its column ${missing}`);
}

function sectionOf(line: string): Section {
  const marker = parsed(line);
  const items: unknown[] = Array.isArray(marker) ? marker : [];
  const [word, table, columns] = items;
  if (word === 'table' && typeof table === 'string' && Array.isArray(columns)) {
    return { table, columns: columns.map(String) };
  }
  throw damaged('a line is neither a row nor the start of a table');
}

/** The lines, in runs. The checksum of gzip is verified before the last run is followed by the end. */
async function* linesOf(bytes: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  const source = Readable.from(bytes, { objectMode: false });
  const gunzip = createGunzip({ chunkSize: 2 ** 17 });
  const chunks: AsyncIterable<Buffer> = source.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  let pending: Buffer[] = [];
  try {
    for await (const chunk of chunks) {
      const end = chunk.lastIndexOf(NEWLINE);
      if (end >= 0) {
        yield Buffer.concat([...pending, chunk.subarray(0, end)])
          .toString()
          .split('\n');
        pending = [];
      }
      pending.push(chunk.subarray(end + 1));
      if (pending.reduce((sum, { length }) => sum + length, 0) > LONGEST_LINE) throw damaged('a line has no end');
    }
  } catch (error) {
    throw codeOf(error)?.startsWith('Z_') ? damaged(`it is cut off, damaged or not gzip (${messageOf(error)})`) : error;
  } finally {
    source.destroy();
  }
}

function headerOf(line: string): BackupHeader {
  const fields: Record<string, unknown> = Object.assign({}, parsed(line));
  const { format, version, takenAt, rows } = fields;
  if (format !== FORMAT || typeof version !== 'number') throw damaged('it does not start like one');
  if (version <= VERSION) return { version, takenAt: String(takenAt), rows: Number(rows) };
  throw badRequest(`The backup has format version ${version}, and this release reads up to ${VERSION}. Upgrade it.`);
}

/** Hands over the rows as they arrive. The file is known to be whole only once this resolves. */
export async function readBackup(
  bytes: AsyncIterable<Buffer>,
  take: (batch: RowBatch, header: BackupHeader) => unknown,
): Promise<BackupHeader> {
  let header: BackupHeader | undefined;
  let section: Section | undefined;
  let ended = false;
  let count = 0;
  const rows: string[] = [];

  async function flush(): Promise<void> {
    if (rows.length === 0) return;
    if (!section || !header) throw damaged('it has rows outside any table');
    count += rows.length;
    await take({ ...section, rows: rows.splice(0) }, header);
  }

  for await (const lines of linesOf(bytes)) {
    for (const line of lines) {
      if (!header) header = headerOf(line);
      else if (line.startsWith('{')) rows.push(line);
      else {
        await flush();
        if (ended) throw damaged('it goes on after its end');
        ended = line === END;
        section = ended ? undefined : sectionOf(line);
        if (section && header.version === 1) checkVersion1(section);
      }
    }
    await flush();
  }
  if (!header || !ended) throw damaged('its end is missing');
  if (count !== header.rows) throw damaged(`it has ${count} rows and should have ${header.rows}`);
  return header;
}
