/** Gives a node every kind of content, through its own calls and commands. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { post } from '../../bench/target.js';
import { writeEnvelope } from '../../src/soap/envelope.js';
import { CANONICAL } from './canonical.js';
import * as entities from './entities.js';
import type { Publisher, Release } from './release.js';
import * as xml from './xml.js';

const {
  accessPoint,
  assertion,
  binding,
  business,
  instance,
  keyIn,
  keys,
  projection,
  reference,
  service,
  tag,
  tModel,
} = xml;
const { types } = entities;

export const PASSWORD = 'correct-horse';

export interface Content {
  /** By user. `discarded` and `leaver` have ended. */
  tokens: Record<string, string>;
  tModels: entities.TModels;
}

function fileOf(node: Release, name: string, content: string): string {
  const path = join(node.folder.path, '..', name);
  writeFileSync(path, content);
  return path;
}

const setting = (properties: Record<string, string>): string[] =>
  Object.entries(properties).flatMap((entry) => ['-setProperty', entry.join('=')]);

async function pair(east: Release, west: Release): Promise<void> {
  const nodes = Object.entries({ east, west });
  const configuration = await east.uddiadmin(
    '-createReplicationConfiguration',
    ...nodes.map(([name, { urls }]) => `${name}=${urls.https}`),
    ...nodes.flatMap(([name, { folder }]) => ['-certificate', `${name}=${folder.pathOf('certificate')}`]),
  );
  for (const [name, node] of nodes) {
    await node.uddiadmin(
      ...setting({ operatorName: name, businessEntityURLPrefix: `https://${name}.example/uddi/inquiry` }),
      ...['-uploadReplicationConfiguration', fileOf(node, 'replication.xml', configuration)],
      ...setting({ 'replication.startMaintainingUpdateJournal': 'true', 'replication.taskExecutionPeriod': '1000' }),
    );
  }
}

async function addUsers(node: Release): Promise<void> {
  await node.uddiadmin(
    ...['-setRoleQuotaLimits', 'partners', '1', '5', '3', '2', '-1'],
    ...['-setRoleQuotaLimits', 'uddi_lowlimits_quota_group', '3', '3', '3', '3', '3'],
    ...['-addUser', 'partner', '-password', PASSWORD, '-groups', 'uddipublisher,partners'],
    ...['-authorizedName', 'Zoë  Partner'],
    ...['-addUser', 'leaver', '-password', PASSWORD],
    ...['-addUser', 'guest', '-password', PASSWORD, '-groups', 'uddiguest'],
  );
}

async function addTModels(node: Release, publish: Publisher): Promise<entities.TModels> {
  const reply = await publish(
    'save_tModel',
    tModel(
      '',
      'acme:orders',
      '<description xml:lang="en">Ordering.</description><description xml:lang="de">Bestellen.</description>',
      tag('overviewDoc', tag('description', 'The WSDL.'), tag('overviewURL', 'https://acme.example/orders?wsdl')),
      tag('identifierBag', reference(CANONICAL.duns, '12-345-6789')),
      tag('categoryBag', types('wsdlSpec'), reference(CANONICAL.wsdlTypes, 'portType')),
    ),
    tModel('', 'acme:postal', tag('categoryBag', types('postalAddress'))),
    tModel('', 'acme:regions', tag('categoryBag', types('categorization', 'checked'))),
    ...entities.untidyTModels(),
  );
  const [orders = '', postal = '', regions = ''] = [0, 1, 2].map((index) => keyIn(reply, 'tModel', index));
  const shippedTypes = readFileSync(join(node.checkout, 'taxonomy-data/uddi-types.txt'), 'utf8');
  // One value is the operator's own, and one is what UDDI v3 adds.
  const moreTypes = 'houseStyle|Rules of our own|specification\nkeyGenerator|As in jUDDI|tModel\n';
  const values = 'north|The  North|north\nnorth-east|Re\u0301gion nord-est|north\nsouth|Süden|south\n';
  const checked = [regions, CANONICAL.types, CANONICAL.iso3166, CANONICAL.naics1997, CANONICAL.unspsc];
  await node.uddiadmin(
    ...['-loadTaxonomy', regions, fileOf(node, 'regions.txt', values)],
    ...['-loadTaxonomy', CANONICAL.types, fileOf(node, 'types.txt', shippedTypes + moreTypes)],
    ...['-removeTaxonomy', CANONICAL.naics2017],
    ...setting({ categoryValidationTModelKeys: checked.map((key) => `'${key}'`).join(), defaultLang: 'fr-CA' }),
  );
  return { orders, postal, regions };
}

