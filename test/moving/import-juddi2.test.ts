import { expect, test } from 'vitest';
import { UddiClient } from '../../src/client/index.js';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { listen } from '../replication/support.js';
import { uddiadmin } from '../support/admin.js';
import { registryForTest } from '../support/registry.js';
import { envelope, Reply, v2 } from '../support/soap.js';
import { assertion, business, element, keys, keysIn, reference, service, tModel } from '../support/xml.js';

const key = (n: number) => `0000000${n}-1111-4111-8111-111111111111`;
const [PARENT, CHILD, UNTIDY, NAMELESS, SERVICE] = [1, 2, 3, 4, 5].map(key);
const DELETED = `uuid:${key(0)}`;
const OWNS = reference(CANONICAL.relationships, 'parent-child', 'owns');

const bindings = [
  `<accessPoint URLType="jms">jms:orders</accessPoint><tModelInstanceDetails><tModelInstanceInfo tModelKey="${DELETED}"/></tModelInstanceDetails>`,
  '<accessPoint URLType="">http://a.example/</accessPoint>',
  '',
].map((xml, n) => `<bindingTemplate bindingKey="${key(6 + n)}">${xml}</bindingTemplate>`);

const BUSINESSES = {
  [PARENT]: business('Parent', { key: PARENT, more: '<rating>AAA</rating>' }),
  [CHILD]: business('Child', { key: CHILD }),
  [UNTIDY]: business('Untidy', { key: UNTIDY, services: [service('S', { key: SERVICE, bindings })] }),
  [NAMELESS]: `<businessEntity businessKey="${NAMELESS}"/>`,
};

const reply = (name: string, ...content: string[]) => v2(name, content.join(''), 'operator="jUDDI.org"');

function fault(errno: number, code: string) {
  const report = reply(
    'dispositionReport',
    `<result errno="${errno}"><errInfo errCode="${code}">No.</errInfo></result>`,
  );
  return `<f:Fault xmlns:f="http://schemas.xmlsoap.org/soap/envelope/"><faultstring>No.</faultstring><detail>${report}</detail></f:Fault>`;
}

function answer(body: string) {
  const asked = [...body.matchAll(/<businessKey>(.*?)</g)].map((match) => match[1]);
  const other = { [PARENT]: CHILD, [CHILD]: PARENT }[asked[0]];
  const related = element(
    'relatedBusinessInfo',
    keys('business', other),
    '<name>N</name>',
    element('sharedRelationships', OWNS),
  );
  const complete = assertion(PARENT, CHILD, 'parent-child', 'owns')
    .replaceAll('publisherAssertion', 'assertionStatusItem')
    .replace('>', ' completionStatus="status:complete">');
  const infos = Object.keys(BUSINESSES).map((one) => `<businessInfo businessKey="${one}"/>`);
  const answers = {
    find_tModel: reply('tModelList', '<tModelInfos/>'),
    find_business: reply('businessList', element('businessInfos', ...infos)),
    get_businessDetail: reply('businessDetail', '<note>Hello</note>', ...asked.map((one) => BUSINESSES[one])),
    find_relatedBusinesses: reply(
      'relatedBusinessList',
      keys('business', asked[0]),
      element('relatedBusinessInfos', other ? related : ''),
    ),
    get_authToken: body.includes('cred="a:b"')
      ? reply('authToken', '<authInfo>t</authInfo>')
      : fault(10150, 'E_unknownUser'),
    get_assertionStatusReport: reply('assertionStatusReport', complete),
    get_publisherAssertions: reply('publisherAssertions', assertion(PARENT, CHILD)),
  };
  return answers[/Body><(\w+)/.exec(body)?.[1] ?? ''] ?? fault(10210, 'E_invalidKeyPassed');
}

/** Answers as jUDDI 2 does: faults too have the status 200. */
const juddi2 = () => listen((body) => Promise.resolve(new Reply(200, {}, envelope(answer(body)))));

