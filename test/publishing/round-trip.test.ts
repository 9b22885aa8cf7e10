import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entitiesIn, v2Entities, write } from '../support/arbitrary-xml.js';
import { validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { v2 } from '../support/soap.js';
import type { Tree } from '../support/tree.js';
import { binding, business, keys, keysIn, service, tModel } from '../support/xml.js';

const registry = await registryForFile();
const publisher = await registry.newPublisher();
const known = keysIn(await publisher('save_tModel', tModel('a') + tModel('b'))).tModels;
const host = keysIn(
  await publisher('save_business', business('host', { services: [service('s', { bindings: [binding('http://a')] })] })),
);

const ENTITIES = v2Entities(known, host);

const ASSIGNED = {
  businessEntity: ['businessKey', 'operator', 'authorizedName'],
  businessService: ['serviceKey', 'businessKey'],
  bindingTemplate: ['bindingKey', 'serviceKey'],
  tModel: ['tModelKey', 'operator', 'authorizedName'],
};

/** Without what the registry fills in: keys, stewardship and its own discoveryURL. */
function authored(tree: Tree): Tree[] {
  const attributes = Object.entries(tree.attributes).filter(([name]) => !ASSIGNED[tree.name]?.includes(name));
  const children = tree.children.flatMap(authored);
  if (tree.text.startsWith(registry.url) || (tree.name === 'discoveryURLs' && children.length === 0)) return [];
  return [{ ...tree, attributes: Object.fromEntries(attributes), children }];
}

test.each(Object.keys(ENTITIES))('any valid %s comes back as saved, and saving that changes nothing', async (kind) => {
  const roundTrips = async ([sent]: Tree[]) => {
    validateOfficially(v2(`save_${kind}`, `<authInfo/>${write(sent)}`));
    const [saved] = entitiesIn(await publisher(`save_${kind}`, write(sent)));
    expect(authored(saved)).toEqual(authored(sent));
    const key = keys(kind, saved.attributes[`${kind}Key`]);
    expect(entitiesIn(await registry.inquire(`get_${kind}Detail`, key))).toEqual([saved]);
    expect(entitiesIn(await publisher(`save_${kind}`, write(saved)))).toEqual([saved]);
  };
  await fc.assert(fc.asyncProperty(ENTITIES[kind], roundTrips), { seed: 2002, numRuns: 30, endOnFailure: true });
});
