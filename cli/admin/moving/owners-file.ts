/** Reads who owns what: the properties file of jUDDI's migration tool, or a table of two columns. */
import { parseLines } from 'dot-properties';
import { badRequest, quote } from '../../../src/model/errors.js';
import { keyIn } from '../../../src/model/given-keys.js';
import { tryImportedKey } from '../../../src/model/v3-keys.js';
import { faultAt, sheetOfText, trimmed, type Row } from '../../../src/taxonomy/file/rows.js';
import { decodeText } from '../../../src/wire/decode.js';
import { writeAttribute, writeTag } from '../../../src/wire/xml-writer.js';

/** `of` is a key, or the name of an earlier owner. */
export interface Ownership {
  line: number;
  of: string;
  user: string;
}

/** jUDDI lists all its users under this name. */
const USER_LIST = 'usernames';
const OF_HEADING =
  /^(.*key|entity|(old|from|source|earlier)([ _-]?(owner|user|name|publisher))*|authori[sz]ed[ _-]?name)$/i;
const USER_HEADING = /^((new|to)[ _-]?)?(owner|user|publisher|account|authori[sz]ed)?([ _-]?(name|id))?$/i;

function isProperties(text: string): boolean {
  const lines = text.split(/[\r\n]+/).filter((line) => !/^\s*([#!]|$)/.test(line));
  const startsAPair = (line: string): boolean => /^[^,;|"=]+=/.test(line) && !/^sep=.$/i.test(line);
  return (
    lines.some((line) => line.includes('\\:') || line.startsWith(`${USER_LIST}=`)) ||
    lines.every((line) => startsAPair(line) && !/[,;|]/.test(line))
  );
}

function fromProperties(text: string): Ownership[] {
  let [line, counted] = [1, 0];
  return parseLines(text, true).flatMap((node) => {
    if (!('key' in node && 'value' in node)) return [];
    line += text.slice(counted, node.range[0]).split(/\r\n?|\n/).length - 1;
    [counted] = node.range;
    const [of = '', user = ''] = [node.key, node.value].map((one) => trimmed(String(one)));
    // Java ends a name at its first bare colon, which no key is meant to be ended at.
    const bare = /^(uddi|uuid|urn)$/i.test(of) ? /^(.*?)\s*=\s*([^=]*)$/.exec(user) : null;
    if (bare) return [{ line, of: `${of}:${bare[1] ?? ''}`, user: bare[2] ?? '' }];
    return of === USER_LIST ? [] : [{ line, of, user }];
  });
}

/** Which columns a row names, if it is a header. */
function columnsIn({ cells }: Row): [of: number, user: number] | undefined {
  const headings = cells.map((cell) => (keyIn(cell) === undefined ? cell : ''));
  const keyed = headings.findIndex((cell) => /key$/i.test(cell));
  const of = keyed >= 0 ? keyed : headings.findIndex((cell) => OF_HEADING.test(cell));
  const fitting = headings.flatMap((cell, at) =>
    at !== of && !/^(name|id|)$/i.test(cell) && USER_HEADING.test(cell) ? at : [],
  );
  const [user, other] = fitting;
  return of < 0 || user === undefined || other !== undefined ? undefined : [of, user];
}

function fromTable(text: string): Ownership[] {
  const { rows } = sheetOfText(text);
  const firstKey = rows.findIndex(({ cells }) => cells.some((cell) => keyIn(cell) !== undefined));
  const header = rows.slice(0, firstKey < 0 ? 10 : firstKey).findIndex((row) => columnsIn(row));
  const body = rows.slice(header + 1);
  const [of, user] = (rows[header] && columnsIn(rows[header])) ?? [0, 1];
  return body.map(({ line, cells }) => {
    if (header < 0 && (cells.slice(2).some(Boolean) || keyIn(cells[1] ?? '') !== undefined)) {
      throw faultAt(line, 'is not a key and then its owner. Head the two columns "key" and "owner"');
    }
    return { line, of: cells[of] ?? '', user: cells[user] ?? '' };
  });
}

export function readOwnersFile(bytes: Buffer): Ownership[] {
  const text = decodeText(bytes);
  const ownerships = isProperties(text) ? fromProperties(text) : fromTable(text);
  if (ownerships.length === 0) throw badRequest('The file names no owner.');
  const met = new Map<string, Ownership>();
  for (const ownership of ownerships) {
    const { line, of, user } = ownership;
    if (of === '') throw faultAt(line, `names no key for the owner ${quote(user)}`);
    if (user === '') throw faultAt(line, `names no owner for ${quote(of)}`);
    if (!/^\P{C}{1,255}$/u.test(user) || /\p{Cc}/u.test(of)) {
      throw faultAt(line, 'holds a control character, or a name of over 255 characters');
    }
    const id = tryImportedKey('business', of) ?? of;
    const earlier = met.get(id) ?? ownership;
    if (earlier.user !== user) {
      throw badRequest(
        `Line ${earlier.line} gives ${quote(of)} to ${quote(earlier.user)}, and line ${line} to ${quote(user)}.`,
      );
    }
    met.set(id, earlier);
  }
  return [...met.values()];
}

/** As the import takes them. */
export function ownersDocument(ownerships: Ownership[]): Buffer {
  const members = ownerships.map(({ of, user }) =>
    writeTag('owner', writeAttribute('of', of) + writeAttribute('user', user), ''),
  );
  return Buffer.from(writeTag('owners', '', members.join('')));
}
