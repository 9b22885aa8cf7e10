/**
 * Reads a long document as a series of short ones. It is cut between the children of its lists, and each piece gets
 * the start tags that were open. Only the cutting is done here: the parser still judges every piece.
 */
import { UddiError } from '../model/errors.js';
import { countBreaks } from './decode.js';
import { DEEPEST_NESTING, malformed } from './well-formed.js';
import { parseXml, type XmlElement } from './xml.js';

export interface Piece {
  root: XmlElement;
  /** The last child of the list was too large, and is given as its start tag alone. */
  emptied?: boolean;
}

export interface Cutting {
  /** Whether the children of the innermost of these elements may be parted. They are local names, root first. */
  isList(path: string[]): boolean;
  /** In characters. */
  largestChild: number;
}

interface Open {
  name: string;
  tag: string;
  isList: boolean;
}

const PIECE = 64 * 1024;
export const MOST_NODES = 400_000;
const MARKUP =
  /<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>|(\/?)([^\s<>/!?]+)(?=[\s/>])[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,999}>)/sy;
const MAY_HOLD_MARKUP = /<(?:!--|!\[CDATA\[|\?)/y;

function shiftLines(xml: XmlElement, by: number): XmlElement {
  xml.line += by;
  for (const child of xml.children) shiftLines(child, by);
  return xml;
}

class Cutter {
  private readonly open: Open[] = [];
  /** The text that is in no piece yet, the line where it starts, and the start tags that were open there. */
  private text = '';
  private line = 1;
  private reopened = '';
  private at = 0;
  /** The child of a list that is open now. Once it is too large, its text is thrown away as it comes. */
  private child: { start: number; depth: number; skipped?: boolean } | undefined;

  constructor(private readonly cutting: Cutting) {}

  *take(more: string): Generator<Piece> {
    this.text += more;
    for (;;) {
      const start = this.text.indexOf('<', this.at);
      this.at = MARKUP.lastIndex = MAY_HOLD_MARKUP.lastIndex = start < 0 ? this.text.length : start;
      const match = MARKUP.exec(this.text);
      if (!match) break;
      const [tag, slash, name] = match;
      this.at += tag.length;
      if (name === undefined) continue;
      if (slash === '') this.enter(name, tag, start);
      if (slash === '' && !tag.endsWith('/>')) continue;
      if (this.open.pop()?.name !== name) this.fail(`</${name}> closes no such element`);
      if (this.child?.depth !== this.open.length) continue;
      if (this.child.skipped) this.drop(this.at);
      else if (this.at >= PIECE) yield { root: this.cut(this.at, this.open) };
      this.child = undefined;
    }
    if (!MAY_HOLD_MARKUP.test(this.text) && this.text.includes('<', this.at + 1)) this.fail('a tag is malformed');
    yield* this.bound();
  }

  end(): Piece {
    if (this.child?.skipped) this.fail('the document ends too soon');
    return { root: this.parse(this.text) };
  }

  private enter(name: string, tag: string, start: number): void {
    const { open } = this;
    if (open.length === DEEPEST_NESTING) this.fail('elements are nested too deeply');
    const path = this.child ? undefined : [...open.map((one) => one.name), name];
    const isList = !!path && this.cutting.isList(path.map((one) => one.slice(one.indexOf(':') + 1)));
    if (!this.child && open.at(-1)?.isList) this.child = { start, depth: open.length };
    open.push({ name, tag, isList });
  }

  private *bound(): Generator<Piece> {
    const { child, open } = this;
    const { largestChild } = this.cutting;
    if (child && !child.skipped && this.text.length - child.start > largestChild) {
      const path = open.slice(0, child.depth + 1);
      yield { root: this.cut(child.start + (path.at(-1)?.tag.length ?? 0), path), emptied: true };
      this.reopen(path.slice(0, -1));
      child.skipped = true;
    }
    // A line break may be two characters.
    if (child?.skipped) this.drop(this.text[this.at - 1] === '\r' ? this.at - 1 : this.at);
    if (this.reopened.length + this.text.length - (child?.skipped ? 0 : (child?.start ?? 0)) > largestChild + PIECE) {
      const what = !open[0] || open.some(({ isList }) => isList) ? 'One part of the file' : `<${open[0].name}>`;
      const limit = `${largestChild / 2 ** 20} MB`;
      throw new UddiError('E_messageTooLarge', `${what}, at line ${this.line} or after, is larger than ${limit}.`);
    }
  }

  private cut(end: number, open: Open[]): XmlElement {
    const endTags = open.map(({ name }) => `</${name}>`).reverse();
    const root = this.parse(this.text.slice(0, end) + endTags.join(''));
    this.drop(end);
    this.reopen(open);
    return root;
  }

  private reopen(open: Open[]): void {
    this.reopened = open.map(({ tag }) => tag.replace(/\r\n?|\n/g, ' ')).join('');
  }

  private drop(end: number): void {
    this.line += countBreaks(this.text.slice(0, end));
    this.text = this.text.slice(end);
    this.at -= end;
  }

  private parse(text: string): XmlElement {
    const before = this.line - 1;
    try {
      return shiftLines(parseXml(this.reopened + text, MOST_NODES), before);
    } catch (error) {
      if (!(error instanceof UddiError)) throw error;
      const crowded = `An element at line ${this.line} or after has over ${MOST_NODES} elements and attributes in it.`;
      const moved = error.message.replace(/(?<=at line )\d+/, (line) => String(Number(line) + before));
      throw new UddiError(error.code, error.code === 'E_messageTooLarge' ? crowded : moved);
    }
  }

  /** The parser has the better words, if the text is still there for it. */
  private fail(reason: string): never {
    if (!this.child?.skipped) this.parse(this.text);
    throw malformed(reason, this.line + countBreaks(this.text.slice(0, this.at)));
  }
}

export async function* readPieces(texts: AsyncIterable<string>, cutting: Cutting): AsyncGenerator<Piece> {
  const cutter = new Cutter(cutting);
  for await (const text of texts) yield* cutter.take(text);
  yield cutter.end();
}
