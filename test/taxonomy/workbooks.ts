/** Writes small .xlsx workbooks, with shared strings as Excel has them. */
import { crc32, deflateRawSync } from 'node:zlib';

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function numbers(...fields: [bytes: number, value: number][]) {
  return Buffer.concat(
    fields.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/** `claimed` is the unpacked size that each part claims, in place of its real one. */
export function zipOf(parts: Record<string, string | Buffer>, claimed?: number) {
  const [entries, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries(parts)) {
    const packed = deflateRawSync(content, { level: 1 });
    const size = claimed ?? Buffer.byteLength(content);
    // prettier-ignore
    const shared = numbers([2, 20], [2, 0], [2, 8], [4, 0], [4, crc32(content)], [4, packed.length], [4, size], [2, name.length], [2, 0]);
    const entry = Buffer.concat([Buffer.from('PK\x03\x04'), shared, Buffer.from(name), packed]);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), shared, Buffer.alloc(10), numbers([4, offset]), Buffer.from(name));
    entries.push(entry);
    offset += entry.length;
  }
  const listing = Buffer.concat(directory);
  const end = numbers([4, 0], [2, entries.length], [2, entries.length], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...entries, listing, Buffer.from('PK\x05\x06'), end]);
}

/** A list of strings is a cell of several runs, such as a title and its raised footnote mark. */
type Cell = string | string[] | number | Date | null;

export function partsOf(rows: Cell[][], { sheets = ['Codes'], format = 'General' } = {}) {
  const strings: string[] = [];
  const cellOf = (cell: Cell, place: string) => {
    if (cell === null) return '';
    if (cell instanceof Date) return `<c r="${place}" s="1"><v>${cell.getTime() / 86_400_000 + 25_569}</v></c>`;
    if (typeof cell === 'number') return `<c r="${place}"><v>${cell.toPrecision(17)}</v></c>`;
    const runs = [cell].flat().map((text) => `<r><t xml:space="preserve">${text.replaceAll('&', '&amp;')}</t></r>`);
    return `<c r="${place}" t="s"><v>${strings.push(`<si>${runs.join('')}</si>`) - 1}</v></c>`;
  };
  const data = rows.map((cells, index) => {
    const written = cells.map((cell, column) => cellOf(cell, `${String.fromCharCode(65 + column)}${index + 1}`));
    return `<row r="${index + 1}">${written.join('')}</row>`;
  });
  const related = [
    ...sheets.map((_, index) => ['worksheet', `worksheets/sheet${index}`]),
    ['sharedStrings'],
    ['styles'],
  ].map(
    ([type, target = type], index) => `<Relationship Id="r${index}" Type="${OFFICE}/${type}" Target="${target}.xml"/>`,
  );
  const listed = sheets.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`);
  const sheetOf = (content: string) => `<worksheet ${MAIN}><sheetData>${content}</sheetData></worksheet>`;
  return {
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${OFFICE}"><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${related.join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings.join('')}</sst>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts><numFmt numFmtId="164" formatCode="${format}"/></numFmts><cellXfs><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      sheets.map((_, index) => [`xl/worksheets/sheet${index}.xml`, sheetOf(index === 0 ? data.join('') : '')]),
    ),
  };
}

export const workbookOf = (...given: Parameters<typeof partsOf>) => zipOf(partsOf(...given));
