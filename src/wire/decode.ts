/** The one place where bytes become text. Nothing is guessed silently, so nothing is stored garbled. */
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { badRequest, quote } from '../model/errors.js';
import { parseXml, type XmlElement } from './xml.js';

const SIGNATURES: [start: number[], encoding: string][] = [
  [[0xef, 0xbb, 0xbf], 'utf-8'],
  [[0xff, 0xfe, 0, 0], 'utf-32le'],
  [[0, 0, 0xfe, 0xff], 'utf-32be'],
  [[0xff, 0xfe], 'utf-16le'],
  [[0xfe, 0xff], 'utf-16be'],
];

/** Zip, as in .xlsx and .ods, and the container of .xls. */
const WORKBOOKS = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
];

function startsWith(bytes: Buffer, start: number[]): boolean {
  return start.every((byte, index) => bytes[index] === byte);
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}

/** The encoding that a byte order mark names, or that the zero bytes of unmarked UTF-16 give away. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const signature = SIGNATURES.find(([start]) => startsWith(bytes, start));
  if (signature) return signature[1];
  if (bytes[0] !== 0 && bytes[1] === 0) return 'utf-16le';
  return bytes[0] === 0 && bytes[1] !== 0 ? 'utf-16be' : undefined;
}

function declaredEncoding(bytes: Buffer): string | undefined {
  return /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)["']/.exec(bytes.toString('latin1', 0, 512))?.[1];
}

export function decodeAs(bytes: Buffer, label: string): string {
  if (/^utf-?8$/i.test(label) && isUtf8(bytes)) return bytes.toString('utf8').replace(/^\ufeff/, '');
  // Files labelled Latin-1 are written by Windows too, and differ only where Latin-1 has control codes.
  const encoding = /^(iso[-_]?8859[-_]?1|latin-?1)$/i.test(label) ? 'windows-1252' : label;
  if (/^(base64|hex|binary)$/i.test(label) || !iconv.encodingExists(encoding)) {
    throw badRequest(`The character encoding ${quote(label)} is not known.`);
  }
  const text = iconv.decode(bytes, encoding);
  const undecodable = text.indexOf('\ufffd');
  if (undecodable < 0 || /^utf-?(16|32)/i.test(label)) return text;
  throw badRequest(
    `Line ${lineAt(text, undecodable)} holds bytes that are not valid ${label}. Save it as UTF-8, or name its real encoding.`,
  );
}

/** A byte order mark outranks the HTTP charset, which outranks the XML declaration. */
export function decodeXml(bytes: Buffer, httpCharset?: string): string {
  const marked = markedEncoding(bytes);
  if (marked !== undefined) return decodeAs(bytes, marked);
  // These bytes are not UTF-16 whatever they say: .NET declares it on strings that it then saves as UTF-8.
  const labels = [httpCharset, declaredEncoding(bytes)].filter((label) => label && !/^utf-?(16|32)/i.test(label));
  // Many HTTP libraries say utf-8 about any file that they are handed.
  const believable = labels.find((label = '') => !/^utf-?8$/i.test(label) || isUtf8(bytes));
  return decodeAs(bytes, believable ?? 'UTF-8');
}

/** In text read as Windows-1252: what only UTF-8, or another code page, would have put there. */
const NOT_WESTERN = [/\ufffd/, /[ÂÃ][^\0-\x7fÀ-ÿ]|â€/, /[À-ÿ]{4}/, /[a-z][‚ƒ„ˆŠŒŽŸ]|[a-z][³¹¿£¥][a-z]/];

/** Reads a text file, which declares no encoding. One that is not Unicode is taken for what Windows saves. */
export function decodeText(bytes: Buffer): string {
  if (WORKBOOKS.some((start) => startsWith(bytes, start))) {
    throw badRequest('The file is a workbook or an archive, not text. Save it as CSV.');
  }
  const encoding = markedEncoding(bytes) ?? (isUtf8(bytes) ? 'UTF-8' : undefined);
  if (encoding !== undefined) return decodeAs(bytes, encoding);
  const text = iconv.decode(bytes, 'windows-1252');
  const doubtful = text.search(new RegExp(NOT_WESTERN.map(({ source }) => source).join('|')));
  if (doubtful < 0) return text;
  throw badRequest(
    `Line ${lineAt(text, doubtful)} is not Windows-1252 text, and the file as a whole is not UTF-8. Save it as UTF-8.`,
  );
}

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*["']?([^\s;"']+)/i.exec(contentType ?? '')?.[1];
}

/** Reads a request, a reply or a file. */
export function readXml(bytes: Buffer, httpCharset?: string): XmlElement {
  return parseXml(decodeXml(bytes, httpCharset));
}
