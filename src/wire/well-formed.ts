/** The rules of XML that fast-xml-parser leaves unchecked, and this registry's own: no DOCTYPE, and bounded depth. */
import { badRequest, quote, UddiError } from '../model/errors.js';

export const DEEPEST_NESTING = 64;

const S = '[ \\t\\n]';
/** XML 1.0's NameStartChar. The letters beyond U+FFFF are given by their surrogates, whose pairing is checked first. */
const LETTER =
  'A-Za-z_\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c-\\u200d\\u2070-\\u218f' +
  '\\u2c00-\\u2fef\\udc00-\\udfff\\u3001-\\udb7f\\uf900-\\ufdcf\\ufdf0-\\ufffd';
const PART = `[${LETTER}][\\u0300-\\u036f\\-.0-9\\u00b7\\u203f\\u2040${LETTER}]{0,255}`;
const NAME = `${PART}(?::${PART})?`;
const START_TAG = new RegExp(`<(${NAME})`, 'y');
const ATTRIBUTE = new RegExp(`${S}+(${NAME})${S}*=${S}*(?:"[^<"]*"|'[^<']*')`, 'y');
const TAG_END = new RegExp(`${S}*(/?)>`, 'y');
const END_TAG = new RegExp(`</(${NAME})${S}*>`, 'y');
/** fast-xml-parser refuses three names, and takes two of XML's letters for white space. */
const MISREAD = /^(?:_(?=_proto__$)|c(?=onstructor$)|p(?=rototype$))|[\u1680\ufeff]/g;
const NOT_A_CHARACTER = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
/** A stretch of text that does not end between CR and LF. */
const SLICE = /.{1,4096}\n?/gs;
const REFERENCE = /&(?:#x([0-9a-fA-F]+);|#([0-9]+);|(\w{1,32});)?/g;
const UNFINISHED_REFERENCE = /^&[^;]*$/;
const LONE_AMPERSAND = 'an ampersand must be written as &amp;';
const MOST_ATTRIBUTES = 256;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

export function malformed(reason: string, line: number): UddiError {
  return badRequest(`The XML is malformed at line ${line}: ${reason}.`);
}

/** Whether XML can carry this text at all. */
export function isXmlText(text: string): boolean {
  return !NOT_A_CHARACTER.test(text);
}

/** Takes far less memory than `replace` when there are millions of matches. */
export function replaceEvery(text: string, pattern: RegExp, replacement: string): string {
  if (!pattern.test(text)) return text;
  return text.replace(SLICE, (slice) => slice.split(pattern).join(replacement));
}

/** A fault in an attribute is not quoted, since the value may be a password. */
export function resolveReferences(text: string, line: number, attribute?: string): string {
  if (!text.includes('&')) return text;
  const parts: string[] = [];
  let copied = 0;
  // Not `replace`, which holds every match at once.
  for (const { 0: all, 1: hex, 2: decimal, 3: name, index } of text.matchAll(REFERENCE)) {
    if (all === '&') throw malformed(LONE_AMPERSAND, line);
    const code = hex === undefined ? Number(decimal) : parseInt(hex, 16);
    const character = name === undefined ? code <= 0x10ffff && String.fromCodePoint(code) : ENTITIES.get(name);
    if (!character || !isXmlText(character)) {
      const what = attribute === undefined ? quote(all) : `a reference in the attribute ${attribute}`;
      throw malformed(`${what} names no character that XML allows`, line);
    }
    parts.push(text.slice(copied, index) + character);
    copied = index + all.length;
  }
  return parts.join('') + text.slice(copied);
}

/** Undoes the escapes in a name of `Checked.root`. No name can hold a percent sign of its own. */
export function unescapeName(name: string): string {
  return name.includes('%') ? name.replace(/%(\d+);/g, (_all, code) => String.fromCharCode(Number(code))) : name;
}

/** Stands for a text. No document can hold this character. */
const SET_ASIDE = '\0';

export interface Checked {
  /** The root element alone, without comments, processing instructions, texts and the values of attributes. */
  root: string;
  /** The line of each start tag, in document order. */
  lines: number[];
  /** The texts and values, in document order. fast-xml-parser would spend some 40 bytes on each of their characters. */
  texts: string[];
}

class Scanner {
  readonly pieces: string[] = [];
  readonly lines: number[] = [];
  readonly texts: string[] = [];
  private readonly open: string[] = [];
  private at = 0;
  private pieceStart = 0;
  private line = 1;
  private nodes = 0;
  private nextBreak: number;

  constructor(
    private readonly source: string,
    private readonly mostNodes: number,
  ) {
    this.nextBreak = source.indexOf('\n');
  }

  scan(): void {
    const { source } = this;
    const illegal = NOT_A_CHARACTER.exec(source);
    if (illegal) {
      this.at = illegal.index;
      this.fail(
        `the character U+${illegal[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')} is not allowed`,
      );
    }
    while (this.at < source.length) {
      if (source[this.at] !== '<') this.text();
      else if (source[this.at + 1] === '/') this.endTag();
      else if (source[this.at + 1] === '?') this.omit('<?', '?>', 'a processing instruction');
      else if (source[this.at + 1] !== '!') this.startTag();
      else if (source.startsWith('<!--', this.at)) this.omit('<!--', '-->', 'a comment');
      else if (source.startsWith('<![CDATA[', this.at) && this.open.length > 0) {
        this.skipPast('<![CDATA[', ']]>', 'a CDATA section');
      } else if (source.startsWith('<!DOCTYPE', this.at)) this.fail('a DOCTYPE is not allowed');
      else this.fail('"<!" starts neither a comment nor a CDATA section');
    }
    if (this.open.length > 0) this.fail(`the document ends inside <${this.open.at(-1) ?? ''}>`);
    if (this.lines.length === 0) this.fail('there is no root element');
  }

  private text(): void {
    const next = this.source.indexOf('<', this.at);
    const text = this.source.slice(this.at, next < 0 ? undefined : next);
    if (this.open.length === 0 && /[^ \t\n]/.test(text)) this.fail('there is text outside the root element');
    if (text.includes(']]>')) this.fail('"]]>" must be written as ]]&gt;');
    // Otherwise, leaving a comment out could join the halves of a reference.
    if (text.includes('&') && UNFINISHED_REFERENCE.test(text.slice(text.lastIndexOf('&')))) this.fail(LONE_AMPERSAND);
    if (this.open.length > 0) {
      this.setAside(this.at, this.at + text.length);
      this.pieces.push(SET_ASIDE);
    }
    this.at += text.length;
  }

  private setAside(start: number, end: number): void {
    this.pieces.push(this.source.slice(this.pieceStart, start));
    this.texts.push(this.source.slice(start, end));
    this.pieceStart = end;
  }

  private startTag(): void {
    const line = this.currentLine();
    if (this.open.length === 0) {
      if (this.lines.length > 0) this.fail('there is a second root element');
      this.pieceStart = this.at;
    }
    const name = this.takeName(START_TAG) ?? this.fail('"<" must start a tag, or be written as &lt;');
    if (this.open.length === DEEPEST_NESTING) this.fail(`elements are nested deeper than ${DEEPEST_NESTING} levels`);
    const attributes: string[] = [];
    for (let attribute; (attribute = this.takeName(ATTRIBUTE)) !== undefined;) {
      if (attributes.includes(attribute)) this.fail(`<${name}> has the attribute ${attribute} twice`);
      if (attributes.push(attribute) > MOST_ATTRIBUTES) this.fail(`<${name}> has too many attributes`);
      const end = this.at - 1;
      this.setAside(this.source.lastIndexOf(this.source.charAt(end), end - 1) + 1, end);
    }
    const slash = this.take(TAG_END) ?? this.fail(`<${name}> has a malformed attribute or is not closed`);
    this.count(1 + attributes.length);
    this.lines.push(line);
    if (slash === '') this.open.push(name);
    else if (this.open.length === 0) this.endPiece();
  }

  private endTag(): void {
    const name = this.takeName(END_TAG) ?? this.fail('an end tag is malformed');
    const expected = this.open.pop() ?? this.fail(`</${name}> closes nothing`);
    if (name !== expected) this.fail(`<${expected}> is closed by </${name}>`);
    if (this.open.length === 0) this.endPiece();
  }

  private omit(start: string, end: string, what: string): void {
    if (this.open.length > 0) this.endPiece();
    this.skipPast(start, end, what);
    this.pieceStart = this.at;
  }

  private skipPast(start: string, end: string, what: string): void {
    const found = this.source.indexOf(end, this.at + start.length);
    if (found < 0) this.fail(`${what} is not closed`);
    this.at = found + end.length;
    this.count(1);
  }

  /** A node takes far more memory than the few bytes that can spell it. */
  private count(nodes: number): void {
    this.nodes += nodes;
    if (this.nodes <= this.mostNodes) return;
    throw new UddiError('E_messageTooLarge', `The message has more than ${this.mostNodes} elements and attributes.`);
  }

  private endPiece(): void {
    this.pieces.push(this.source.slice(this.pieceStart, this.at));
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (match) this.at = pattern.lastIndex;
    return match?.[1];
  }

  private takeName(pattern: RegExp): string | undefined {
    const from = this.at;
    const name = this.take(pattern);
    if (name === undefined || name.search(MISREAD) < 0) return name;
    const start = this.source.indexOf(name, from);
    const escaped = name.replace(MISREAD, (letter) => `%${letter.charCodeAt(0)};`);
    this.pieces.push(this.source.slice(this.pieceStart, start), escaped);
    this.pieceStart = start + name.length;
    return name;
  }

  private currentLine(): number {
    while (this.nextBreak >= 0 && this.nextBreak < this.at) {
      this.line++;
      this.nextBreak = this.source.indexOf('\n', this.nextBreak + 1);
    }
    return this.line;
  }

  private fail(reason: string): never {
    throw malformed(reason, this.currentLine());
  }
}

export function checkWellFormed(source: string, mostNodes = Infinity): Checked {
  const scanner = new Scanner(replaceEvery(source, /\r\n?/, '\n'), mostNodes);
  scanner.scan();
  return { root: scanner.pieces.join(''), lines: scanner.lines, texts: scanner.texts };
}
