/** Finds the members of an import file, a few at a time. */
import { badRequest, quote } from '../../model/errors.js';
import { strip } from '../../model/text.js';
import { bodyOf } from '../../soap/envelope.js';
import { FORMS } from '../../wire/admin/forms.js';
import { LISTS, MEMBERS, type ImportKind, type Part } from '../../wire/admin/parts.js';
import { decodeXmlFile, type Chunks } from '../../wire/decode.js';
import { readPieces } from '../../wire/pieces.js';
import { leftOut, type Repair } from '../../wire/repair.js';
import type { XmlElement } from '../../wire/xml.js';

export interface Found {
  xml: XmlElement;
  /** What was left out around it. */
  repairs: Repair[];
  /** Only its start tag is there. */
  tooLarge?: boolean;
}

export const LARGEST_MEMBER_MB = 8;

/** jUDDI's migration tool asks for no more of a kind. */
const JUDDIS_MOST = 200;
const ANY_LIST = Object.values(LISTS).flat();
/** These are about the reply, and not about what it holds. */
const STAMPS = ['generic', 'operator', 'truncated', 'authorizedName'];

const CUTTING = {
  isList: (path: string[]) => ANY_LIST.includes(path.join('/').replace(/^Envelope\/Body\//, '')),
  largestChild: LARGEST_MEMBER_MB * 2 ** 20,
};

/** What a list holds besides elements. */
function extrasOf({ name, attributes, text }: XmlElement): string[] {
  const odd = [...attributes].filter(([one]) => !STAMPS.includes(one) && !/}(\w*[sS]chemaLocation|type)$/.test(one));
  return [
    ...odd.map(([one, value]) => `The attribute ${one} of <${name}> is left out: ${quote(value)}`),
    ...(strip(text) === '' ? [] : [`Text in <${name}> is left out: ${quote(strip(text))}`]),
  ];
}

/** An extended entity may be followed by another registry's additions. */
function unwrap(extended: XmlElement, warn: (warning: string) => void): Found {
  const xml = extended.children.find(({ name }) => name === MEMBERS.business) ?? extended;
  const repairs: Repair[] = [];
  extrasOf(extended).forEach(warn);
  for (const other of extended.children) if (other !== xml) leftOut(other, (repair) => repairs.push(repair));
  return { xml, repairs };
}

function membersOf(xml: XmlElement, kind: Part['kind'], warn: (warning: string) => void): Found[] {
  if (xml.namespace !== '' && !FORMS.some(({ namespace }) => namespace === xml.namespace) && xml.name !== 'Fault') {
    throw badRequest(
      `<${xml.name}> is in the namespace ${quote(xml.namespace)}; only UDDI v3, v2 and v1 can be imported.`,
    );
  }
  if (xml.name === MEMBERS[kind]) return [{ xml, repairs: [] }];
  if (xml.name === 'businessEntityExt' && kind === 'business') return [unwrap(xml, warn)];
  if (!LISTS[kind].includes(xml.name)) {
    throw badRequest(`Line ${xml.line} has <${xml.name}>, where <${LISTS[kind][0]}> or <${MEMBERS[kind]}> should be.`);
  }
  extrasOf(xml).forEach(warn);
  if (/true|1/.test(xml.attributes.get('truncated') ?? '')) {
    warn('The file is marked truncated: its registry had more than it sent.');
  }
  return xml.children.filter(({ name }) => name !== 'authInfo').flatMap((child) => membersOf(child, kind, warn));
}

/** `warn` hears about the file as a whole, and may hear the same thing again. */
export async function* readDocument(
  chunks: Chunks,
  kind: Part['kind'],
  warn: (warning: string) => void,
  { mayBeEmpty = false } = {},
): AsyncGenerator<Found[]> {
  let count = 0;
  let fromJuddi = false;
  for await (const { root, emptied } of readPieces(decodeXmlFile(chunks), CUTTING)) {
    const message = root.name === 'Envelope' ? bodyOf(root) : root;
    const found = membersOf(message, kind, warn);
    fromJuddi = /^save[A-Z]/.test(message.name);
    if (emptied) {
      const last = found.at(-1);
      if (!last || last.xml !== message.children.at(-1)) {
        throw badRequest(`<${message.name}> has a part of over ${LARGEST_MEMBER_MB} MB that is no <${MEMBERS[kind]}>.`);
      }
      last.tooLarge = true;
    }
    // A message would otherwise count a member's place from the start of the piece.
    for (const { xml } of found) xml.parent = undefined;
    count += found.length;
    yield found;
  }
  if (fromJuddi && count === JUDDIS_MOST) {
    warn(
      `jUDDI's migration tool exports ${JUDDIS_MOST} of a kind at most, so its registry may have more. -importFrom gets all.`,
    );
  }
  if (count === 0 && !mayBeEmpty) throw badRequest(`The file holds no <${MEMBERS[kind]}>.`);
}

/** Names a member even when it cannot be read. */
export function describe(xml: XmlElement, kind: ImportKind): string {
  const short = (text = ''): string => text.trim().slice(0, 255);
  const textOf = (name: string): string | undefined => xml.children.find((child) => child.name === name)?.text;
  if (kind === 'assertion') return `assertion from ${short(textOf('fromKey'))} to ${short(textOf('toKey'))}`;
  return [kind, short(xml.attributes.get(`${kind}Key`)), quote(textOf('name')?.trim() ?? '')].filter(Boolean).join(' ');
}
