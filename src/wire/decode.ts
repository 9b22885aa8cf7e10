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

/** The encoding that a byte order mark names, or that the zero bytes of unmarked UTF-16 give away. */
export function markedEncoding(bytes: Buffer): string | undefined {
  const signature = SIGNATURES.find(([start]) => start.every((byte, index) => bytes[index] === byte));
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
  const line = text.slice(0, undecodable).split('\n').length;
  throw badRequest(
    `Line ${line} holds bytes that are not valid ${label}. Save it as UTF-8, or name its real encoding.`,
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

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*["']?([^\s;"']+)/i.exec(contentType ?? '')?.[1];
}

/** Reads a request, a reply or a file. */
export function readXml(bytes: Buffer, httpCharset?: string): XmlElement {
  return parseXml(decodeXml(bytes, httpCharset));
}
