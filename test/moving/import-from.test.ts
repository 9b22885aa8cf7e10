import { expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { listen } from '../replication/support.js';
import { uddiadmin } from '../support/admin.js';
import { freePort } from '../support/processes.js';
import { registryForTest } from '../support/registry.js';
import { Reply, request } from '../support/soap.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
} from '../support/xml.js';

async function copy(url: string, ...flags: string[]) {
  const target = await registryForTest();
  const again = async (...more: string[]) => {
    const { status, stdout } = await uddiadmin(target, '-json', '-importFrom', `${url}/uddi/inquiry`, '-v2', ...more);
    return { status, ...JSON.parse(stdout) };
  };
  return { target, again, ...(await again(...flags)) };
}

/** What a copy must keep of these entities. */
async function shown(registry, kind: string, wanted: string[]) {
  const { text } = (await registry.inquire(`get_${kind}Detail`, keys(kind, ...wanted))).ok;
  return text.replace(/ authorizedName="[^"]*"/g, '').replaceAll(registry.url, '');
}

/** Stands before a registry, and changes what goes to it and what comes back. */
function translating({ url }, inward: (xml: string) => string, outward: (xml: string) => string) {
  return listen(async (body) => {
    const { status, text } = await request(`${url}/uddi/inquiry`, { method: 'POST' }, inward(body));
    return new Reply(status, {}, outward(text));
  });
}

test('a registry that lists 4 rows at most is copied whole', async () => {
  const source = await registryForTest({ maxRows: '4' });
  const publisher = await source.logIn();
  const { tModels } = keysIn(await publisher('save_tModel', ['Live', 'Hidden'].map((name) => tModel(name)).join('')));
  const names = [
    ...Array.from({ length: 25 }, (_, n) => `Acme ${n}`),
    ...['Acme', 'Acme', 'Acme', 'acme_x', '100% Wool', '(Brackets)', 'Émile', 'Øre', 'Ωmega', 'Zed'],
    ...Array.from('АБВГДЕЖЗИК', (letter) => `${letter}-банк`),
  ];
  const services = [service('S', { bindings: [binding('https://s.example/', { tModels })] })];
  const saved = keysIn(await publisher('save_business', names.map((name) => business(name, { services })).join('')));
  const [hub, ...others] = saved.businesses;
  const replaced = element('identifierBag', reference(CANONICAL.isReplacedBy, others[30]));
  const front = business('A front', { services: [projection(saved.services[9], saved.businesses[9])], more: replaced });
  const all = [...saved.businesses, keysIn(await publisher('save_business', front)).business];
  const spokes = others.slice(0, 12).map((key) => assertion(hub, key));
  expect((await publisher('add_publisherAssertions', spokes.join(''))).code).toBe('E_success');
  expect((await publisher('delete_tModel', keys('tModel', tModels[1]))).code).toBe('E_success');

  const { target, again, ...result } = await copy(source.url);
  expect(result).toMatchObject({ status: 0, failures: [], missed: [] });
  expect(result.imported).toEqual({ tModel: 2, business: all.length + 1, assertion: 12 });
  expect(result.warnings).toEqual([expect.stringContaining('loses its uddi-org:operators category')]);
  expect(await shown(target, 'business', all)).toBe(await shown(source, 'business', all));
  expect(await shown(target, 'tModel', tModels)).toBe(await shown(source, 'tModel', tModels));
  const listed = await target.inquire('find_tModel', '<name>%</name>');
  expect(tModels.map((key) => listed.text.includes(key))).toEqual([true, false]);
  const related = await target.inquire('find_relatedBusinesses', keys('business', hub));
  expect(related.all('//relatedBusinessInfo/businessKey').sort()).toEqual(others.slice(0, 12).sort());

  expect(result.identical).toBe(true);
  expect(await again()).toMatchObject({ status: 0, unchanged: all.length + 3 + spokes.length, identical: true });
  expect(await again('-overwrite')).toMatchObject({ status: 0, imported: result.imported });
});

test('what cannot be listed or read is reported, and the rest is copied', async () => {
  const source = await registryForTest({ maxRows: '2' });
  const publisher = await source.logIn();
  const saved = keysIn(await publisher('save_business', business('Broken') + business('Twin').repeat(6)));
  const url = await translating(source, (xml) => xml.replace(saved.business, 'lost'), String);
  const { status, imported, missed } = await copy(url);
  expect([status, imported.business]).toEqual([1, 5]);
  expect(missed).toEqual([
    expect.stringContaining('more businesses with names equal to "twin"'),
    expect.stringContaining(`The business ${saved.business} could not be read`),
  ]);
});

test('a registry with v3 keys is asked by those keys', async () => {
  const source = await registryForTest();
  const publisher = await source.logIn();
  const { businesses } = keysIn(await publisher('save_business', business('One') + business('Two')));
  expect((await publisher('add_publisherAssertions', assertion(businesses[0], businesses[1]))).code).toBe('E_success');
  const pairs = [
    [businesses[0], 'uddi:example.org:one'],
    [businesses[1], 'teams:number two'],
    [CANONICAL.relationships, 'uddi:uddi.org:relationships'],
  ];
  const url = await translating(
    source,
    (xml) => pairs.reduce((text, [ours, theirs]) => text.replaceAll(ours, 'lost').replaceAll(theirs, ours), xml),
    (xml) => pairs.reduce((text, [ours, theirs]) => text.replaceAll(ours, theirs), xml),
  );
  const { target, status } = await copy(url);
  const related = await target.inquire('find_relatedBusinesses', keys('business', toV2Key('business', pairs[0][1])));
  expect([status, related.all('//relatedBusinessInfo/businessKey')]).toEqual([0, [toV2Key('business', pairs[1][1])]]);
});

test('a registry that cannot be reached is told apart from a refusal', async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  expect(await copy(url)).toMatchObject({
    status: 3,
    error: { message: expect.stringContaining(`Cannot reach ${url}`) },
  });
});
