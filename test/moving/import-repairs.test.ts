import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { import_file } from '../../src/wire/admin/import.js';
import { cluster, contentOf, settled } from '../replication/support.js';
import { administer, uddiadmin, uddiadminJson } from '../support/admin.js';
import { fileOf, registryForFile } from '../support/registry.js';
import { v2 } from '../support/soap.js';
import { binding, business, element, keys, projection, reference, service, tModel } from '../support/xml.js';

const registry = await registryForFile();
const fresh = () => randomUUID().toUpperCase();
const detail = (kind: string, ...entities: string[]) => v2(`${kind}Detail`, entities.join(''), 'operator="old"');
const get = (kind: string, key: string) => registry.inquire(`get_${kind}Detail`, keys(kind, key));
const importing = (xml: string, options = {}) =>
  administer(registry, import_file, { kind: 'business', file: Buffer.from(xml), ...options });

const country = (code: string) => reference(CANONICAL.iso3166, code);
const aBinding = () => binding('https://a.example/', { key: fresh() });
const inService = (xml: string) => `<businessService serviceKey="${fresh()}"><name>S</name>${xml}</businessService>`;
const served = (xml: string) => element('businessServices', inService(xml));
const bound = (xml: string) =>
  served(element('bindingTemplates', `<bindingTemplate bindingKey="${fresh()}">${xml}</bindingTemplate>`));
const POINT = '<accessPoint URLType="http">http://a.example/</accessPoint>';

test.each([
  ['stands outside <bindingTemplates>', served(aBinding()), '//accessPoint', ['https://a.example/']],
  ['stands outside <businessServices>', inService(''), '//businessService/name', ['S']],
  ['<categorybag> is read as <categoryBag>', element('categorybag', country('SE')), '//@keyValue', ['SE']],
  [
    'A second <categoryBag> is joined',
    element('categoryBag', country('SE')) + element('categoryBag', country('NO')),
    '//@keyValue',
    ['SE', 'NO'],
  ],
  ['is moved up', element('businessServices', served('')), '//businessService/name', ['S']],
  ['is moved up', '<descriptions><description>D</description></descriptions>', '//description', ['D']],
  ['<keyedReference> has no place in <businessEntity>.*SE', country('SE'), '//@keyValue', []],
  [
    '<keyedReferenceGroup> has no place',
    element('categoryBag', element('keyedReferenceGroup', country('SE'))),
    '//@keyValue',
    [],
  ],
  ['<rating> has no place in <businessEntity>, and is left out.*AAA', '<rating>AAA</rating>', '//rating', []],
  ['<b> has no place in <description>.*bold', '<description>Very <b>bold</b></description>', '//description', ['Very']],
  ['Text has no place in <businessEntity>.*stray words', 'stray words', '//name', ['N']],
  [
    'attribute tone of <description> has no place.*dry',
    '<description tone="dry">D</description>',
    '//description/@*',
    [],
  ],
  [
    'attribute lang of <description> is read as xml:lang',
    '<description lang="de">D</description>',
    '//description/@*',
    ['de'],
  ],
  ['"en_US" becomes "en-US"', '<description xml:lang="en_US">D</description>', '//description/@*', ['en-US']],
  ['no language tag is left out: "\\?\\?"', '<description xml:lang="??">D</description>', '//description/@*', []],
  ['becomes "other": "jms"', bound('<accessPoint URLType="jms">jms:q</accessPoint>'), '//@URLType', ['other']],
  ['follows the address', bound('<accessPoint>ftp://a.example/</accessPoint>'), '//@URLType', ['ftp']],
  ['has no access point', bound(''), '//accessPoint', ['(no access point)']],
  ['has no access point', bound('<accessPoint URLType="http"/>'), '//accessPoint', ['(no access point)']],
  ['is one too many.*b.example', bound(POINT + POINT.replace('a.ex', 'b.ex')), '//accessPoint', ['http://a.example/']],
  [
    'its hostingRedirector is left out',
    bound(`${POINT}<hostingRedirector bindingKey="${fresh()}"/>`),
    '//hostingRedirector',
    [],
  ],
  [
    '<tModelInstanceInfo> has no tModelKey',
    bound(POINT + element('tModelInstanceDetails', '<tModelInstanceInfo/>')),
    '//tModelInstanceInfo',
    [],
  ],
  ['has no usable tModelKey.*12345', element('identifierBag', reference('', '12345')), '//@keyValue', []],
  ['of another namespace', '<description xmlns="urn:x">D</description>', '//description', ['D']],
  ['has no personName', '<contacts><contact><phone>1</phone></contact></contacts>', '//phone', ['1']],
  ['A service has no key', element('businessServices', service('S')), '//businessService/name', ['S']],
  [
    'all but its keys is left out.*Elsewhere',
    element('businessServices', service('Elsewhere', { key: fresh(), businessKey: fresh() })),
    '//businessService/name',
    [],
  ],
])('a repair is named: %s', async (said, content, path, stored) => {
  const key = fresh();
  const { warnings } = await importing(
    detail('business', `\n<businessEntity businessKey="${key}"><name>N</name>${content}</businessEntity>`),
  );
  expect(warnings).toEqual([expect.stringMatching(`^The business ${key} "N", line 2: .*${said}`)]);
  expect((await get('business', key)).ok.all(path)).toEqual(stored);
});

