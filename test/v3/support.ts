/** UDDI v3 over real HTTP. Every reply is validated against the official schema. */
import { randomBytes } from 'node:crypto';
import type { EntityKind } from '../../src/model/entities.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import type { TestRegistry } from '../support/registry.js';
import { envelope, post, type Reply } from '../support/soap.js';

export const TYPES = 'uddi:uddi.org:categorization:types';
export const KEYWORDS = 'uddi:uddi.org:categorization:general_keywords';
export const RELATIONSHIPS = 'uddi:uddi.org:relationships';
export const HTTP = 'uddi:uddi.org:transport:http';

export const v3 = (call: string, content = '', attributes = '') =>
  envelope(`<${call} xmlns="urn:uddi-org:api_v3" ${attributes}>${content}</${call}>`);

export const tag = (name: string, ...content: string[]) => `<${name}>${content.join('')}</${name}>`;
export const name = (text: string) => tag('name', text);
export const bag = (...members: string[]) => tag('categoryBag', ...members);
export const qualifiers = (...names: string[]) =>
  names.length === 0 ? '' : tag('findQualifiers', ...names.map((one) => tag('findQualifier', one)));

export const reference = (tModelKey: string, keyValue: string, keyName?: string) =>
  `<keyedReference tModelKey="${tModelKey}"${keyName === undefined ? '' : ` keyName="${keyName}"`} keyValue="${keyValue}"/>`;

export const group = (tModelKey: string, ...members: string[]) =>
  `<keyedReferenceGroup tModelKey="${tModelKey}">${members.join('')}</keyedReferenceGroup>`;

const keyed =
  (element: string, attribute: string) =>
  (key: string, content: string, attributes = '') =>
    `<${element}${key && ` ${attribute}="${key}"`}${attributes && ` ${attributes}`}>${content}</${element}>`;

export const business = keyed('businessEntity', 'businessKey');
export const service = keyed('businessService', 'serviceKey');
export const binding = keyed('bindingTemplate', 'bindingKey');
export const tModel = keyed('tModel', 'tModelKey');

export const services = (...members: string[]) => tag('businessServices', ...members);
export const bindings = (...members: string[]) => tag('bindingTemplates', ...members);
export const ACCESS_POINT = '<accessPoint useType="endPoint">http://example.org/</accessPoint>';
export const implementing = (...keys: string[]) =>
  tag('tModelInstanceDetails', ...keys.map((key) => `<tModelInstanceInfo tModelKey="${key}"/>`));

export const generator = (key: string) => tModel(key, name('Keys') + bag(reference(TYPES, 'keyGenerator')));

export const assertion = (from: string, to: string, member: string, more = '') =>
  tag('publisherAssertion', tag('fromKey', from), tag('toKey', to), member, more);

/** Schema-valid, and no more than that. */
export const signature = (value = 'AAAA') =>
  '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo><CanonicalizationMethod Algorithm="urn:c"/>' +
  '<SignatureMethod Algorithm="urn:s"/><Reference URI=""><DigestMethod Algorithm="urn:d"/><DigestValue>AAAA</DigestValue>' +
  `</Reference></SignedInfo><SignatureValue>${value}</SignatureValue></Signature>`;

export function inquire({ url }: { url: string }, call: string, content = '', attributes = '') {
  return post(`${url}/uddi/v3/inquiry`, v3(call, content, attributes));
}

/** A new user: a function that makes v3 publishing calls, with their v2 counterpart as `inV2`. */
export async function publisher(registry: TestRegistry, groups?: string[]) {
  const inV2 = await registry.newPublisher(undefined, groups);
  const send = (call: string, content = '', attributes = '') =>
    post(`${registry.url}/uddi/v3/publishing`, v3(call, tag('authInfo', inV2.token) + content, attributes));
  return Object.assign(send, { inV2, token: inV2.token, user: inV2.user });
}

/** The same, holding a domain of their own. `key('x')` is a key in it. */
export async function domainHolder(registry: TestRegistry) {
  const send = await publisher(registry);
  const domain = `d${randomBytes(4).toString('hex')}.example`;
  const key = (part: string) => `uddi:${domain}:${part}`;
  (await send('save_tModel', generator(key('keygenerator')))).ok.one('//tModel');
  return Object.assign(send, { domain, key });
}

/** The detail of one entity. */
export function get(registry: { url: string }, kind: string, ...keys: string[]) {
  return inquire(registry, `get_${kind}Detail`, keys.map((key) => tag(`${kind}Key`, key)).join(''));
}

/** The same in v2, for v3 keys. */
export function getInV2(registry: TestRegistry, kind: EntityKind, key: string) {
  return registry.inquire(`get_${kind}Detail`, tag(`${kind}Key`, toV2Key(kind, key)));
}

/** The markup of the first element of a name in a reply, without a namespace. */
export function markupOf({ ok }: Reply, element: string) {
  return new RegExp(`<${element}[ >].*?</${element}>`, 's').exec(ok.text)?.[0] ?? '';
}

/** A business with every part that v2 has no place for. Its service and binding have its key with `-s` and `-b`. */
export function richBusiness(key: string) {
  const keyword = (value: string) => reference(KEYWORDS, value, 'k');
  const docs = [1, 2].map((n) =>
    tag('overviewDoc', `<overviewURL useType="text">http://example.org/${n}</overviewURL>`),
  );
  const details = tag('instanceDetails', ...docs, '<instanceParms> a\n b </instanceParms>');
  const bound = [
    '<accessPoint useType="wsdlDeployment">http://example.org/?wsdl</accessPoint>',
    tag('tModelInstanceDetails', `<tModelInstanceInfo tModelKey="${HTTP}">${details}</tModelInstanceInfo>`),
    bag(keyword('bound')) + signature(),
  ];
  const content = [
    tag('discoveryURLs', tag('discoveryURL', 'http://example.org/')),
    name('First') + name('Second') + '<name xml:lang="fr">Premier</name>',
    '<contacts><contact><personName xml:lang="en">Ann</personName><personName>Annie</personName>',
    '<address xml:lang="en"><addressLine>1 High Street</addressLine></address></contact></contacts>',
    services(service(`${key}-s`, name('Rich') + bindings(binding(`${key}-b`, bound.join(''))) + signature())),
    bag(keyword('loose'), group(HTTP, keyword('grouped'))) + signature(),
  ];
  return business(key, content.join(''));
}
