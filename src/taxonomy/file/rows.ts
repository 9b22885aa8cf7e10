/** Text to rows of cells, whichever separator it uses. */
import { CsvError, parse } from 'csv-parse/sync';
import { badRequest, type UddiError } from '../../model/errors.js';
import { isXmlText } from '../../wire/well-formed.js';
import { separatorOf, wordsFor } from './separator.js';

export interface Row {
  line: number;
  /** Trimmed, and not all empty. */
  cells: string[];
  /** A blank row follows it. */
  setApart: boolean;
  /** The cells that a workbook holds as dates. */
  dates?: string[];
}

export interface Sheet {
  /** What kind of file it is, in words. */
  source: string;
  rows: Row[];
  /** The lines of the comments among the rows. */
  comments: number[];
}

const BELOW_HEADINGS = 40;
const MOST_COLUMNS = 1000;

export function faultAt(line: number, predicate: string): UddiError {
  return badRequest(`Line ${line} ${predicate}.`);
}

function breaksIn(cells: string[]): number {
  return cells.reduce((sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 0);
}

function unclosedQuote(line: number): UddiError {
  return faultAt(line, 'opens a quotation mark that it does not close. Inside a quoted cell, write the mark twice');
}

function recordsOf(text: string, delimiter: string): string[][] {
  // With nothing to unquote, this is several times faster.
  if (!text.includes('"')) return text.split('\n').map((line) => line.split(delimiter));
  const options = { delimiter, record_delimiter: '\n', ltrim: true, relax_quotes: true, relax_column_count: true };
  const first = (count: number): string[][] => (count > 0 ? parse(text, { ...options, to: count }) : []);
  // The parser builds an error for each record that is not as wide as the first, so a title would slow it fourfold.
  let lead: string | undefined;
  try {
    lead = `${delimiter.repeat((first(BELOW_HEADINGS).at(-1)?.length ?? 1) - 1)}\n`;
    return parse(lead + text, options).slice(1);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // It names the line where it gave up, and the fault is where that record began.
    const whole = first(Number(error.records) - (lead === undefined ? 0 : 1));
    throw unclosedQuote(1 + whole.length + breaksIn(whole.flat()));
  }
}

/** The parser would leave the quotes on a cell that is padded behind them, and on Excel's ="007". */
function withPlainQuotes(text: string, separator: string): string {
  const padded = new RegExp(`(?<=^|[${separator}]) *=?("[^"\\n]*(?:""[^"\\n]*)*") *(?=$|[${separator}])`, 'gm');
  return /" |="/.test(text) ? text.replace(padded, '$1') : text;
}

/** A cell may span lines, but one that holds the start of another row has swallowed it. */
function swallowsRow(cell: string, separator: string): boolean {
  const [first = '', ...others] = cell.split('\n');
  // In prose, a space follows a comma or a semicolon.
  const splits = (line: string): boolean =>
    line
      .split(separator)
      .slice(1)
      .some((rest) => !/[,;]/.test(separator) || !rest.startsWith(' '));
  const startsLikeRow = (line: string): boolean => line.slice(0, line.indexOf(separator)).split(' ').length <= 4;
  return others.some((line) => splits(line) && startsLikeRow(line) && (splits(first) || !line.endsWith(separator)));
}

/** Text copied from a page brings marks that nobody sees, and nobody could then type the code. */
export function trimmed(cell: string): string {
  const isBlank = (at: number): boolean => /[\s\u200b\u200e\u200f\u2060]/.test(cell.charAt(at));
  let [start, end] = [0, cell.length];
  while (isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return cell.slice(start, end);
}

/** The line that Markdown and psql draw under a header. */
function isRule(record: string[]): boolean {
  return record.some((cell) => cell.includes('---')) && record.every((cell) => /^[-+: ]*$/.test(cell));
}

function isComment(record: string[], separator: string): boolean {
  const [first = '', second] = record;
  if (separator === '#') return /^#( |$)/.test(record.join('#').trim());
  return first.trim().startsWith('# ') || (first.trim() === '#' && second === undefined);
}

export function sheetOfText(source: string): Sheet {
  // DOS ends a file with Ctrl-Z.
  const unified = source.replace(/\r\n?/g, '\n').slice(0, source.endsWith('\x1a') ? -1 : undefined);
  if (/^\s*<(\?xml|!doctype|html)/i.test(unified)) {
    throw faultAt(1, 'starts an XML or HTML document. A value-set file has lines of value|description|parent');
  }
  if (/^\s*(\[\s*[{["]|\{\s*")/.test(unified)) {
    throw faultAt(1, 'starts a JSON document. A value-set file has lines of value|description|parent');
  }
  // Excel's way to name the separator.
  const named = /^"?sep=([|\t;,:#~])"?\n/i.exec(unified);
  const text = named ? unified.slice(named[0].length - 1) : unified;
  const separator = named?.[1] ?? separatorOf(text);

  const rows: Row[] = [];
  const comments: number[] = [];
  let line = 1;
  for (const record of recordsOf(withPlainQuotes(text, separator), separator)) {
    if (record.some((cell) => cell.includes('\n') && swallowsRow(cell, separator))) throw unclosedQuote(line);
    if (!record.every(isXmlText)) throw faultAt(line, 'holds a control character');
    const cells = record.map(trimmed);
    const previous = rows.at(-1);
    if (cells.findLastIndex(Boolean) >= MOST_COLUMNS) throw faultAt(line, `has more than ${MOST_COLUMNS} cells`);
    if (isComment(record, separator) || isRule(record)) comments.push(line);
    else if (cells.some(Boolean)) rows.push({ line, cells, setApart: false });
    else if (previous) previous.setApart = true;
    line += 1 + breaksIn(record);
  }
  const kind = rows.some(({ cells }) => cells.length > 1) ? `separated by ${wordsFor(separator)}` : 'with no separator';
  return { source: `text ${kind}`, rows, comments };
}
