/** The one place where bytes become text. What could be read in two ways is refused, so nothing is stored garbled. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { badRequest, quote, type UddiError } from '../model/errors.js';
import { parseXml, type XmlElement } from './xml.js';

const SIGNATURES: [start: number[], encoding: string][] = [
  [[0xef, 0xbb, 0xbf], 'UTF-8'],
  [[0xff, 0xfe, 0, 0], 'UTF-32LE'],
  [[0, 0, 0xfe, 0xff], 'UTF-32BE'],
  [[0xff, 0xfe], 'UTF-16LE'],
  [[0xfe, 0xff], 'UTF-16BE'],
];

/** Zip, as in .xlsx and .ods, the container of .xls, and gzip. */
const ARCHIVES = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
  [0x1f, 0x8b],
];

const UTF_8 = /^utf-?8$/i;
const WIDE = /^(utf-?(16|32)|ucs-?[24]|unicode$)/i;
const ONE_BYTE = /^(iso[-_]?8859|latin|(windows|cp)-?125|(us-?)?ascii)/i;
const DECLARATION = /^(?:\s|<!--(?:[^-]|-[^-])*-->)*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']/;

/** What UTF-8 looks like when it is read as Windows-1252: Ã© for é, and â€™ for an apostrophe. */
const MISREAD_UTF_8 = /[ÂÃ][^\0-\x7fÀ-ÿ]|â€/;
/** And what other code pages look like: Cyrillic, Greek and Asian words, then DOS and Mac letters, then Polish ones. */
const MISREAD_CODE_PAGE = /\ufffd|[À-ÿ]{4}|[^\0-\x7f]{5}|[a-z][‚ƒ„ˆŠŒŽŸ]|[a-z][³¹¿£¥][a-z]/;

/** A Western letter, punctuation, a word in another script, an emoji, or an Eastern letter within a word. */
const PLAINLY_UTF_8 = /[\xa0-\xff\u2000-\u20ff\u2122]|[^\0-\x7f]{2}|[a-z][^\0-\x7f\u0700-\u07ff]|[\u0100-\u021b][a-z]/;
/** What an accented capital and a symbol turn into, as CAFFÈ® does, when Windows-1252 is read as UTF-8. */
const ACCIDENTAL_UTF_8 = /(?<=[A-Z]{2})[\u0180-\u07ff](?![A-Za-z])/g;

function startsWith(bytes: Buffer, start: number[]): boolean {
  return start.every((byte, index) => bytes[index] === byte);
}

export function countBreaks(text: string): number {
  let breaks = 0;
  for (const pattern = /\r\n?|\n/g; pattern.test(text);) breaks++;
  return breaks;
}

function undecodable(text: string, index: number, fault: string, firstLine = 1): UddiError {
  return badRequest(`Line ${firstLine + countBreaks(text.slice(0, index))} ${fault}.`);
}

const cutOff = (label: string): string => `ends inside a ${label} character. It is cut off, or mixes encodings`;
const invalidIn = (label: string): string =>
  `holds bytes that are not valid ${label}. Save it as UTF-8, or name its real encoding`;

function refuseArchive(bytes: Buffer, advice: string): void {
  if (ARCHIVES.some((start) => startsWith(bytes, start))) {
    throw badRequest(`This is a workbook or an archive, not text. ${advice}.`);
  }
}

/** The encoding that a byte order mark names, or that the zero bytes of unmarked UTF-16 give away. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const signature = SIGNATURES.find(([start]) => startsWith(bytes, start));
  if (signature) return signature[1];
  if (bytes[0] !== 0 && bytes[1] === 0) return 'UTF-16LE';
  return bytes[0] === 0 && bytes[1] !== 0 ? 'UTF-16BE' : undefined;
}

function decoderFor(label: string): ReturnType<typeof iconv.getDecoder> {
  // Files labelled Latin-1 are written by Windows too, and differ only where Latin-1 has control codes.
  const encoding = /^(iso[-_]?8859[-_]?1|latin-?1)$/i.test(label) ? 'windows-1252' : label;
  // iconv-lite also knows these three, which are not character encodings.
  if (/^(base64|hex|binary)$/i.test(label.replace(/[\W_]/g, '')) || !iconv.encodingExists(encoding)) {
    throw badRequest(`The character encoding ${quote(label)} is not known.`);
  }
  return iconv.getDecoder(encoding);
}

export function decodeAs(bytes: Buffer, label: string): string {
  if (UTF_8.test(label) && isUtf8(bytes)) return bytes.toString('utf8').replace(/^\ufeff+/, '');
  const decoder = decoderFor(label);
  const text = (decoder.write(bytes) + (decoder.end() ?? '')).replace(/^\ufeff+/, '');
  if (WIDE.test(label)) {
    if (bytes.length % 2 === 0) return text;
    throw undecodable(text, text.length, cutOff(label));
  }
  const bad = text.indexOf('\ufffd');
  if (bad < 0) return text;
  throw undecodable(text, bad, invalidIn(label));
}

/**
 * Editors save as UTF-8 and leave the declaration, and old HTTP libraries say ISO-8859-1 about anything. But other
 * text can be valid UTF-8 by accident, so a label gives way only to what no such accident yields.
 */