test('what stands beside the members is named too', async () => {
  const extended = element(
    'businessEntityExt',
    business('N', { key: fresh() }),
    '<x:rating xmlns:x="urn:x">AAA</x:rating>',
  );
  const { warnings } = await importing(v2('businessDetailExt', `a note${extended}`, 'batch="7"'));
  expect(warnings).toEqual([
    'The attribute batch of <businessDetailExt> is left out: "7"',
    'Text in <businessDetailExt> is left out: "a note"',
    expect.stringMatching('<rating> has no place in <businessEntityExt>.*AAA'),
  ]);
});

test('keys are taken in braces, and a tModelKey without uuid:', async () => {
  const [spec, key] = [fresh(), fresh()];
  const tModels = await importing(detail('tModel', tModel('Bare', { key: spec })), { kind: 'tModel' });
  expect(tModels.warnings).toEqual([expect.stringContaining(`"${spec}" becomes uuid:${spec}`)]);
  const bindings = [binding('https://a.example/', { key: `uuid:${fresh()}`, tModels: [`{${spec}}`] })];
  const services = [service('S', { key: fresh(), businessKey: key, bindings })];
  await importing(detail('business', business('Braced', { key: `{${key.toLowerCase()}}`, services })));
  expect((await get('business', key)).all('//@tModelKey')).toEqual([`uuid:${spec}`]);
});

test('-noValidation takes a withdrawn code, for that import alone, and a tModel must still exist', async () => {
  const categorised = (xml: string) => business('Old', { key: fresh(), more: element('categoryBag', xml) });
  const file = fileOf(detail('business', categorised(country('FR-A'))));
  const refusal = { status: 1, stderr: expect.stringMatching('FR-A.* -noValidation imports it') };
  expect(await uddiadmin(registry, '-import', '-businesses', file)).toMatchObject(refusal);
  expect(await uddiadminJson(registry, '-import', '-noValidation', '-businesses', file)).toMatchObject({ imported: 1 });
  await expect(importing(detail('business', categorised(country('FR-A'))))).rejects.toThrow('FR-A');
  const dangling = detail('business', categorised(reference(`uuid:${fresh()}`, 'x')));
  await expect(importing(dangling, { noValidation: true })).rejects.toThrow('No tModel has');
});

test('repeated problems are summed up, and -json lists them all', async () => {
  const ten = (make: (n: number) => string) => Array.from({ length: 10 }, (_, n) => make(n));
  const file = fileOf(
    detail(
      'business',
      ...ten(() => `<businessEntity businessKey="${fresh()}"/>`),
      ...ten((n) => business(`B${n}`, { key: fresh(), more: element('categoryBag', country(`XX-${n}`)) })),
    ),
  );
  const { stdout, stderr } = await uddiadmin(registry, '-import', '-m', '-businesses', file);
  const printed = stdout.trimEnd().split('\n');
  expect(printed.at(-1)).toBe('Read back and compared with the source: 10 not imported, 10 different.');
  for (const lines of [printed.slice(1, 5), printed.slice(5, -1), stderr.trimEnd().split('\n')]) {
    expect(lines.slice(3)).toEqual([expect.stringContaining('And 7 more like that; -json lists them.')]);
  }
  const json = await uddiadmin(registry, '-json', '-import', '-m', '-overwrite', '-businesses', file);
  const { repairs, failures } = JSON.parse(json.stdout);
  expect([...repairs, ...failures].map(({ position }) => position)).toEqual(
    Array.from({ length: 20 }, (_, n) => n + 1),
  );
  expect(repairs[0].problem).toBe('A business has no name, and is named "(no name)"');
});

test('a peer stores an untidy import alike', async () => {
  const { a, b } = (await cluster('ab')).nodes;
  const [front, back, one, two] = [fresh(), fresh(), fresh(), fresh()];
  const more = '<description xml:lang="en_US">D</description>';
  const file = detail(
    'business',
    business('Front', { key: front, more, services: [one, two, one].map((key) => projection(key, back)) }),
    business('', { key: back, services: [one, two].map((key) => service(key, { key })) }),
    `<businessEntity businessKey="${fresh()}"><name>Unbound</name>${bound('')}</businessEntity>`,
  );
  const { warnings } = await administer(a, import_file, { kind: 'business', file: Buffer.from(file) });
  expect(warnings).toContainEqual(expect.stringContaining(`A projection is listed twice, and is kept once: ${one}`));
  await settled(a, b);
  expect(await contentOf(b)).toEqual(await contentOf(a));
  expect((await a.inquire('get_businessDetail', keys('business', front))).all('//@serviceKey')).toEqual([two, one]);
});
