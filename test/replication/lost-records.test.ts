/** A record that any node holds reaches every node in the end, whatever its originator has forgotten. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inconsistencies } from '../faults/consistency.js';
import { uddiadmin, uddiadminOk } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { fileOf, registryForTest, scratchFolder } from '../support/registry.js';
import { assertion, binding, business, element, keys, keysIn, projection, service, tModel } from '../support/xml.js';
import {
  cluster,
  configuration,
  contentOf,
  copyOfDatabase,
  inV2,
  markOf,
  settled,
  statusOf,
  upload,
} from './support.js';

const properties = { businessEntityURLPrefix: 'https://uddi.example/' };

async function registryOf(names: string, edges: string[] = []) {
  const { nodes, links } = await cluster(names, { edges, properties });
  const restart = async (name: string, databaseUrl = nodes[name].databaseUrl) => {
    await nodes[name].stop();
    nodes[name] = await registryForTest({ databaseUrl });
  };
  return {
    nodes,
    links,
    restart,
    at: async (name: string, call: string, content: string) => (await (await nodes[name].logIn())(call, content)).ok,
    /** Returns a way to put the node back to how it is now. */
    copy: async (name: string) => {
      await nodes[name].stop();
      const copy = await copyOfDatabase(nodes[name].databaseUrl);
      await restart(name);
      return () => restart(name, copy);
    },
    backUp: async (name: string) => {
      const path = join(scratchFolder(), 'backup');
      await uddiadminOk(nodes[name], '-backup', path);
      return async () => {
        await nodes[name].stop();
        nodes[name] = await registryForTest();
        await uddiadminOk(nodes[name], '-restore', path);
      };
    },
    isolate: (name: string) => Object.values(links).forEach(({ cut }) => cut.add(name)),
    mend: () => Object.values(links).forEach(({ cut }) => cut.clear()),
    reached: (holder: string, origin: string) =>
      eventually(async () => expect(await markOf(nodes[holder], origin)).toBe(await markOf(nodes[origin], origin))),
    /** What all nodes show, once they show the same and none has anything left to ask. */
    agreed: () =>
      eventually(async () => {
        const all = Object.values(nodes);
        await settled(...all);
        for (const node of all) {
          const { warnings, peers } = await statusOf(node);
          expect([...warnings, ...peers.flatMap(({ lastError }) => lastError?.message ?? [])]).toEqual([]);
          expect(await inconsistencies(node.databaseUrl)).toEqual([]);
        }
        const [first, ...others] = await Promise.all(all.map(contentOf));
        for (const content of others) expect(content).toEqual(first);
        return JSON.stringify(first);
      }),
  };
}

/** In a full mesh, only c gets what `lost` does. Then a is put back, and does `later` while c is down. */
async function lostAndLater(before, lost, later, edges: string[] = []) {
  const registry = await registryOf('abc', edges);
  const { nodes, links } = registry;
  const at = (call: string, content: string) => registry.at('a', call, content);
  const made = await before(at, registry);
  await settled(nodes.a, nodes.b, nodes.c);
  const putBack = await registry.copy('a');
  registry.isolate('b');
  const more = await lost(at, made, registry);
  await registry.reached('c', 'a');
  links.c.cut.add('*');
  await putBack();
  links.a.cut.clear();
  links.b.cut.clear();
  await later(at, made, registry);
  await registry.reached('b', 'a');
  expect((await statusOf(nodes.a)).warnings.join()).toMatch(/Not yet asked.*c\./);
  registry.mend();
  return { content: await registry.agreed(), made, more, ...registry };
}

const shop = async (at) =>
  keysIn(
    await at(
      'save_business',
      business('Shop', { services: [service('Orders', { bindings: [binding('http://one')] })] }),
    ),
  );
const unrelated = (at) => at('save_tModel', tModel('Unrelated'));