function isPlainlyUtf8(bytes: Buffer): boolean {
  return isUtf8(bytes) && PLAINLY_UTF_8.test(bytes.toString('utf8'));
}

/** A byte order mark outranks the HTTP charset, which outranks the XML declaration. */
export function decodeXml(bytes: Buffer, httpCharset?: string): string {
  refuseArchive(bytes, 'Give the XML itself');
  const marked = markedEncoding(bytes);
  if (marked !== undefined) return decodeAs(bytes, marked);
  const declared = DECLARATION.exec(bytes.toString('latin1', 0, 4096))?.[1];
  // These bytes are not UTF-16 whatever they say: .NET declares it on strings that it then saves as UTF-8.
  const labels = [httpCharset, declared].filter((label) => label && !WIDE.test(label));
  // Many HTTP libraries say utf-8 about any file that they are handed.
  const label = labels.find((one = '') => !UTF_8.test(one) || isUtf8(bytes)) ?? 'UTF-8';
  const declaresUtf8 = UTF_8.test(declared ?? '') && isUtf8(bytes);
  return decodeAs(bytes, ONE_BYTE.test(label) && (declaresUtf8 || isPlainlyUtf8(bytes)) ? 'UTF-8' : label);
}

/** Cuts again so that no UTF-8 character lies across two chunks. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? bytes.length : Math.max(0, bytes.length - 3) + lead;
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield rest;
}

/** Gives a file's bytes from its start, each time that it is called. The first chunk holds 4 KB, or the whole file. */
export type Chunks = () => AsyncIterable<Buffer>;

async function encodingOfFile(chunks: Chunks): Promise<string> {
  let label: string | undefined;
  let plainly = false;
  let before = '';
  for await (const bytes of wholeCharacters(chunks())) {
    if (label === undefined) {
      refuseArchive(bytes, 'Give the XML itself');
      const marked = markedEncoding(bytes);
      if (marked !== undefined) return marked;
      label = DECLARATION.exec(bytes.toString('latin1', 0, 4096))?.[1];
      if (label === undefined || WIDE.test(label)) return 'UTF-8';
    }
    if (!ONE_BYTE.test(label) || !isUtf8(bytes)) return label;
    const text = before + bytes.toString('utf8');
    plainly ||= PLAINLY_UTF_8.test(text);
    before = text.slice(-1);
  }
  return plainly || label === undefined ? 'UTF-8' : label;
}

/** What `decodeXml` gives, a stretch at a time, for a file of any size. */
export async function* decodeXmlFile(chunks: Chunks): AsyncGenerator<string> {
  const label = await encodingOfFile(chunks);
  const decoder = decoderFor(label);
  const [utf8, wide] = [UTF_8.test(label), WIDE.test(label)];
  let [line, size, last] = [1, 0, ''];
  const passed = (decoded: string, valid: boolean): string => {
    const text = last === '' ? decoded.replace(/^\ufeff+/, '') : decoded;
    if (last === '\r' && text.startsWith('\n')) line--;
    const bad = valid ? -1 : text.indexOf('\ufffd');
    if (bad >= 0) throw undecodable(text, bad, invalidIn(label), line);
    line += countBreaks(text);
    last = text.at(-1) ?? last;
    return text;
  };
  for await (const bytes of utf8 ? wholeCharacters(chunks()) : chunks()) {
    size += bytes.length;
    yield utf8 ? passed(bytes.toString('utf8'), isUtf8(bytes)) : passed(decoder.write(bytes), wide);
  }
  if (wide && size % 2 !== 0) throw undecodable('', 0, cutOff(label), line);
  yield passed(decoder.end() ?? '', wide);
}

function unlessAccidental(text: string): string {
  const doubtful = text.search(ACCIDENTAL_UTF_8);
  if (doubtful < 0 || /[^\0-\x7f]/.test(text.replace(ACCIDENTAL_UTF_8, ''))) return text;
  throw undecodable(text, doubtful, 'could be UTF-8 or Windows-1252. Save the file as UTF-8 with a byte order mark');
}

/** Reads a text file, which declares no encoding. One that is not Unicode is taken for what Windows saves. */
export function decodeText(bytes: Buffer): string {
  refuseArchive(bytes, 'Save it as CSV');
  const marked = markedEncoding(bytes);
  if (marked !== undefined) return decodeAs(bytes, marked);
  if (isUtf8(bytes)) return unlessAccidental(bytes.toString('utf8'));
  const text = iconv.decode(bytes, 'windows-1252');
  const mixed = text.search(MISREAD_UTF_8);
  if (mixed >= 0) {
    const asUtf8 = bytes.toString('utf8');
    throw undecodable(
      asUtf8,
      asUtf8.indexOf('\ufffd'),
      'is not UTF-8, though other text in the file is. Save all of it as UTF-8',
    );
  }
  const foreign = text.search(MISREAD_CODE_PAGE);
  if (foreign < 0) return text;
  throw undecodable(text, foreign, 'is neither UTF-8 nor Windows-1252 text. Save the file as UTF-8');
}

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*["']?([^\s;"']+)/i.exec(contentType ?? '')?.[1];
}

/** Reads a request, a reply or a file. */
export function readXml(bytes: Buffer, httpCharset?: string): XmlElement {
  return parseXml(decodeXml(bytes, httpCharset));
}
