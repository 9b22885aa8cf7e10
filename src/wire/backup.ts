/** The backup file: gzipped lines of JSON. Rows stay text from database to database, so no number or time is rounded. */
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { badRequest, codeOf, messageOf, type UddiError } from '../model/errors.js';

export const BACKUP_PATH = '/uddi/admin/backup';
export const BACKUP_TYPE = 'application/gzip';

const FORMAT = 'uddi-registry backup';
/** Rises when a table or column is added or changes. Every earlier version stays readable. */
const VERSION = 1;
const LONGEST_LINE = 128 * 2 ** 20;
const NEWLINE = 0x0a;

const HEADER = z.object({ format: z.literal(FORMAT), version: z.number(), takenAt: z.string(), rows: z.number() });
const MARKER = z.union([z.tuple([z.literal('table'), z.string(), z.array(z.string())]), z.tuple([z.literal('end')])]);

export type BackupHeader = z.infer<typeof HEADER>;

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
  yield '["end"]\n';
}

export function damaged(why: string): UddiError {
  return badRequest(`The file is not a whole backup: ${why}.`);
}

function parsed<T>(shape: z.ZodType<T>, line: string): T | undefined {
  try {
    return shape.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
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
  const header = parsed(HEADER, line);
  if (!header) throw damaged('it does not start like one');
  if (header.version <= VERSION) return header;
  throw badRequest(
    `The backup has format version ${header.version}, and this release reads up to ${VERSION}. Upgrade it.`,
  );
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
        const marker = parsed(MARKER, line);
        if (!marker || ended) throw damaged('a line is neither a row nor the start of a table');
        ended = marker[0] === 'end';
        section = marker[0] === 'table' ? { table: marker[1], columns: marker[2] } : undefined;
      }
    }
    await flush();
  }
  if (!header || !ended) throw damaged('its end is missing');
  if (count !== header.rows) throw damaged(`it has ${count} rows and should have ${header.rows}`);
  return header;
}