/** In every spelling that UDDI v2 takes. */
async function addKeyValuedReferences(publish: Publisher, orders: string, acme: string): Promise<void> {
  await publish(
    'save_tModel',
    tModel(
      '',
      'acme:orders-binding',
      tag('identifierBag', reference(CANONICAL.isReplacedBy, orders.toUpperCase())),
      tag(
        'categoryBag',
        types('houseStyle'),
        reference(CANONICAL.owningBusiness, acme.toLowerCase()),
        reference(CANONICAL.portTypeReference, orders.toLowerCase()),
        reference(CANONICAL.protocolCategory, CANONICAL.soapProtocol),
        reference(CANONICAL.transportCategory, CANONICAL.http),
      ),
    ),
  );
  await publish(
    'save_business',
    business('', 'Acme (old)', tag('identifierBag', reference(CANONICAL.isReplacedBy, acme))),
  );
}

async function addUnchecked(node: Release, publish: Publisher): Promise<void> {
  const validation = (level: string): string[] => setting({ categoryValidation: level, identifierValidation: level });
  await node.uddiadmin(...validation('none'));
  await publish(
    'save_business',
    business(
      '',
      'Never checked',
      tag('identifierBag', reference(CANONICAL.isReplacedBy, 'not a key'), reference(CANONICAL.isReplacedBy, '')),
      tag('categoryBag', reference(CANONICAL.iso3166, 'Atlantis'), reference(CANONICAL.owningBusiness, 'uddi:a.org:b')),
    ),
  );
  await node.uddiadmin(...validation('full'));
}

async function addImports(node: Release, projected: { serviceKey: string; businessKey: string }): Promise<void> {
  const detail = (name: string, members: string[]): string =>
    fileOf(
      node,
      `${name}.xml`,
      `<${name} generic="2.0" operator="old" xmlns="urn:uddi-org:api_v2">${members.join('')}</${name}>`,
    );
  await node.uddiadmin(
    ...['-import', '-tmodels', detail('tModelDetail', entities.importedTModels())],
    ...['-import', '-businesses', detail('businessDetail', entities.importedBusinesses(projected))],
    // uddi:uddi.org:v3_inquiry and uddi:uddi.org:keygenerator.
    ...['-changeOwner', 'partner', '-tModelKey', 'uuid:01B9BBFF-A8F5-3735-9A5E-5EA5ADE7DAAF'],
    ...['-deleteEntity', '-tModelKey', 'uuid:DFD2E89D-59C1-3921-822C-DA6A8F6EF57E'],
  );
}

async function addAssertions(publish: Publisher, partner: Publisher, acme: string, other: string): Promise<void> {
  const relation = (keyValue: string, keyName: string): string => reference(CANONICAL.relationships, keyValue, keyName);
  const complete = [
    assertion(acme, other, relation('parent-child', 'Holding')),
    assertion(other, acme, relation('peer-peer', '')),
    // UDDI v3 cannot tell these two apart.
    assertion(acme, other, relation('peer-peer', 'Trading partner')),
    assertion(acme, other, relation('peer-peer', 'Trading   partner')),
  ];
  await publish('add_publisherAssertions', ...complete, assertion(acme, other, relation('identity', 'From only')));
  await partner('add_publisherAssertions', ...complete, assertion(acme, other, relation('identity', 'To only')));
  const withdrawn = assertion(acme, other, relation('identity', 'Withdrawn'));
  await publish('add_publisherAssertions', withdrawn);
  await publish('delete_publisherAssertions', withdrawn);
}

async function inStep(east: Release, west: Release): Promise<void> {
  const marks = async (node: Release): Promise<string> =>
    JSON.stringify(await node.sql('select * from high_water_mark order by node_id'));
  for (let agreed = 0, tries = 0; agreed < 4; tries++) {
    if (tries > 120) throw new Error(`The nodes did not converge: ${await east.uddiadmin('-getReplicationStatus')}`);
    await sleep(500);
    agreed = (await marks(east)) === (await marks(west)) ? agreed + 1 : 0;
  }
}

