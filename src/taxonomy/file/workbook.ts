/** The first sheet of an .xlsx workbook to rows of cells. */
import { promisify } from 'node:util';
import { inflateRaw } from 'node:zlib';
import { badRequest, messageOf, quote, type UddiError } from '../../model/errors.js';
import { isXmlText } from '../../wire/well-formed.js';
import { parseXml } from '../../wire/xml.js';
import { faultAt, trimmed, type Row, type Sheet } from './rows.js';

const ZIP_ENTRY = Buffer.from('PK\x03\x04');
const HEADER_BYTES = 30;
const ZIP64 = 0xffffffff;
const MOST_UNPACKED = 200 * 2 ** 20;
const MOST_PARTS = 2000;
const MOST_ROWS = 2 ** 20;
const MOST_COLUMNS = 1000;
const MOST_CELLS = 10_000_000;
const ROW_OR_CELL = /<(?:\w+:)?(?:row|c)\s[^<>]*?\br\s*=\s*["']([A-Z]*)(\d+)["'][^<>]*>/g;

export function isWorkbook(bytes: Buffer): boolean {
  return bytes.subarray(0, ZIP_ENTRY.length).equals(ZIP_ENTRY) && bytes.includes('xl/workbook');
}

function tooLarge(how: string): UddiError {
  return badRequest(`The workbook ${how}. Save the sheet with the list as CSV.`);
}

function unreadable(error: unknown): UddiError {
  return badRequest(`The workbook cannot be read: ${quote(messageOf(error))}. Save it again as .xlsx, or as CSV.`);
}

async function inflate(packed: Buffer, room: number): Promise<Buffer | undefined> {
  try {
    return await promisify(inflateRaw)(packed, { maxOutputLength: Math.max(1, room), chunkSize: 2 ** 18 });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw unreadable(error);
  }
}

/** The library has no limits, so each XML part that it could find is unpacked here first, whatever size it claims. */
async function* partsOf(zip: Buffer): AsyncGenerator<[name: string, xml: string]> {
  let [room, count] = [MOST_UNPACKED, 0];
  for (let at = 0, next; at >= 0 && at + HEADER_BYTES < zip.length; at = next) {
    next = zip.indexOf(ZIP_ENTRY, at + 1);
    if (++count > MOST_PARTS) throw tooLarge(`has more than ${MOST_PARTS} parts`);
    const nameEnd = at + HEADER_BYTES + zip.readUInt16LE(at + 26);
    const name = zip.toString('latin1', at + HEADER_BYTES, nameEnd);
    if (!/\.xml(\.rels)?$/.test(name)) continue;
    const [start, claimed] = [nameEnd + zip.readUInt16LE(at + 28), zip.readUInt32LE(at + 22)];
    const isStored = zip.readUInt16LE(at + 8) === 0;
    const part = isStored ? zip.subarray(start, next < 0 ? undefined : next) : await inflate(zip.subarray(start), room);
    room -= Math.max(part?.length ?? Infinity, claimed === ZIP64 ? 0 : claimed);
    if (!part || room < 0) throw tooLarge(`unpacks to more than ${MOST_UNPACKED / 2 ** 20} MB`);
    yield [name, part.toString('utf8', 0, isStored && claimed > 0 ? claimed : undefined)];
  }
}

/** The library fills in every cell up to the furthest one. */
function checkExtent(xml: string): void {
  let [rows, columns] = [0, 0];
  for (const [tag, letters = '', number] of xml.matchAll(ROW_OR_CELL)) {
    if (Number(number) > MOST_ROWS) throw tooLarge(`has more than ${MOST_ROWS} rows`);
    if (letters === '' || tag.endsWith('/>')) continue;
    rows = Math.max(rows, Number(number));
    columns = Math.max(
      columns,
      Buffer.from(letters).reduce((sum, letter) => sum * 26 + letter - 64, 0),
    );
  }
  if (columns > MOST_COLUMNS) throw tooLarge(`has a sheet with more than ${MOST_COLUMNS} columns`);
  if (rows * columns > MOST_CELLS) throw tooLarge(`has a sheet that spans more than ${MOST_CELLS} cells`);
}

function sheetNamesIn(xml: string): string[] {
  const sheets = parseXml(xml.replace(/^\ufeff/, '')).children.find(({ name }) => name === 'sheets');
  return sheets?.children.map(({ attributes }) => attributes.get('name') ?? '') ?? [];
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? 'date' : cell.toISOString().slice(0, 10);
  // Excel shows 15 digits, and stores 1.1 as 1.1000000000000001.
  if (typeof cell === 'number') {
    return Math.abs(cell) < 1e15 ? String(Number(cell.toPrecision(15))) : cell.toExponential(5).toUpperCase();
  }
  if (typeof cell === 'boolean') return String(cell).toUpperCase();
  return typeof cell === 'string' ? trimmed(cell.replace(/\r\n?/g, '\n')) : '';
}

export async function sheetOfWorkbook(bytes: Buffer, notices: string[]): Promise<Sheet> {
  let names: string[] = [];
  for await (const [name, xml] of partsOf(bytes)) {
    if (name.endsWith('xl/workbook.xml')) names = sheetNamesIn(xml);
    else if (!name.endsWith('styles.xml')) checkExtent(xml);
    else if (/formatCode="00+"/.test(xml)) {
      notices.push(
        'The workbook can show numbers with leading zeros that it does not store, and those are not read. If codes have them, save the sheet as CSV.',
      );
    }
  }
  const { readSheet } = await import('read-excel-file/node');
  const data = await readSheet(bytes).catch((error: unknown) => Promise.reject(unreadable(error)));

  const rows: Row[] = [];
  for (const [index, record] of data.entries()) {
    const cells = record.map(textOf);
    if (!cells.every(isXmlText)) throw faultAt(index + 1, 'holds a control character');
    const dates = cells.filter((_, column) => record[column] instanceof Date);
    const previous = rows.at(-1);
    if (cells.some(Boolean)) rows.push({ line: index + 1, cells, setApart: false, ...(dates.length > 0 && { dates }) });
    else if (previous) previous.setApart = true;
  }
  const [first = '', ...others] = names;
  if (others.length > 0) {
    notices.push(
      `Only the first of the ${names.length} sheets is read. If the list is in another, move that to the front.`,
    );
  }
  return { source: `the sheet ${quote(first)} of a workbook`, rows, comments: [] };
}
