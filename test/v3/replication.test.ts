/** While nodes replicate in v2 records, nothing is stripped in silence. */
import { expect, test } from 'vitest';
import { cluster, configuration, enrol, JOURNAL, settled } from '../replication/support.js';
import { setProperties } from '../support/admin.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { keysIn } from '../support/xml.js';
import { ACCESS_POINT, assertion, bag, binding, bindings, business, domainHolder, generator, get } from './support.js';
import { group, HTTP, inquire, KEYWORDS, markupOf, name, publisher, reference, RELATIONSHIPS } from './support.js';
import { service, services, signature, tag, tModel } from './support.js';

const ALONE = configuration({ a: { url: 'https://a.example' } });
const [journalling, plain] = [await registryForFile(), await registryForFile()];
for (const registry of [journalling, plain]) await enrol(registry, 'a', ALONE, { 'scheduler.status': '0' });
await setProperties(plain, { [JOURNAL]: 'false' });
const [refused, free] = [await publisher(journalling), await publisher(plain)];
const switchOn = (registry) => setProperties(registry, { [JOURNAL]: 'true' });

const N = name('N');
const contact = (xml: string) => N + tag('contacts', tag('contact', xml));
const bound = (xml: string) => N + services(service('', bindings(binding('', xml))));
const instance = (xml: string) =>
  bound(
    ACCESS_POINT +
      tag(
        'tModelInstanceDetails',
        `<tModelInstanceInfo tModelKey="${HTTP}">${tag('instanceDetails', xml)}</tModelInstanceInfo>`,
      ),
  );
const doc = (attributes = '') => tag('overviewDoc', `<overviewURL ${attributes}>http://example.org/</overviewURL>`);
const PERSON = tag('personName', 'P');

test.each([
  ['a Signature', N + signature()],
  ['a Signature', bound(ACCESS_POINT + signature())],
  ['a keyedReferenceGroup', N + bag(group(HTTP))],
  ['a second name or description', N + N],
  ['a second name or description', contact(tag('description', 'D').repeat(2) + PERSON)],
  ['a second personName', contact(PERSON + PERSON)],
  ['an xml:lang on a personName', contact('<personName xml:lang="en">P</personName>')],
  ['an xml:lang on an address', contact(`${PERSON}<address xml:lang="en"><addressLine>L</addressLine></address>`)],
  ['a categoryBag in a bindingTemplate', bound(ACCESS_POINT + bag(reference(KEYWORDS, 'v', 'k')))],
  ['a useType other than endPoint', bound(ACCESS_POINT.replace('endPoint', 'wsdlDeployment'))],
  ['a second overviewDoc', instance(doc() + doc())],
  ['a useType on an overviewURL', instance(doc('useType="text"'))],
  ['white space around instanceParms', instance(tag('instanceParms', ' p'))],
])('%s is refused in a save, and keeps the journal from starting: %#', async (part, content) => {
  const reply = await refused('save_business', business('', content));
  expect([reply.code, reply.reason]).toEqual(['E_unsupported', expect.stringMatching(`${part}.*${JOURNAL}`)]);
  expect((await inquire(journalling, 'find_business', N)).ok.all('//businessInfo')).toEqual([]);

  const key = keysIn(await free('save_business', business('', content))).business;
  await expect(switchOn(plain)).rejects.toMatchObject({
    code: 'E_unsupported',
    message: expect.stringContaining(part),
  });
  expect((await free('delete_business', tag('businessKey', key))).code).toBe('E_success');
});

test('so is a signed assertion', async () => {
  const assert = async (send: typeof free) => {
    const [from, to] = keysIn(await send('save_business', business('', name('A')).repeat(2))).businesses;
    return send('add_publisherAssertions', assertion(from, to, reference(RELATIONSHIPS, 'peer-peer', ''), signature()));
  };
  expect([(await assert(refused)).code, (await assert(free)).code]).toEqual(['E_unsupported', 'E_success']);
  await expect(switchOn(plain)).rejects.toThrow('a Signature, in an assertion');
  await free('set_publisherAssertions');
});

test('so is a hidden tModel with a v3 part', async () => {
  const { tModel: key } = keysIn(await free('save_tModel', tModel('', N + doc() + doc())));
  await free('delete_tModel', tag('tModelKey', key));
  await expect(switchOn(plain)).rejects.toThrow('a second overviewDoc');
  await free('save_tModel', tModel(key, N));
  await switchOn(plain);
});

test('so is a named key', async () => {
  for (const key of ['uddi:example.org:keygenerator', '']) {
    const reply = await refused('save_tModel', generator(key));
    expect([reply.code, reply.reason]).toEqual(['E_unsupported', expect.stringContaining('the named key uddi:')]);
  }
  const registry = await registryForTest();
  const { domain } = await domainHolder(registry);
  await expect(enrol(registry, 'a', ALONE)).rejects.toThrow(`the named key uddi:${domain}`);
});

test('any other v3 save reads the same on every node', async () => {
  const { nodes } = await cluster('ab');
  const send = await publisher(nodes.a);
  const parms = tag('instanceParms', `a\r\n${'é'.repeat(8000)}`.replace('\r', '&#13;'));
  const content = [
    tag('discoveryURLs', tag('discoveryURL', 'http://example.org/')),
    '<name xml:lang="">N</name>',
    tag('contacts', tag('contact', PERSON, '<address xml:lang="" tModelKey=""><addressLine>L</addressLine></address>')),
    instance(doc('useType=""') + parms)
      .replace(N, '')
      .replace(' useType="endPoint"', ''),
    bag(reference('uddi:uddi.org:categorization:derivedfrom', HTTP)),
  ];
  const saved = await send('save_business', business('', content.join('')));
  expect(saved.ok.all('//accessPoint/@useType')).toEqual(['endPoint']);
  await settled(nodes.a, nodes.b);
  const { business: key } = keysIn(saved);
  const generated = /<discoveryURL useType="businessEntity">[^<]*<\/discoveryURL>/;
  expect(markupOf(await get(nodes.b, 'business', key), 'businessEntity').replace(generated, '')).toBe(
    markupOf(saved, 'businessEntity'),
  );
});