describe('a node that is put back to an old copy, and takes writes while the only holder of its lost records is down', () => {
  test('gets them back, with the assertions that others made about them', async () => {
    const { content, more, nodes, at } = await lostAndLater(
      async (at) => ({ ...(await shop(at)), doomed: keysIn(await at('save_business', business('Doomed'))).business }),
      async (at, made, registry) => {
        const key = keysIn(await at('save_business', business('Lost'))).business;
        await at('delete_business', keys('business', made.doomed));
        await at('delete_tModel', keys('tModel', keysIn(await at('save_tModel', tModel('Hidden'))).tModel));
        const partner = keysIn(await registry.at('c', 'save_business', business('Partner'))).business;
        await Promise.all([registry.reached('c', 'a'), registry.reached('a', 'c')]);
        await registry.at('c', 'add_publisherAssertions', assertion(key, partner));
        await at('add_publisherAssertions', assertion(key, partner));
        return { key, partner };
      },
      unrelated,
    );
    expect(content.match(/Lost|Doomed|Hidden|Unrelated/g)?.sort()).toEqual(['Lost', 'Unrelated']);
    expect((await nodes.b.inquire('find_relatedBusinesses', keys('business', more.key))).all('//name')).toEqual([
      'Partner',
    ]);
    await at('a', 'save_business', business('Still its own', { key: more.key }));
  });

  test('asks a node that the graph does not let it pull from', async () => {
    const lost = (at) => at('save_business', business('Lost'));
    expect((await lostAndLater(shop, lost, unrelated, ['a>b', 'b>a', 'c>a', 'b>c'])).content).toContain('Lost');
  });

  test('lets a later save win over a lost one, and keeps the lost changes to other parts', async () => {
    const { content } = await lostAndLater(
      async (at) => ({ ...(await shop(at)), other: keysIn(await at('save_business', business('Other'))).business }),
      async (at, made) => {
        await at('save_business', business('Superseded', { key: made.other }));
        await at('save_business', business('Renamed', { key: made.business, services: [service('Found')] }));
      },
      async (at, made) => {
        await at('save_business', business('Latest', { key: made.other }));
        await at('save_binding', binding('http://two', { serviceKey: made.service }));
      },
    );
    expect(content.match(/Superseded|Latest|Renamed|Found|http:..two/g)?.sort()).toEqual([
      'Found',
      'Latest',
      'Renamed',
      'http://two',
    ]);
  });

  test('keeps a business that a lost record deleted, if a service has been saved into it since', async () => {
    const { content } = await lostAndLater(
      shop,
      (at, made) => at('delete_business', keys('business', made.business)),
      (at, made) => at('save_service', service('Acknowledged', { businessKey: made.business })),
    );
    expect(content).toContain('Acknowledged');
  });

  test('takes the assertions off a business that lost records deleted and imported again', async () => {
    const { nodes } = await lostAndLater(
      async (at) => {
        const [one, other] = keysIn(await at('save_business', business('One') + business('Other'))).businesses;
        await at('add_publisherAssertions', assertion(one, other));
        return one;
      },
      async (at, key, { nodes }) => {
        await at('delete_business', keys('business', key));
        await uddiadminOk(nodes.a, '-import', '-businesses', fileOf(inV2(business('One', { key }))));
      },
      unrelated,
    );
    expect(await nodes.b.sql('select from assertion')).toEqual([]);
  });

  test('lets a lost transfer stand, and logs the later change that it overrules', async () => {
    const { nodes, made, at } = await lostAndLater(
      shop,
      (_at, made, { nodes }) =>
        uddiadminOk(nodes.a, '-transferCustody', 'a', 'c', 'uddi_publisher', '-businessKey', made.business),
      (at, made) => at('save_business', business('Too late', { key: made.business })),
    );
    expect(
      (await nodes.b.inquire('get_businessDetail', keys('business', made.business))).one('//businessEntity/@operator'),
    ).toBe('c');
    expect(nodes.a.logged.join()).toContain('do not stand');
    await at('c', 'save_business', business('At home', { key: made.business }));
  });

  test.each(['b', 'c'])('undoes the moves into and out of a business that it had given to %s', async (taker) => {
    const withParts = (name: string) =>
      business(name, {
        services: ['1', '2'].map((number) =>
          service(name + number, { bindings: [binding(`http://${name}${number}`)] }),
        ),
      });
    const { nodes, made } = await lostAndLater(
      async (at) => [
        keysIn(await at('save_business', withParts('Given'))),
        keysIn(await at('save_business', withParts('Kept'))),
      ],
      (_at, [given], { nodes }) =>
        uddiadminOk(nodes.a, '-transferCustody', 'a', taker, 'uddi_publisher', '-businessKey', given.business),
      async (at, [given, kept]) => {
        const move = (name: string, from, to) =>
          at('save_service', service(name, { key: from.service, businessKey: to.business }));
        await move('Given1', given, kept);
        await move('Kept1', kept, given);
        await at('save_binding', binding('http://Given2', { key: given.bindings[1], serviceKey: kept.services[1] }));
      },
    );
    for (const [index, name] of ['Given', 'Kept'].entries()) {
      const shown = await nodes.b.inquire('get_businessDetail', keys('business', made[index].business));
      expect(shown.all('//businessService/name').sort()).toEqual([`${name}1`, `${name}2`]);
      expect(shown.all(`//businessService[name="${name}2"]//accessPoint`)).toEqual([`http://${name}2`]);
    }
  });

  test.each([
    ['b', true],
    ['c', false],
  ])(
    'is warned as it gives %s a business that a lost record deleted, and the taker has the last word',
    async (taker, stays) => {
      const { content } = await lostAndLater(
        shop,
        (at, made) => at('delete_business', keys('business', made.business)),
        async (at, made, { nodes }) => {
          await at('save_binding', binding('http://two', { serviceKey: made.service }));
          const options = ['-transferCustody', 'a', taker, 'uddi_publisher', '-businessKey', made.business];
          expect((await uddiadmin(nodes.a, ...options)).stderr).toMatch(/Not yet asked.*c\./);
        },
      );
      expect(content.includes('http://two')).toBe(stays);
    },
  );

  test('withdraws everywhere the side of an assertion that went with an overruled delete', async () => {
    const { nodes } = await lostAndLater(
      async (at) => {
        const [given, kept] = keysIn(await at('save_business', business('Given') + business('Kept'))).businesses;
        await at('add_publisherAssertions', assertion(given, kept));
        return given;
      },
      (_at, key, { nodes }) =>
        uddiadminOk(nodes.a, '-transferCustody', 'a', 'c', 'uddi_publisher', '-businessKey', key),
      (at, key) => at('delete_business', keys('business', key)),
    );
    for (const node of Object.values(nodes)) {
      expect(await node.sql('select from_side, to_side from assertion')).toEqual([{ from_side: true, to_side: false }]);
    }
  });

  test("has a peer hold back the new custodian's records until the lost transfer has come again", async () => {
    const registry = await registryOf('abc');
    const { nodes, links, at, reached } = registry;
    const made = await shop((call, content) => at('a', call, content));
    await settled(nodes.a, nodes.b, nodes.c);
    const putBack = await registry.copy('a');
    registry.isolate('b');
    const given = keysIn(await at('a', 'save_business', business('Emptied') + business('Deleted'))).businesses;
    await at('a', 'save_service', service('Orders', { key: made.service, businessKey: given[0] }));
    await at('a', 'save_business', business('Emptied', { key: given[0] }));
    await uddiadminOk(
      nodes.a,
      '-transferCustody',
      'a',
      'c',
      'uddi_publisher',
      ...given.flatMap((key) => ['-businessKey', key]),
    );
    await eventually(() => at('c', 'delete_business', keys('business', given[1])));
    links.c.cut.add('*');
    await putBack();
    await at('a', 'save_tModel', tModel('Later'));
    links.a.cut.clear();
    links.b.cut.clear();
    await reached('b', 'a');
    links.c.cut.clear();
    links.c.cut.add('a').add('');
    await eventually(async () => expect((await statusOf(nodes.b)).peers[1].lastError?.messageNumber).toBe('WUR-05090'));
    registry.mend();
    expect((await registry.agreed()).match(/Shop|Orders|Emptied|Deleted/g)?.sort()).toEqual(['Emptied', 'Shop']);
  });

  test('loses nothing by acknowledging a transfer of custody', async () => {
    const { content } = await lostAndLater(
      async (_at, { at }) => keysIn(await at('b', 'save_business', business('Gift'))),
      (at) => at('save_business', business('Lost')),
      async (_at, made, { nodes }) => {
        const mark = await markOf(nodes.a, 'a');
        await uddiadminOk(nodes.b, '-transferCustody', 'b', 'a', 'uddi_publisher', '-businessKey', made.business);
        await eventually(async () => expect(await markOf(nodes.a, 'a')).not.toBe(mark));
      },
    );
    expect(content).toContain('Lost');
  });
});