/** Entities in the other node's custody, one of which it was handed, and one that it handed over. */
async function addReplicated(east: Release, west: Release, publish: Publisher, acme: string): Promise<void> {
  const remote = await west.logIn('uddi_publisher');
  await remote('save_tModel', tModel('', 'west:prices'));
  const services = tag(
    'businessServices',
    service('', 'Prices', binding('', accessPoint('https://west.example/prices'))),
  );
  const theirs = await remote('save_business', business('', 'Western', services), business('', 'Came east'));
  const ours = keyIn(await publish('save_business', business('', 'Went west')), 'business');
  await inStep(east, west);
  const peers = assertion(
    acme,
    keyIn(theirs, 'business'),
    reference(CANONICAL.relationships, 'peer-peer', 'Across nodes'),
  );
  await publish('add_publisherAssertions', peers);
  await remote('add_publisherAssertions', peers);
  await east.uddiadmin('-transferCustody', 'east', 'west', 'uddi_publisher', '-businessKey', ours);
  await west.uddiadmin(
    '-transferCustody',
    'west',
    'east',
    'uddi_publisher',
    '-businessKey',
    keyIn(theirs, 'business', 1),
  );
  await inStep(east, west);
}

export async function fill(east: Release, west: Release): Promise<Content> {
  await pair(east, west);
  await addUsers(east);
  const [publish, discarded] = [await east.logIn('uddi_publisher'), await east.logIn('uddi_publisher')];
  const [partner, leaver] = [await east.logIn('partner', PASSWORD), await east.logIn('leaver', PASSWORD)];
  const tModels = await addTModels(east, publish);

  const saved = await publish('save_business', entities.completeBusiness(tModels));
  const acme = keyIn(saved, 'business');
  await publish('save_business', entities.emptyParts(tModels), ...entities.untidyTexts());
  await publish('save_business', entities.largeBusiness('Large', 45), entities.largeBusiness('Larger', 51));
  await addKeyValuedReferences(publish, tModels.orders, acme);
  await addUnchecked(east, publish);

  const doomed = await partner('save_tModel', tModel('', 'partner:hidden'), tModel('', 'partner:destroyed'));
  const [hidden, destroyed] = [keyIn(doomed, 'tModel'), keyIn(doomed, 'tModel', 1)];
  const redirector = (index: number): string => `<hostingRedirector bindingKey="${keyIn(saved, 'binding', index)}"/>`;
  const services = tag(
    'businessServices',
    projection(keyIn(saved, 'service'), acme),
    service(
      '',
      'Redirected',
      binding('', redirector(0), instance(hidden)),
      binding('', redirector(-1), instance(destroyed)),
    ),
    projection(keyIn(saved, 'service', 1), acme),
  );
  const categories = tag('categoryBag', reference(hidden, 'h'), reference(destroyed, 'd'));
  const reseller = keyIn(await partner('save_business', business('', 'Reseller', services, categories)), 'business');
  await partner('delete_tModel', keys('tModel', hidden));
  await publish('delete_service', keys('service', keyIn(saved, 'service', 1)));
  await publish('delete_binding', keys('binding', keyIn(saved, 'binding', 1)));
  await publish(
    'delete_business',
    keys('business', keyIn(await publish('save_business', business('', 'Gone')), 'business')),
  );
  await addAssertions(publish, partner, acme, reseller);

  const inV1 = business('', 'Saved in v1', tag('description', 'Sans langue.'));
  const saveInV1 = `<save_business generic="1.0" xmlns="urn:uddi-org:api">${tag('authInfo', leaver.token)}${inV1}</save_business>`;
  const orphan = keyIn(await post(`${east.urls.http}/uddi/publishing`, writeEnvelope(saveInV1)), 'business');
  await discarded('discard_authToken');
  await east.logIn('partner', 'wrong').catch(() => undefined);
  await east.uddiadmin(
    ...['-destroyTModel', destroyed, '-removeUser', 'leaver'],
    ...[
      '-setOperationalInfo',
      '-businessKey',
      orphan,
      '-newAuthorizedname',
      'A  founder',
      '-newTime',
      '2002-12-01 00:00:00',
    ],
  );
  await addReplicated(east, west, publish, acme);

  // So that the fixtures never call the other node, which would also refuse what is imported next.
  await west.stop();
  await east.uddiadmin(...setting({ 'scheduler.status': '0' }));
  await addImports(east, { serviceKey: keyIn(saved, 'service'), businessKey: acme });

  const admin = await east.logIn('ias_admin');
  const logins = Object.entries({ uddi_publisher: publish, partner, ias_admin: admin, discarded, leaver });
  return { tokens: Object.fromEntries(logins.map(([user, { token }]) => [user, token])), tModels };
}