async function copying() {
  const [url, target] = await Promise.all([juddi2(), registryForTest()]);
  const copy = async (...flags: string[]) => {
    const { status, stdout } = await uddiadmin(target, '-json', '-importFrom', `${url}/juddi/inquiry`, ...flags);
    return { status, ...JSON.parse(stdout) };
  };
  const relatedTo = async (one: string) =>
    (await target.inquire('find_relatedBusinesses', keys('business', one))).all('//@direction');
  return { target, copy, relatedTo };
}

test('every business of jUDDI 2 is copied, each repair is named, and no direction is guessed', async () => {
  const { target, copy, relatedTo } = await copying();
  const { status, imported, failures, missed, repairs, warnings } = await copy();
  expect([status, imported, failures]).toEqual([1, { tModel: 0, business: 4, assertion: 0 }, []]);
  expect(missed).toEqual([expect.stringMatching('"parent-child" between .* has no known direction.* -sourceLogin')]);
  expect(await relatedTo(PARENT)).toEqual([]);
  expect(repairs.map(({ subject, problem, detail }) => `${subject} ${problem} ${detail}`)).toEqual(
    [
      `${DELETED} .* hidden stand-in`,
      `${PARENT} .* left out .*AAA`,
      `${UNTIDY} .* becomes "other" "jms"`,
      `${UNTIDY} .* becomes "other" ""`,
      `${UNTIDY} .* no access point`,
      `${NAMELESS} .* no name`,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(warnings.filter((one) => /<note> has no place.*Hello|relatedBusinessList/.test(one))).toHaveLength(2);
  const untidy = await target.inquire('get_businessDetail', keys('business', UNTIDY));
  expect(untidy.all('//@URLType | //@tModelKey')).toEqual(['other', DELETED, 'other', 'other']);
  expect((await target.inquire('get_tModelDetail', keys('tModel', DELETED))).one('//name')).toContain('Stand-in');
  expect((await target.inquire('find_tModel', '<name>Stand-in</name>')).all('//tModelInfo')).toEqual([]);
});

test("an owner's login gives the direction, and a stand-in replaces no real tModel", async () => {
  const { target, copy, relatedTo } = await copying();
  expect((await copy('-sourceLogin', 'owner:wrong')).error.message).toContain('The source refused owner');
  expect(await copy('-sourceLogin', 'owner:a:b')).toMatchObject({ status: 0, imported: { assertion: 1 }, missed: [] });
  expect([await relatedTo(PARENT), await relatedTo(CHILD)]).toEqual([['fromKey'], ['toKey']]);

  keysIn(await (await target.logIn('ias_admin'))('save_tModel', tModel('Real', { key: DELETED })));
  expect((await copy('-overwrite')).failures).toEqual([]);
  expect((await target.inquire('get_tModelDetail', keys('tModel', DELETED))).one('//name')).toBe('Real');
});

test("the client reads jUDDI 2's replies", async () => {
  const problems: string[] = [];
  const onRepair = ({ problem }) => void problems.push(problem);
  const uddi = new UddiClient({ url: await juddi2(), user: 'owner', password: 'a:b', onRepair });
  expect((await uddi.findRelatedBusinesses({ businessKey: CHILD })).relatedBusinessInfos).toMatchObject([
    { businessKey: PARENT, sharedRelationships: [], undirected: [{ keyValue: 'parent-child' }] },
  ]);
  expect(problems).toEqual(['<relatedBusinessList> is read as <relatedBusinessesList>']);
  expect((await uddi.findBusiness('%')).businessInfos).toHaveLength(4);
  const [untidy, nameless] = await uddi.getBusinessDetail([UNTIDY, NAMELESS]);
  expect(untidy.businessServices[0].bindingTemplates.map(({ accessPoint }) => accessPoint)).toEqual([
    { URLType: 'other', value: 'jms:orders' },
    { URLType: 'other', value: 'http://a.example/' },
    undefined,
  ]);
  expect(nameless.names).toEqual([{ value: '' }]);
  expect(await uddi.getPublisherAssertions()).toMatchObject([{ fromKey: PARENT, toKey: CHILD }]);
  expect(await uddi.getAssertionStatusReport()).toMatchObject([{ fromKey: PARENT, keysOwned: {} }]);
  await expect(uddi.getTModelDetail(DELETED)).rejects.toMatchObject({ code: 'E_invalidKeyPassed' });
});