describe('a restored node', () => {
  test('in a ring gets its records back although the node that it pulls from lags', async () => {
    const { at, backUp, links, reached, mend, agreed } = await registryOf('abc', ['b>a', 'c>b', 'a>c']);
    const restore = await backUp('a');
    links.b.cut.add('*');
    await at('a', 'save_business', business('Lost'));
    await reached('b', 'a');
    await restore();
    await eventually(() => at('a', 'save_business', business('Later')));
    mend();
    expect((await agreed()).match(/Lost|Later/g)).toHaveLength(2);
  });

  test("does not take an alternate's answer for that of its source", async () => {
    const { at, backUp, nodes, links, reached, isolate, mend, agreed } = await registryOf('abc', [
      'a>b>c',
      'b>a',
      'c>a',
    ]);
    const restore = await backUp('a');
    isolate('c');
    await at('a', 'save_business', business('Lost'));
    await reached('b', 'a');
    links.b.cut.add('*');
    await restore();
    await eventually(async () => expect((await statusOf(nodes.a)).peers[1].lastSuccess).toBeDefined());
    await expect(at('a', 'save_business', business('Too soon'))).rejects.toThrow('E_busy');
    mend();
    expect(await agreed()).toContain('Lost');
  });

  test('leaves each business with its owner, whatever authorizedName it was given after the backup', async () => {
    const { at, backUp, nodes, agreed } = await registryOf('ab');
    const names = ['Renamed', 'Named like another', 'Handed over', 'Handed to a newcomer'];
    const all = keysIn(await at('a', 'save_business', names.map((name) => business(name)).join(''))).businesses;
    const restore = await backUp('a');
    // prettier-ignore
    await uddiadminOk(nodes.a,
      '-setOperationalInfo', '-businessKey', all[0], '-newAuthorizedname', 'Sales Desk',
      '-setOperationalInfo', '-businessKey', all[1], '-newAuthorizedname', 'ias_admin',
      '-changeOwner', 'uddi_publisher1', '-businessKey', all[2],
      '-addUser', 'carol', '-password', 'secret', '-authorizedName', 'Carol C.', '-changeOwner', 'carol', '-businessKey', all[3]);
    await agreed();
    await restore();
    await agreed();
    const owners = await nodes.a.sql(
      'select owner from business where key = any($1) order by array_position($1, key)',
      [all],
    );
    expect(owners.map(({ owner }) => owner)).toEqual(['uddi_publisher', 'uddi_publisher', 'uddi_publisher1', 'carol']);
  });
});

