/** Asks a registry what release 0.1.0 was asked, and expects its answers. Each deliberate difference is named here. */
import { XmlDocument } from 'libxml2-wasm';
import { expect } from 'vitest';
import { basicHeader } from '../support/basics.js';
import { run } from '../support/processes.js';
import { Reply, request } from '../support/soap.js';
import { jsonOf } from './fixtures.js';

export const RELEASED = jsonOf('replies.json.gz');

const USERS_TMODELS: string[] = RELEASED.usersTModels;
const IS_CANONICAL = `not(contains('${USERS_TMODELS.join()}', @tModelKey))`;

/** What is left out of both replies, as XPath. */
const NOT_COMPARED = {
  'empty wrappers are now always written': '//businessServices[not(*)] | //bindingTemplates[not(*)]',
  'later releases add canonical tModels': `//tModelInfo[${IS_CANONICAL}]`,
  'later releases describe canonical tModels anew': `//tModelDetail/tModel[${IS_CANONICAL}]/*[not(self::name)]`,
  'a fault may now go on to name the cure, so only its start is compared': '//faultstring/text() | //errInfo/text()',
};

/** Of a projection that an import listed twice, the last is kept. */
const REPEATED_PROJECTION = '(//businessServices | //serviceInfos)/*[@serviceKey = following-sibling::*/@serviceKey]';

/** A name now matches however its accents are encoded, so each of these finds both businesses. */
const ACCENTED_FINDS = /find_business: Caf(e\u0301|\u00e9)$/;
const ACCENTED_NAMES = ['Caf\u00e9 compos\u00e9', 'Cafe\u0301 de\u0301compose\u0301'];

function without(xml: string, paths: string[]) {
  // Namespaces become plain attributes, which XPath can ignore and which are still compared.
  const document = XmlDocument.fromString(xml.replaceAll(' xmlns="', ' namespace="'));
  try {
    for (const path of paths) for (const node of document.find(path).reverse()) node.remove();
    return document.toString({ format: true });
  } finally {
    document.dispose();
  }
}

function expectSameXml(name: string, now: Reply, before: Reply) {
  if (ACCENTED_FINDS.test(name)) {
    expect.soft(now.all('//businessInfo/name'), name).toEqual(ACCENTED_NAMES);
    return;
  }
  const paths = Object.values(NOT_COMPARED);
  expect.soft(without(now.text, paths), name).toBe(without(before.text, [...paths, REPEATED_PROJECTION]));
  for (const reason of before.all('//faultstring')) expect.soft(now.reason.slice(0, reason.length), name).toBe(reason);
  const categories = `//tModelDetail/tModel[${IS_CANONICAL}]//@keyValue`;
  expect.soft(now.all(categories), name).toEqual(expect.arrayContaining(before.all(categories)));
}

/** They are served byte for byte as they were written. Later ones may follow, as they do after a restore. */
function expectSameRecords(now: string, before: string) {
  const released = before.split('</changeRecord>').slice(0, -1);
  expect.soft(now.split('</changeRecord>').slice(0, released.length), 'the journal').toEqual(released);
}

/** The JSON API may gain fields. */
function expectSameJson(name: string, now: string, before: string) {
  const lastOfEach = (field: string, value) =>
    ['businessServices', 'serviceInfos'].includes(field)
      ? value.filter((one, index) => index === value.findLastIndex(({ serviceKey }) => serviceKey === one.serviceKey))
      : value;
  expect.soft(JSON.parse(now), name).toMatchObject(JSON.parse(before, lastOfEach));
}

/** `tokens` stand in for the released ones of the same users. */
export async function expectReleasedReplies(url: string, tokens: Record<string, string> = {}) {
  for (const { name, path, body, status, reply } of RELEASED.exchanges) {
    const login = path.startsWith('/uddirepl') ? basicHeader('uddi_replicator') : {};
    const sent = Object.entries(tokens).reduce(
      (text, [user, token]) => text?.replace(RELEASED.tokens[user], token),
      body,
    );
    // Not validated: the release took imports that the schema does not allow, and they come back as they are.
    const options = body ? { method: 'POST', headers: { 'content-type': 'text/xml', ...login } } : {};
    const now = await request(url + path, options, sent);
    expect.soft(now.status, name).toBe(status);
    if (name === 'get_changeRecords') expectSameRecords(now.text, reply);
    else if (body) expectSameXml(name, now, new Reply(status, {}, reply));
    else expectSameJson(name, now.text, reply);
  }
}

export async function asReleasedAdmin(url: string, args: string[]) {
  const password = RELEASED.passwords.ias_admin;
  const { status, stdout, stderr } = await run('uddiadmin', [
    `${url}/uddi/admin`,
    'ias_admin',
    password,
    '-json',
    ...args,
  ]);
  if (status !== 0) throw new Error(`uddiadmin ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

const TYPES = 'uddi-org:types';

/** Reports may gain fields. Some may also gain rows, and these pick out the released ones. */
const RELEASED_ROWS = {
  '-getAuditLog': (now, before) => now.slice(0, before.length),
  '-getTaxonomies': (now, before) =>
    before.map(({ tModelKey, name, size }) => {
      const set = now.find((one) => one.tModelKey === tModelKey);
      // Later releases add types.
      return name === TYPES ? { ...set, size: Math.min(set.size, size) } : set;
    }),
};

/** Users, quotas, properties, value sets, the replication configuration and the audit trail. */
export async function expectReleasedReports(url: string) {
  for (const { args, printed } of RELEASED.reports) {
    const [now, before] = [await asReleasedAdmin(url, args), JSON.parse(printed)];
    expect.soft(RELEASED_ROWS[args[0]]?.(now, before) ?? now, args.join(' ')).toMatchObject(before);
  }
}
