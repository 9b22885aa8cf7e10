/**
 * The time and memory of an import, a live copy and an export, through the real command.
 *
 *   npm run bench:moving -- BUSINESSES
 */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { withDeferred } from '../src/server/start.js';
import { measureCommand } from './backup.js';
import { nameOf } from './data.js';
import { report } from './measure.js';
import { OwnRegistry, scratchFolder } from './servers.js';

const size = Number(process.argv[2]);
if (!Number.isInteger(size) || size < 1) throw new Error('Name a number of businesses.');

const keysOf = (n: number): string[] => ['b', 's', 'n'].map((part) => `uddi:bench.example:${part}${n}`);

function business(n: number): string {
  const [own = '', service = '', binding = ''] = keysOf(n);
  return (
    `<businessEntity businessKey="${own}"><name>${nameOf(n)}</name><businessServices>` +
    `<businessService serviceKey="${service}"><name>Service ${n}</name><bindingTemplates><bindingTemplate bindingKey="${binding}">` +
    `<accessPoint useType="endPoint">https://b${n}.example/</accessPoint>` +
    '</bindingTemplate></bindingTemplates></businessService></businessServices></businessEntity>\n'
  );
}

function infos(n: number): string {
  const content = `<created>2010-01-01T00:00:00Z</created><modified>2015-01-01T00:00:00Z</modified><authorizedName>user${n % 100}</authorizedName>`;
  return keysOf(n)
    .map((key) => `<operationalInfo entityKey="${key}">${content}</operationalInfo>\n`)
    .join('');
}

function writeDocument(path: string, root: string, member: (n: number) => string): void {
  appendFileSync(path, `<${root} xmlns="urn:uddi-org:api_v3">\n`);
  for (let n = 0; n < size; n++) appendFileSync(path, member(n));
  appendFileSync(path, `</${root}>\n`);
}

const run = await withDeferred(async (defer) => {
  const folder = scratchFolder(defer);
  writeDocument(join(folder, 'businesses.xml'), 'businessDetail', business);
  writeDocument(join(folder, 'operational-infos.xml'), 'operationalInfos', infos);
  const [first, second] = [new OwnRegistry(defer), new OwnRegistry(defer)];
  const measure = async (registry: OwnRegistry, option: string, ...args: string[]): Promise<void> => {
    // A new process, since a peak cannot be undone.
    await registry.stop();
    await registry.start();
    const { seconds, peak } = await measureCommand(registry, [option, ...args], 'inherit');
    report(
      ['Option', 'Seconds', "The registry's peak MB", "uddiadmin's peak MB"],
      [[option, seconds, registry.memory(), peak]],
    );
  };
  await measure(first, '-import', folder, '-keepOwners');
  await measure(first, '-export', join(folder, 'export'));
  await measure(second, '-importFrom', `${first.url}/uddi/v3/inquiry`, '-keepOwners');
  return {};
});
await run.stop();