test('a node that is put back twice gives every peer both stretches of lost records', async () => {
  const { at, copy, nodes, links, reached, isolate, mend, agreed } = await registryOf('abc');
  await settled(nodes.a, nodes.b, nodes.c);
  const [once, again] = [await copy('a'), await copy('a')];
  isolate('b');
  await at('a', 'save_business', business('First'));
  await reached('c', 'a');
  mend();
  isolate('c');
  links.c.cut.add('*');
  await once();
  await at('a', 'save_business', business('Second'));
  await reached('b', 'a');
  links.b.cut.add('*');
  links.c.cut.delete('*');
  await again();
  await reached('c', 'a');
  mend();
  expect((await agreed()).match(/First|Second/g)).toHaveLength(2);
});

test('a node takes back its own records about a gift only once the gift has reached it again', async () => {
  const { at, copy, nodes, links, mend, agreed } = await registryOf('abc', ['a>b', 'b>a', 'b>c', 'c>b']);
  const putBack = [await copy('a'), await copy('b')];
  const key = keysIn(await at('c', 'save_business', business('Gift'))).business;
  await uddiadminOk(nodes.c, '-transferCustody', 'c', 'a', 'uddi_publisher', '-businessKey', key);
  await agreed();
  links.c.cut.add('*');
  links.b.cut.add('*');
  links.a.cut.add('*');
  for (const one of putBack) await one();
  await at('a', 'save_business', business('Later'));
  mend();
  links.c.cut.add('b');
  await eventually(() => expect(nodes.a.logged.join()).toContain('WUR-05090'));
  mend();
  expect((await agreed()).match(/Gift|Later/g)).toHaveLength(2);
});

