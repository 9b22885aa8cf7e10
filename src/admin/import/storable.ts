/** Repairs that only an import needs: what it stores must be valid in a change record, and fit to be saved again. */
import type { EntityKind } from '../../model/entities.js';
import { quote } from '../../model/errors.js';
import { newKey } from '../../model/keys.js';
import { strip } from '../../model/text.js';
import { tryImportedKey } from '../../model/v3-keys.js';
import { LANGUAGE_TAG } from '../../model/value-types.js';
import { addChild, childNamed, setAttribute } from '../../wire/quirks.js';
import { leftOut, type Mended, type Mender } from '../../wire/repair.js';
import { v3 } from '../../wire/v3/parts.js';
import type { XmlElement } from '../../wire/xml.js';

const NO_NAME = '(no name)';
const NO_ACCESS_POINT = '(no access point)';

const KINDS = new Map<string, EntityKind>([
  ['businessEntity', 'business'],
  ['businessService', 'service'],
  ['bindingTemplate', 'binding'],
  ['tModel', 'tModel'],
]);

const attributeOf = (xml: XmlElement | undefined, name: string): string => strip(xml?.attributes.get(name) ?? '');

/** A locale's name, such as en_US or de_DE.UTF-8, has one meaning as a language tag. */
function mendLanguage(xml: XmlElement, mended: Mended): void {
  const given = attributeOf(xml, 'xml:lang');
  if (given === '' || LANGUAGE_TAG.test(given)) return;
  const tag = given.replace(/[.@].*/s, '').replaceAll('_', '-');
  const valid = LANGUAGE_TAG.test(tag);
  const problem = `An xml:lang that is no language tag is ${valid ? 'respelled' : 'left out'}`;
  mended({ problem, detail: quote(given) + (valid ? ` becomes ${quote(tag)}` : ''), line: xml.line });
  setAttribute(xml, 'xml:lang', valid ? tag : undefined);
}

function mendKey(xml: XmlElement, kind: EntityKind, mended: Mended): void {
  if (attributeOf(xml, `${kind}Key`) !== '') return;
  const holder = attributeOf(xml.parent?.parent, 'businessKey');
  const named = attributeOf(xml, 'businessKey');
  // A projection that names no service has no meaning, and is refused later.
  if (kind === 'service' && named !== '' && tryImportedKey('business', named) !== tryImportedKey('business', holder)) {
    return;
  }
  const key = newKey(kind);
  mended({ problem: `A ${kind} has no key, and gets a new one`, detail: key, line: xml.line });
  setAttribute(xml, `${kind}Key`, key);
}

function mendName(xml: XmlElement, kind: EntityKind, mended: Mended): void {
  if (xml.children.some(({ name, text }) => name === 'name' && strip(text) !== '')) return;
  mended({ problem: `A ${kind} has no name, and is named "${NO_NAME}"`, detail: '', line: xml.line });
  (childNamed(xml, 'name') ?? addChild(xml, 'name')).text = NO_NAME;
}

/** The binding is kept, since clients may have its key, and it says what its service implements. */
function mendAccessPoint(xml: XmlElement, mended: Mended): void {
  const redirector = childNamed(xml, 'hostingRedirector');
  const redirects = [...(redirector?.attributes ?? [])].some(([name, key]) => /bindingKey$/i.test(name) && strip(key));
  if (redirects || strip(childNamed(xml, 'accessPoint')?.text ?? '') !== '') return;
  const problem = `A binding has no access point, and gets "${NO_ACCESS_POINT}" of the type "other"`;
  mended({ problem, detail: attributeOf(xml, 'bindingKey'), line: xml.line });
  const point = childNamed(xml, 'accessPoint') ?? addChild(xml, 'accessPoint');
  point.text = NO_ACCESS_POINT;
  setAttribute(point, xml.namespace === v3.namespace ? 'useType' : 'URLType', 'other');
}

function mendAddressLine(xml: XmlElement, mended: Mended): void {
  if (attributeOf(xml.parent, 'tModelKey') === '') return;
  for (const name of ['keyName', 'keyValue'].filter((one) => !xml.attributes.has(one))) {
    const problem = `A line of an address with a tModelKey has no ${name}, and gets an empty one`;
    mended({ problem, detail: quote(strip(xml.text)), line: xml.line });
    setAttribute(xml, name, '');
  }
}

/** A reference to what no registry could hold. In v2, a category with no key at all is a keyword. */
function mendReference(xml: XmlElement, mended: Mended): boolean {
  const key = attributeOf(xml, 'tModelKey');
  const place = xml.parent?.name;
  if (place === 'publisherAssertion') return true;
  const usable =
    xml.namespace === v3.namespace
      ? key !== '' || xml.name === 'address'
      : key === ''
        ? place !== 'identifierBag'
        : tryImportedKey('tModel', key) !== undefined;
  if (usable) return true;
  if (xml.name !== 'address') return leftOut(xml, mended, 'has no usable tModelKey');
  mended({ problem: "An address's tModelKey is no key, and is left out", detail: quote(key), line: xml.line });
  setAttribute(xml, 'tModelKey', undefined);
  return true;
}

export const makeStorable: Mender = (xml, mended) => {
  const kind = KINDS.get(xml.name);
  mendLanguage(xml, mended);
  if (kind) mendKey(xml, kind, mended);
  if (kind === 'business' || kind === 'tModel') mendName(xml, kind, mended);
  if (kind === 'binding') mendAccessPoint(xml, mended);
  if (xml.name === 'addressLine') mendAddressLine(xml, mended);
  return !['keyedReference', 'tModelInstanceInfo', 'address'].includes(xml.name) || mendReference(xml, mended);
};
