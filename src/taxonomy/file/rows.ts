/** Text to rows of cells, whichever separator it uses. */
import { CsvError, parse } from 'csv-parse/sync';
import { badRequest, type UddiError } from '../../model/errors.js';
import { isXmlText } from '../../wire/well-formed.js';

export interface Row {
  line: number;
  /** Trimmed, and not all empty. */
  cells: string[];
  /** A blank row follows it. */
  setApart: boolean;
}

const SEPARATORS = ['|', '\t', ';', ','];
const SAMPLED_LINES = 200;
const COMMENT = /^#(\s|$)/;

export function faultAt(line: number, predicate: string): UddiError {
  return badRequest(`Line ${line} ${predicate}.`);
}

/** The one that the most lines hold, and hold twice. Of a comma and a semicolon that tie, the one behind the value. */
function separatorOf(text: string): string {
  const lines = text
    .replace(/(?<=^|[|\t;,] ?)"[^"]*(?:""[^"]*)*"(?=$| ?[|\t;,])/gm, 'quoted')
    .split('\n', SAMPLED_LINES)
    .filter((line) => line.trim() !== '' && !COMMENT.test(line));
  // The first line may be a title, with any punctuation.
  const sample = lines.length > 1 ? lines.slice(1) : lines;
  const scoreIn = (line: string, separator: string): number => {
    const cells = line.split(separator, 3);
    if (cells.length === 1) return 0;
    const leads = !/[|\t;,]/.test(cells[0] ?? '');
    return 2 * cells.length + (leads || separator === '|' ? 1 : 0);
  };
  const scores = SEPARATORS.map((separator) => sample.reduce((sum, line) => sum + scoreIn(line, separator), 0));
  return SEPARATORS[scores.indexOf(Math.max(...scores))] ?? '|';
}

function breaksIn(cells: string[]): number {
  return cells.reduce((sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 0);
}

function unclosedQuote(line: number): UddiError {
  return faultAt(line, 'opens a quotation mark that it does not close. Inside a quoted cell, write the mark twice');
}

function recordsOf(text: string, delimiter: string): string[][] {
  const options = { delimiter, record_delimiter: '\n', ltrim: true, relax_quotes: true, relax_column_count: true };
  try {
    return parse(text, options);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser names the line where it gave up, and the fault is where that record began.
    const whole = Number(error.records) > 0 ? parse(text, { ...options, to: Number(error.records) }) : [];
    throw unclosedQuote(1 + whole.length + breaksIn(whole.flat()));
  }
}

function cleaned(cell: string): string {
  // The parser leaves the quotes on a cell that is padded behind them, and on Excel's ="007".
  const quoted = /^"([^"]*)"\s+$|^="([^"]*)"\s*$/.exec(cell);
  return (quoted?.[1] ?? quoted?.[2] ?? cell).trim();
}

export function rowsOf(source: string): Row[] {
  // DOS ends a file with Ctrl-Z.
  const unified = source.replace(/\r\n?/g, '\n').slice(0, source.endsWith('\x1a') ? -1 : undefined);
  if (/^\s*<(\?xml|!doctype|html)/i.test(unified)) {
    throw faultAt(1, 'starts an XML or HTML document. A value-set file has lines of value|description|parent');
  }
  // Excel's way to name the separator.
  const named = /^"?sep=([^\n"\w ])"?\n/i.exec(unified);
  const text = named ? unified.slice(named[0].length - 1) : unified;
  const separator = named?.[1] ?? separatorOf(text);

  const rows: Row[] = [];
  let line = 1;
  for (const record of recordsOf(text, separator)) {
    // A cell may span lines, but one that holds the start of another row has swallowed it.
    if (record.some((cell) => cell.includes('\n') && swallowsRow(cell, separator))) throw unclosedQuote(line);
    if (!record.every(isXmlText)) throw faultAt(line, 'holds a control character');
    const cells = record.map(cleaned);
    const previous = rows.at(-1);
    if (cells.every((cell) => cell === '')) {
      if (previous) previous.setApart = true;
    } else if (!COMMENT.test(cells[0] ?? '')) rows.push({ line, cells, setApart: false });
    line += 1 + breaksIn(record);
  }
  return rows;
}

function swallowsRow(cell: string, separator: string): boolean {
  const [first = '', ...others] = cell.split('\n');
  // In prose, a space follows a comma or a semicolon.
  const splits = (line: string): boolean =>
    line
      .split(separator)
      .slice(1)
      .some((rest) => !/[,;]/.test(separator) || !rest.startsWith(' '));
  return others.some((line) => splits(line) && (splits(first) || !line.endsWith(separator)));
}