describe('nodes store alike', () => {
  test('what an untidy import brought', async () => {
    const { at, nodes, agreed } = await registryOf('ab');
    const saved = await shop((call, content) => at('a', call, content));
    const twice = projection(saved.service, saved.business).repeat(2);
    const texts = `<description xml:lang="en_US">${'x'.repeat(300)}</description>`;
    const contacts = element(
      'contacts',
      element('contact', element('personName', 'P'), element('phone', '1'.repeat(80))),
    );
    const file = fileOf(
      inV2(business('Untidy', { services: [twice] }).replace('</name>', `</name>${texts}${contacts}`)),
    );
    await uddiadminOk(nodes.a, '-import', '-businesses', file);
    expect(await agreed()).toMatch(/x{300}.*1{80}/);
  });

  test('an assertion that races the delete and the import of a business', async () => {
    const { at, nodes, isolate, mend, agreed } = await registryOf('abc');
    const own = keysIn(await at('a', 'save_business', business('Own'))).business;
    const other = keysIn(await at('b', 'save_business', business('Other'))).business;
    await agreed();
    isolate('a');
    isolate('b');
    await at('b', 'add_publisherAssertions', assertion(own, other));
    await at('a', 'delete_business', keys('business', own));
    const file = fileOf(inV2(business('Own', { key: own })));
    await uddiadminOk(nodes.a, '-import', '-businesses', file, '-changeOwner', 'uddi_publisher', '-businessKey', own);
    await at('a', 'add_publisherAssertions', assertion(own, other));
    mend();
    await agreed();
    for (const node of Object.values(nodes)) {
      expect(await node.sql('select from_side, to_side from assertion')).toEqual([{ from_side: true, to_side: false }]);
      expect(await node.sql('select from dormant_assertion')).toEqual([]);
    }
  });
});

test('the first node takes over the entities of one that is lost for good, once that is listed as resigned', async () => {
  const { at, nodes, links, agreed } = await registryOf('abc');
  const saved = await shop((call, content) => at('c', call, content));
  const model = keysIn(await at('c', 'save_tModel', tModel('Theirs'))).tModel;
  await agreed();
  links.c.cut.add('*');
  await nodes.c.stop();
  delete nodes.c;
  const takeOver = (node) => uddiadmin(node, '-takeOverCustody', 'c', 'uddi_publisher');
  expect((await takeOver(nodes.a)).stderr).toContain('lists c as resigned');
  const xml = configuration({ ...links, c: { ...links.c, status: 'resigned' } }, { serial: 2 });
  for (const node of [nodes.a, nodes.b]) await upload(node, xml);
  expect((await takeOver(nodes.b)).stderr).toContain('That is a.');
  expect((await takeOver(nodes.a)).stdout).toContain('businesses: 2, tModels: 1');
  await at('a', 'save_service', service('Adopted', { key: saved.service }));
  await at('a', 'save_tModel', tModel('Ours', { key: model }));
  expect((await agreed()).match(/Adopted|Ours|operator=\\"c/g)).toHaveLength(2);
});
