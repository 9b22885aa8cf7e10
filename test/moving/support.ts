import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toV3Key } from '../../src/model/v3-keys.js';
import { uddiadmin } from '../support/admin.js';
import { validateOfficially } from '../support/official-schemas.js';
import { scratchFolder, type TestRegistry } from '../support/registry.js';
import { envelope } from '../support/soap.js';
import { get, inquire, tag } from '../v3/support.js';

/** Runs a command, and gives its exit code beside what -json prints. */
export async function moved(registry: TestRegistry, ...args: string[]) {
  const { status, stdout, stderr } = await uddiadmin(registry, '-json', ...args);
  if (stdout === '') throw new Error(stderr);
  return { status, ...JSON.parse(stdout) };
}

export async function exported(registry: TestRegistry, ...flags: string[]) {
  const folder = join(scratchFolder(), 'export');
  const result = await moved(registry, '-export', folder, ...flags);
  const texts = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
  return { ...result, folder, texts };
}

export const v3File = (root: string, ...members: string[]) =>
  `<${root} xmlns="urn:uddi-org:api_v3">${members.join('')}</${root}>`;

export async function ownerOf(registry: TestRegistry, key: string) {
  return (await inquire(registry, 'get_operationalInfo', tag('entityKey', key))).ok.one('//authorizedName');
}

/** What the database holds of all but the registry's own entities. */
export async function stock(registry: TestRegistry) {
  const rows = await registry.sql(`
    select kind, key, owner, name from (
      select 'business' as kind, key, owner from business where key not in (select business_key from node) and body->'names'->0->>'value' <> 'UDDI registry node'
      union all select 'tModel', key, owner from tmodel where owner is not null
      union all select 'service', key, null from service
      union all select 'binding', key, null from binding) e left join key_name using (key) order by 1, 2`);
  return rows.map(({ kind, key, owner, name }) => ({ kind, owner, key: name ?? toV3Key(key.toUpperCase()) }));
}

/** All that v3 clients can see, and who may change it. It is asked over SOAP, and so shares nothing with the import's comparison. */
export async function seenInV3(registry: TestRegistry) {
  const entities = await stock(registry);
  const keysOf = (kind: string) => entities.filter((one) => one.kind === kind).map(({ key }) => key);
  const replies = [
    await get(registry, 'business', ...keysOf('business')),
    await get(registry, 'tModel', ...keysOf('tModel')),
    await inquire(registry, 'get_operationalInfo', entities.map(({ key }) => tag('entityKey', key)).join('')),
  ];
  for (const key of keysOf('business')) {
    replies.push(await inquire(registry, 'find_relatedBusinesses', tag('businessKey', key)));
  }
  return {
    entities,
    replies: replies.map(({ ok }) => ok.text.replace(/<nodeID>.*?<\/nodeID>/g, '').split(/(?=<[^/])/)),
  };
}

export function validate(texts: Record<string, string>) {
  for (const [file, text] of Object.entries(texts)) {
    if (file.endsWith('.xml')) validateOfficially(envelope(text.replace(/^<\?.*?\?>/, '')));
  }
}
