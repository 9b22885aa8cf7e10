/**
 * Holds an entity as its source wrote it against what the registry now answers. It works on the XML, so that it shares
 * no mistake with the readers. What a signature covers must be the same to the letter.
 */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import { GENERATED_USE_TYPE } from '../../model/discovery-url.js';
import { quote } from '../../model/errors.js';
import { keyIn, sameKey } from '../../model/given-keys.js';
import { collapse, strip } from '../../model/text.js';
import { tryImportedKey } from '../../model/v3-keys.js';
import { v3 } from '../../wire/v3/parts.js';
import type { XmlElement } from '../../wire/xml.js';

export interface Difference {
  /** Such as `businessEntity/name[2]/@xml:lang`. */
  path: string;
  /** What each side has there. */
  detail: string;
  signed: boolean;
}

/** These are about the registry, and not about the entity. */
const STAMPS = ['operator', 'authorizedName', 'generic'];
const SCHEMA_HINT = '{http://www.w3.org/2001/XMLSchema-instance}';
/** Where the source leaves these out, the registry spells out what that means. */
const IMPLIED = ['businessKey', 'serviceKey', 'tModelKey', 'xml:lang', 'deleted'];

const attributeOf = (xml: XmlElement | undefined, name: string): string => strip(xml?.attributes.get(name) ?? '');

function isRegistrysOwn(xml: XmlElement): boolean {
  if (xml.name === 'keyedReference') {
    return tryImportedKey('tModel', attributeOf(xml, 'tModelKey')) === CANONICAL.operators;
  }
  if (xml.name !== 'discoveryURL' || attributeOf(xml, 'useType') !== GENERATED_USE_TYPE) return false;
  return strip(xml.text)
    .toLowerCase()
    .endsWith(`businessKey=${attributeOf(xml.parent?.parent, 'businessKey')}`.toLowerCase());
}

function saysSomething(xml: XmlElement): boolean {
  if (isRegistrysOwn(xml)) return false;
  const attributed = [...xml.attributes].some(([name, value]) => name !== 'xml:lang' && value !== '');
  return attributed || strip(xml.text) !== '' || xml.children.some(saysSomething);
}

/** Its content is another business's. */
function isProjection(xml: XmlElement): boolean {
  const named = xml.name === 'businessService' ? attributeOf(xml, 'businessKey') : '';
  return named !== '' && !sameKey(named, attributeOf(xml.parent?.parent, 'businessKey'));
}

function means(name: string, there: string, here: string, { namespace }: XmlElement): boolean {
  if (name === 'instanceParms' && namespace === v3.namespace) return false;
  const [a = '', b = ''] = [there, here].map(namespace === v3.namespace ? collapse : strip);
  if (a === b || (a === '' && IMPLIED.includes(name))) return true;
  const ignoresCase = name.endsWith('Key') || name === 'URLType' || (name === 'keyValue' && keyIn(a) !== undefined);
  return ignoresCase && sameKey(a, b);
}

function byName(children: XmlElement[]): Map<string, XmlElement[]> {
  const groups = new Map<string, XmlElement[]>();
  for (const child of children) if (!groups.get(child.name)?.push(child)) groups.set(child.name, [child]);
  return groups;
}

export function firstDifference(
  source: XmlElement,
  stored: XmlElement,
  path = source.name,
  inSigned = false,
): Difference | undefined {
  const projected = isProjection(source);
  const signed = !projected && (inSigned || source.children.some(({ markup }) => markup !== undefined));
  const differs = (step: string, there?: string, here?: string): Difference => {
    const [a, b] = [there, here].map((text) => (text === undefined ? 'nothing' : quote(text)));
    return { path: path + step, detail: `the source has ${a ?? ''}, and this registry ${b ?? ''}`, signed };
  };

  for (const name of new Set([...source.attributes.keys(), ...stored.attributes.keys()])) {
    const [there, here] = [source.attributes.get(name), stored.attributes.get(name)];
    if (there === here || STAMPS.includes(name) || (!signed && name.startsWith(SCHEMA_HINT))) continue;
    if (signed || !means(name, there ?? '', here ?? '', source)) return differs(`/@${name}`, there, here);
  }
  // If the service that it projects is nowhere, its content has been lost.
  if (projected && (stored.children.some(saysSomething) || !source.children.some(saysSomething))) return undefined;
  const isIndentation = source.children.length > 0 && source.markup === undefined && strip(source.text) === '';
  if (
    !isIndentation &&
    source.text !== stored.text &&
    (signed || !means(source.name, source.text, stored.text, source))
  ) {
    return differs('', source.text, stored.text);
  }

  const childrenOf = ({ children }: XmlElement): Map<string, XmlElement[]> =>
    byName(signed ? children : children.filter(saysSomething));
  const [theirs, ours] = [childrenOf(source), childrenOf(stored)];
  for (const name of new Set([...theirs.keys(), ...ours.keys()])) {
    const [there = [], here = []] = [theirs.get(name), ours.get(name)];
    const count = Math.max(there.length, here.length);
    for (let index = 0; index < count; index++) {
      const [a, b, step] = [there[index], here[index], count > 1 ? `/${name}[${index + 1}]` : `/${name}`];
      const shown = (xml?: XmlElement): string | undefined => xml && (strip(xml.text) || `<${name}>`);
      const found = a && b ? firstDifference(a, b, path + step, signed) : differs(step, shown(a), shown(b));
      if (found) return found;
    }
  }
  return undefined;
}
