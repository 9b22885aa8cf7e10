import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { toV2Key, toV3Key } from '../../src/model/v3-keys.js';
import { registryForFile } from '../support/registry.js';
import * as x from '../v3/support.js';
import { clientOf, User, type Shown } from './support.js';

const registry = await registryForFile();
const send = await x.domainHolder(registry);
const { key } = send;
const user = await new User(registry.url).logIn(send.user);
const uddi = clientOf(registry, send.user);

const FOLDERS = { business: 'businesses', service: 'services', binding: 'bindings', tModel: 'tmodels' };
type Kind = keyof typeof FOLDERS;

const pathOf = (kind: Kind, name: string, action = '') =>
  `/uddi/${FOLDERS[kind]}/${encodeURIComponent(key(name))}${action}`;
const save = async (kind: Kind, xml: string) => (await send(`save_${kind}`, xml)).ok;
const edit = async (kind: Kind, name: string, changes = {}) =>
  user.submit(await user.open(pathOf(kind, name, '/edit')), changes);
const create = async (path: string, changes = {}) => user.submit(await user.open(`/uddi/${path}`), changes);
const confirm = (page: Shown) => user.submit(page, page.button('Void the'), 'Void the');

/** As a v3 client gets it. */
async function inV3(kind: Kind, name: string) {
  const reply = await x.inquire(registry, `get_${kind}Detail`, x.tag(`${kind}Key`, key(name).replaceAll('&', '&amp;')));
  return reply.ok.text;
}

const keyword = (value: string) => x.reference(x.KEYWORDS, value, 'Colour');
const texts =
  '<description xml:lang="en">First</description><description xml:lang="en">Again</description><description xml:lang="">Bare</description>';
const docs =
  '<overviewDoc><overviewURL useType="">http://example.org/one</overviewURL></overviewDoc>' +
  `<overviewDoc>${texts}<overviewURL useType="wsdlInterface">http://example.org/two</overviewURL></overviewDoc>`;
const categories = x.bag(
  keyword('red'),
  x.reference(x.TYPES, 'wsdlSpec', ''),
  x.group(x.HTTP, keyword('grouped')),
  x.group(x.HTTP),
);

/** A business, a service, a binding and a tModel with all that v3 has. Those that are named are signed. */
async function saveFull(id: string, ...signed: Kind[]) {
  const signature = (kind: Kind) => (signed.includes(kind) ? x.signature(kind.padEnd(8, 'A')) : '');
  await save(
    'tModel',
    x.tModel(key(`${id}t`), x.name('Full') + texts + docs + categories + signature('tModel'), 'deleted="false"'),
  );
  const info = `<tModelInstanceInfo tModelKey="${key(`${id}t`)}"><instanceDetails>${docs}<instanceParms>\n a  b </instanceParms></instanceDetails></tModelInstanceInfo>`;
  const bindings = x.bindings(
    x.binding(
      key(`${id}n`),
      `${texts}<accessPoint>http://example.org/</accessPoint>${x.tag('tModelInstanceDetails', info)}${categories}${signature('binding')}`,
    ),
    x.binding(key(`${id}r`), `${texts}<hostingRedirector bindingKey="${key(`${id}n`)}"/>`),
    x.binding(key(`${id}w`), `${texts}<accessPoint useType="wsdlDeployment">http://example.org/?wsdl</accessPoint>`),
  );
  const contact =
    '<contact useType=""><personName xml:lang="sv">Åsa</personName><personName xml:lang="ja">オーサ</personName>' +
    `<address xml:lang="sv" tModelKey="${key(`${id}t`)}"><addressLine keyName="" keyValue="">Kajen</addressLine></address>` +
    '<address tModelKey=""><addressLine>Torget</addressLine></address></contact>';
  const urls =
    '<discoveryURL>http://example.org/a</discoveryURL><discoveryURL useType="">http://example.org/b</discoveryURL>';
  const services = x.services(
    x.service(key(`${id}s`), x.name(`Service ${id}`) + texts + bindings + categories + signature('service')),
    x.service(key(`${id}z`), x.name('Last')),
  );
  const about =
    x.tag('discoveryURLs', urls) + x.name(`Business ${id}`) + x.name('Twice') + texts + x.tag('contacts', contact);
  await save('business', x.business(key(`${id}b`), about + services + categories + signature('business')));
}

