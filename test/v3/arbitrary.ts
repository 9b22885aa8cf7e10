/** Any valid UDDI v3 entity, as a tree, in the normal form that its schema gives it. */
import fc from 'fast-check';
import { isAnyUri } from '../../src/wire/v3/any-uri.js';
import { bag, filled, leaf, maybe, optional, parent, some, text, type Nodes } from '../support/arbitrary-xml.js';
import { treeOf, type Tree } from '../support/tree.js';
import { signature } from './support.js';

const collapsed = (values: fc.Arbitrary<string>) => values.map((value) => value.replace(/[ \t\r\n]+/g, ' '));
const token = (limit = 255) => collapsed(text(limit));
const words = (limit = 255) => collapsed(filled(limit));
const none = fc.constant('');
const useType = maybe(fc.oneof(token(), fc.constantFrom('', 'endPoint', 'businessEntity')));
const lang = maybe(fc.constantFrom('', 'en', 'EN', 'en-GB', 'x-klingon'));
const localised = (name: string, minLength = 0) => some(leaf(name, words(), { lang }), minLength);
const descriptions = localised('description');
const url = fc.oneof(fc.webUrl({ withFragments: true, withQueryParameters: true }), words(4096).filter(isAnyUri));
const signatures = optional(
  some(fc.constantFrom('AAAA', '\nAAAA&#13;\n BBBB ').map((value) => [treeOf(signature(value))])),
);

/** A part that may hold either child, but not neither. */
const holding = (nodes: Nodes, ...names: string[]) =>
  nodes.filter(([{ children }]) => children.some(({ name }) => names.includes(name)));

export interface Surroundings {
  tModels: string[];
  business: string;
  service: string;
  binding: string;
}

/** Own keys are `NEW`, and the keys of enclosing parents `PARENT`, for the test to fill in. */
export function v3Entities(around: Surroundings) {
  const tModelKey = fc.constantFrom(...around.tModels);
  const [own, parentKey] = [fc.constant('NEW'), fc.constantFrom('PARENT', '', undefined)];
  const reference = leaf('keyedReference', none, { tModelKey, keyName: maybe(token()), keyValue: token() });
  const identifierBag = bag('identifierBag', reference);
  const groups = some(parent('keyedReferenceGroup', { tModelKey }, some(reference)));
  const categoryBag = optional(
    holding(parent('categoryBag', {}, some(reference), groups), 'keyedReference', 'keyedReferenceGroup'),
  );
  const overviewURL = optional(leaf('overviewURL', url, { useType }));
  const overviewDocs = some(
    holding(parent('overviewDoc', {}, descriptions, overviewURL), 'description', 'overviewURL'),
  );
  const address = (key: fc.Arbitrary<string | undefined>, part: fc.Arbitrary<string | undefined>) =>
    parent(
      'address',
      { lang, useType, sortCode: maybe(token(10)), tModelKey: key },
      some(leaf('addressLine', words(80), { keyName: part, keyValue: part }), 1),
    );
  const contact = parent(
    'contact',
    { useType },
    descriptions,
    localised('personName', 1),
    some(leaf('phone', words(50), { useType })),
    some(leaf('email', words(), { useType })),
    some(fc.oneof(address(tModelKey, token()), address(maybe(none), maybe(token())))),
  );
  const parms = fc.tuple(fc.constantFrom('', ' ', '\r\n\t'), text(8000), fc.constantFrom(' ', '\n', 'x'));
  const instanceParms = optional(
    leaf(
      'instanceParms',
      parms.map((parts) => parts.join('')),
    ),
  );
  const details = parent('instanceDetails', {}, descriptions, overviewDocs, instanceParms);
  const instance = optional(holding(details, 'overviewDoc', 'instanceParms'));
  const binding = (serviceKey: fc.Arbitrary<string | undefined>) =>
    parent(
      'bindingTemplate',
      { bindingKey: own, serviceKey },
      descriptions,
      fc.oneof(
        leaf('accessPoint', words(4096), { useType }),
        leaf('hostingRedirector', none, { bindingKey: fc.constant(around.binding) }),
      ),
      bag('tModelInstanceDetails', parent('tModelInstanceInfo', { tModelKey }, descriptions, instance)),
      categoryBag,
      signatures,
    );
  const service = (businessKey: fc.Arbitrary<string | undefined>) =>
    parent(
      'businessService',
      { serviceKey: own, businessKey },
      localised('name'),
      descriptions,
      bag('bindingTemplates', binding(parentKey)),
      categoryBag,
      signatures,
    );
  return {
    business: parent(
      'businessEntity',
      { businessKey: own },
      bag('discoveryURLs', leaf('discoveryURL', url, { useType })),
      localised('name', 1),
      descriptions,
      bag('contacts', contact),
      bag('businessServices', service(parentKey)),
      identifierBag,
      categoryBag,
      signatures,
    ),
    service: service(fc.constant(around.business)),
    binding: binding(fc.constant(around.service)),
    tModel: parent(
      'tModel',
      { tModelKey: own, deleted: maybe(fc.constant('false')) },
      leaf('name', words(), { lang }),
      descriptions,
      overviewDocs,
      identifierBag,
      categoryBag,
      signatures,
    ),
  };
}

/** Each entity's own key, and its parent's. */
export const KEYS = {
  businessEntity: ['businessKey'],
  businessService: ['serviceKey', 'businessKey'],
  bindingTemplate: ['bindingKey', 'serviceKey'],
  tModel: ['tModelKey'],
};

export function keyed(tree: Tree, newKey: () => string, parentKey = ''): Tree {
  const [own, parent] = KEYS[tree.name] ?? [];
  const attributes = { ...tree.attributes, ...(own && { [own]: newKey() }) };
  if (attributes[parent] === 'PARENT') attributes[parent] = parentKey;
  return {
    ...tree,
    attributes,
    children: tree.children.map((one) => keyed(one, newKey, own ? attributes[own] : parentKey)),
  };
}