describe('v3 content', () => {
  test('is all shown', async () => {
    await saveFull('shown', 'service');
    const text = async (kind: Kind, name: string) => (await user.open(pathOf(kind, name))).text;
    expect(await text('business', 'shownb')).toMatch(
      /Again.*Service shown Signed.*Åsa sv オーサ ja Kajen sv.*Group · uddi-org:http grouped.*Twice/,
    );
    expect(await text('service', 'showns')).toMatch(/Service shown Signed.*1 signature/);
    expect(await text('binding', 'shownn')).toMatch(
      /example.org\/one.*example.org\/two wsdlInterface.*Categories red.*grouped/,
    );
    expect(await text('binding', 'shownw')).toContain('Use wsdlDeployment');
    expect(await text('binding', 'shownr')).toContain(`Redirects to the binding ${key('shownn')}`);
    expect(await text('tModel', 'shownt')).toContain(
      `tModelKey ${key('shownt')} In UDDI v2 ${toV2Key('tModel', key('shownt'))}`,
    );
  });

  test('is in the v3 XML, which is not indented where that would void a signature', async () => {
    await saveFull('xml', 'binding');
    const xmlOf = async (kind: Kind, name: string) =>
      (await user.open((await user.open(pathOf(kind, name))).href('XML v3'))).html;
    const entity = (xml: string) => /<discoveryURLs>.*<\/businessEntity>/s.exec(xml)?.[0] ?? 'none';
    expect(await inV3('business', 'xmlb')).toContain(entity(await xmlOf('business', 'xmlb')));
    expect(await xmlOf('tModel', 'xmlt')).toMatch(/tModelKey="uddi:.*\n {2}<name>Full/);
    expect((await user.open(pathOf('tModel', 'xmlt', '/xml?version=4'))).status).toBe(400);
  });

  test('is left exactly as it was by an edit of another field, in all four kinds', async () => {
    await saveFull('kept');
    const all = async () => (await inV3('business', 'keptb')) + (await inV3('tModel', 'keptt'));
    const before = await all();
    for (const [kind, name] of [
      ['business', 'b'],
      ['service', 's'],
      ['binding', 'n'],
      ['binding', 'r'],
      ['binding', 'w'],
      ['tModel', 't'],
    ] as const) {
      expect((await edit(kind, `kept${name}`, { 'descriptions.0.value': 'Edited' })).text).toContain('Saved.');
    }
    const after = await all();
    expect([after.match(/Edited/g)?.length, after.replaceAll('Edited', 'First')]).toEqual([6, before]);
  });

  test('is typed into forms, with white space collapsed only where v2 does not show it', async () => {
    const member = {
      'categoryGroups.new1.keyedReferences': 'new1',
      'categoryGroups.new1.keyedReferences.new1.tModelKey': CANONICAL.generalKeywords,
    };
    await create('businesses/new', {
      proposedKey: key('Typed'),
      names: 'new1 new2',
      'names.new1.value': 'A  name',
      'names.new2.value': 'A  second',
      contacts: 'new1',
      'contacts.new1.personName': 'Ann',
      'contacts.new1.otherPersonNames': 'new1',
      'contacts.new1.otherPersonNames.new1.value': 'An  na',
      'contacts.new1.otherPersonNames.new1.lang': 'fi',
      categoryGroups: 'new1',
      'categoryGroups.new1.tModelKey': CANONICAL.http,
      ...member,
      'categoryGroups.new1.keyedReferences.new1.keyValue': 'dark  red',
      'categoryGroups.new1.keyedReferences.new1.keyName': 'Colour',
    });
    expect(await inV3('business', 'typed')).toContain(
      '<personName>Ann</personName><personName xml:lang="fi">An na</personName>',
    );
    expect((await uddi.getBusinessDetail(toV2Key('business', key('typed'))))[0].names).toEqual([{ value: 'A  name' }]);
    const { fields } = (await user.open(pathOf('business', 'typed', '/edit'))).form();
    expect(
      ['names.1.value', 'contacts.0.otherPersonNames.0.value', 'categoryGroups.0.keyedReferences.0.keyValue'].map(
        (name) => fields.get(name),
      ),
    ).toEqual(['A second', 'An na', 'dark red']);
  });

  test('tells an access point with no use from an endPoint, and v2 keeps its URLType', async () => {
    await save(
      'business',
      x.business(key('uses'), x.name('Uses') + x.services(x.service(key('used'), x.name('Used')))),
    );
    await create(`bindings/new?parent=${key('used')}`, {
      proposedKey: key('use'),
      'accessPoint.value': 'https://example.org/',
    });
    expect(await inV3('binding', 'use')).toContain('<accessPoint useType="endPoint">');
    for (const [typed, written] of [
      ['', '<accessPoint>'],
      ['wsdlDeployment', '"wsdlDeployment"'],
      ['endPoint', '"endPoint"'],
    ]) {
      await edit('binding', 'use', { 'accessPoint.useType': typed });
      expect(await inV3('binding', 'use')).toContain(written);
      expect((await uddi.getBindingDetail(toV2Key('binding', key('use'))))[0].accessPoint).toEqual({
        URLType: 'https',
        value: 'https://example.org/',
      });
    }
  });

  test('takes the place of a first document that is emptied, and gains a use where it had none', async () => {
    await saveFull('moved');
    await edit('tModel', 'movedt', { 'overviewDoc.overviewURL': '' });
    expect((await uddi.getTModelDetail(toV2Key('tModel', key('movedt'))))[0].overviewDoc?.overviewURL).toBe(
      'http://example.org/two',
    );
    await edit('business', 'movedb', { 'discoveryURLs.0.useType': 'homepage' });
    expect(await inV3('business', 'movedb')).toContain('<discoveryURL useType="homepage">');
  });
});

test('a keyword that v2 saved without a keyName stays editable, and a new one needs one', async () => {
  const nameless = { tModelKey: CANONICAL.generalKeywords, keyValue: 'old' };
  const [{ businessKey }] = await uddi.saveBusiness({ name: 'Keywords', categoryBag: [nameless] });
  const path = `businesses/${businessKey}/edit`;
  await create(path, { 'categoryBag.0.keyValue': 'new' });
  expect((await uddi.getBusinessDetail(businessKey))[0].categoryBag).toEqual([{ ...nameless, keyValue: 'new' }]);
  const added = {
    categoryBag: '0 new1',
    'categoryBag.new1.tModelKey': nameless.tModelKey,
    'categoryBag.new1.keyValue': 'x',
  };
  expect((await create(path, added)).marked).toEqual(['categoryBag.new1.keyName']);
});

describe('a signature', () => {
  const signaturesIn = async (kind: Kind, name: string) =>
    [...(await inV3(kind, name)).matchAll(/<SignatureValue>([a-zM]+)/g)].map(([, one]) => one);

  test('is not touched by a save that changes nothing', async () => {
    await saveFull('same', 'business', 'service', 'binding', 'tModel');
    const all = async () => (await inV3('business', 'sameb')) + (await inV3('tModel', 'samet'));
    const before = await all();
    for (const [kind, name] of [
      ['business', 'b'],
      ['service', 's'],
      ['binding', 'n'],
      ['binding', 'r'],
      ['tModel', 't'],
    ] as const) {
      expect((await edit(kind, `same${name}`)).text).toContain('Nothing was changed.');
    }
    expect(await all()).toBe(before);
  });

  test('goes with an edit only once that is confirmed, and those of the children stay', async () => {
    await saveFull('own', 'business', 'service', 'binding');
    const service = await inV3('service', 'owns');
    expect((await user.open(pathOf('business', 'ownb', '/edit'))).text).toContain('This business is signed.');
    const asked = await edit('business', 'ownb', { 'names.0.value': 'Renamed' });
    expect([asked.status, (await user.submit(asked)).status]).toEqual([409, 409]);
    expect(await inV3('business', 'ownb')).not.toContain('Renamed');
    expect((await confirm(asked)).text).toMatch(/Saved.*Renamed/);
    expect([await signaturesIn('business', 'ownb'), await inV3('service', 'owns')]).toEqual([
      ['binding', 'service'],
      service,
    ]);
  });

  test('of an ancestor is named before a child is edited, added or deleted', async () => {
    await saveFull('above', 'business', 'service');
    const before = await inV3('business', 'aboveb');
    const both = /service Service above is signed.*business Business above is signed/;
    const edited = await edit('binding', 'aboven', { 'descriptions.0.value': 'Edited' });
    const added = await create(`bindings/new?parent=${key('aboves')}`, {
      'accessPoint.value': 'http://added.example/',
    });
    const deleting = await user.submit(await user.open(pathOf('binding', 'abovew', '/delete')), { void: '' });
    for (const page of [edited, added, deleting]) {
      expect([page.status, page.text]).toEqual([409, expect.stringMatching(both)]);
    }
    expect(await inV3('business', 'aboveb')).toBe(before);
    await confirm(edited);
    await confirm(added);
    await user.submit(deleting);
    expect(await inV3('service', 'aboves')).toMatch(/^(?!.*abovew).*Edited.*added\.example/s);
  });

  test('that was made after the question is asked about again', async () => {
    await saveFull('late', 'service');
    const asked = await edit('binding', 'laten', { 'descriptions.0.value': 'Edited' });
    await saveFull('late', 'service', 'business');
    expect((await confirm(asked)).text).toMatch(/Nothing is saved yet.*business Business late is signed/);
  });

  test('is asked about after a newer version is overwritten', async () => {
    await saveFull('newer');
    const form = await user.open(pathOf('tModel', 'newert', '/edit'));
    await saveFull('newer', 'tModel');
    const stale = await user.submit(form, { 'name.value': 'Mine' });
    expect((await confirm(await user.submit(stale, stale.button('Overwrite')))).text).toMatch(/Saved.*Mine/);
  });

  test('is never taken from a form', async () => {
    const fields = { signatures: '0', 'signatures.0': x.signature() };
    await create('tmodels/new', { proposedKey: key('plain'), 'name.value': 'Plain', ...fields });
    await edit('tModel', 'plain', { 'name.value': 'Still plain', ...fields });
    expect(await inV3('tModel', 'plain')).toMatch(/^(?!.*Signature).*Still plain/s);
  });

  test('of a tModel that is deleted and restored covers the same as before', async () => {
    await saveFull('back', 'tModel');
    const before = await inV3('tModel', 'backt');
    const mine = await user.submit(await user.open(pathOf('tModel', 'backt', '/delete')));
    expect(mine.text).toContain('Full Deleted');
    await edit('tModel', 'backt');
    expect(await inV3('tModel', 'backt')).toBe(before);
  });

  test('of an assertion is shown, and outlasts proposing it again', async () => {
    await save('business', x.business(key('from'), x.name('From')) + x.business(key('to'), x.name('To')));
    const peers = x.reference(x.RELATIONSHIPS, 'peer-peer', '');
    expect(
      (await send('add_publisherAssertions', x.assertion(key('from'), key('to'), peers, x.signature()))).status,
    ).toBe(200);
    const page = await user.submit(
      await user.open(`/uddi/relationships?mine=${key('from')}`),
      { role: 'peer', other: key('to') },
      'Propose',
    );
    expect(page.text).toContain('is recorded. My entries');
    expect(page.text).toContain('From is a peer of To Agreed Signed');
  });
});

describe('a key', () => {
  test('generator is made in a form, and then its keys are proposed', async () => {
    const orders = { proposedKey: 'uddi:forms.example:orders', 'names.new1.value': 'Orders' };
    const early = await create('businesses/new', orders);
    expect([early.marked, early.text]).toEqual([
      ['proposedKey'],
      expect.stringContaining('needs the key generator uddi:forms.example:keygenerator'),
    ]);
    const made = await create('tmodels/new', { proposedKey: 'uddi:Forms.example:keyGenerator', 'name.value': 'Forms' });
    expect(made.text).toContain('keys that start with uddi:forms.example: ');
    expect((await user.submit(early)).text).toContain('businessKey uddi:forms.example:orders');
    expect((await create(`tmodels/${made.key}/edit`, { 'name.value': 'Renamed' })).text).toContain('Saved.');
  });

  test('that is malformed or in use is not proposed, and replaces nothing', async () => {
    await saveFull('taken');
    const before = await inV3('business', 'takenb');
    for (const proposedKey of [
      key('takenb'),
      key('takens'),
      'orders',
      key('a b'),
      `uddi:${randomUUID()}`,
      key('x:keygenerator'),
    ]) {
      const page = await create('businesses/new', { proposedKey, 'names.new1.value': 'Usurper' });
      expect([proposedKey, page.status, page.marked]).toEqual([proposedKey, 400, ['proposedKey']]);
    }
    expect(await inV3('business', 'takenb')).toBe(before);
  });

  test('with the characters of a URI is taken by pages, the search box and filters', async () => {
    const odd = "a/b?c=%2f&d+(e)'";
    await create('tmodels/new', { proposedKey: key(odd), 'name.value': 'Odd' });
    await save(
      'business',
      x.business(
        key('oddb'),
        x.name('Odd user') +
          x.services(
            x.service('', x.bindings(x.binding('', x.ACCESS_POINT + x.implementing(key(odd).replace('&', '&amp;'))))),
          ),
      ),
    );
    const encoded = encodeURIComponent(key(odd).toUpperCase());
    for (const path of [
      'tmodels/@',
      'tmodels/@/edit',
      'tmodels/@/delete',
      'taxonomies/@',
      'search?q=@',
      'businesses?interface=@',
    ]) {
      const page = await user.open(`/uddi/${path.replace('@', encoded)}`);
      expect([path, page.status, page.text]).toEqual([path, 200, expect.stringContaining('Odd')]);
    }
    const unknown = await user.open(pathOf('service', 'no/such'));
    expect([unknown.status, unknown.text]).toEqual([404, expect.stringContaining(key('no/such'))]);
    const admin = await new User(registry.url).logIn('ias_admin');
    expect((await admin.open(`/uddi/manage/audit?key=${encoded}`)).text).toContain('save_tModel');
  });

  test('in a keyValue is typed, shown and searched for by its name, and v2 reads its own spelling', async () => {
    await save('tModel', x.tModel(key('newest'), x.name('Newest')));
    const replaced = {
      identifierBag: 'new1',
      'identifierBag.new1.tModelKey': CANONICAL.isReplacedBy,
      'identifierBag.new1.keyValue': key('newest'),
    };
    const page = await create('tmodels/new', { 'name.value': 'Oldest', ...replaced });
    expect((await uddi.getTModelDetail(page.key))[0].identifierBag[0].keyValue).toBe(toV2Key('tModel', key('newest')));
    const form = await user.open(page.href('Edit'));
    expect(form.form().fields.get('identifierBag.0.keyValue')).toBe(key('newest'));
    expect((await user.submit(form)).text).toContain('Nothing was changed.');
    expect((await user.open(`/uddi/tmodels?identifier=${key('newest')}`)).rows).toEqual(['Oldest']);
  });
});

describe('a projection', () => {
  const add = async (business: string, service: string) =>
    user.submit(await user.open(pathOf('business', business, '/projections')), { service }, 'Add the projection');

  test('is added by name or key, and removed even when its service is gone', async () => {
    const lender = await x.domainHolder(registry);
    const lent = x.services(
      x.service(lender.key('one'), x.name('Lent one')),
      x.service(lender.key('two'), x.name('Lent two')),
    );
    await lender('save_business', x.business('', x.name('Lender') + lent));
    await saveFull('host');
    const before = await inV3('business', 'hostb');
    await add('hostb', 'lent one');
    await add('hostb', lender.key('two'));
    expect((await user.open(pathOf('business', 'hostb'))).rows).toEqual([
      'Service host',
      'Last',
      'Lent one',
      'Lent two',
    ]);
    for (const wrong of ['Lent one', key('hosts'), key('nothing')]) {
      expect((await add('hostb', wrong)).marked).toEqual(['service']);
    }

    await lender('delete_service', x.tag('serviceKey', lender.key('two')));
    const page = await user.open(pathOf('business', 'hostb', '/projections'));
    expect(page.text).toContain(`${lender.key('two')} No longer exists`);
    await user.submit(await user.submit(page, {}, 'Remove Lent one'), {}, 'Remove uddi:');
    expect(await inV3('business', 'hostb')).toBe(before);
  });

  test('voids the signature of its business only once that is confirmed', async () => {
    await saveFull('lends');
    await saveFull('borrows', 'business');
    const asked = await add('borrowsb', key('lendss'));
    expect([asked.status, await inV3('business', 'borrowsb')]).toEqual([409, expect.not.stringContaining('lendss')]);
    await confirm(asked);
    expect(await inV3('business', 'borrowsb')).toMatch(/^(?!.*Signature).*lendss/s);
  });
});

test('the picker of interfaces offers what publishers saved before the canonical tModels, and no key generator', async () => {
  const other = await x.domainHolder(registry);
  await other('save_tModel', x.tModel('', x.name('Zoo tickets') + x.bag(x.reference(x.TYPES, 'wsdlSpec'))));
  await other('save_business', x.business('', x.name('Zoo') + x.services(x.service(other.key('s'), x.name('S')))));
  const keeper = await new User(registry.url).logIn(other.user);
  const form = await keeper.open(`/uddi/bindings/new?parent=${other.key('s')}`);
  const { text } = await keeper.submit(form, form.button('Add an interface'));
  expect(text).toMatch(/Choose Zoo tickets/);
  expect(text).not.toMatch(/Choose Keys|Choose uddi-org.*Choose (?!uddi-org)/);
});

test('a service is suggested with its business, and a category with its meaning', async () => {
  await saveFull('hinted');
  const suggested = async (query: string) => JSON.parse((await user.open(`/uddi/suggestions?${query}`)).html);
  expect(await suggested('source=service&text=hinted')).toEqual([
    { value: 'Service hinted', label: 'Business hinted' },
  ]);
  expect(await suggested(`source=category&text=Iceland&taxonomy=${toV3Key(CANONICAL.iso3166)}`)).toContainEqual({
    value: 'IS',
    label: 'Iceland',
  });
});
