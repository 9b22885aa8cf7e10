/**
 * Makes test/upgrade/fixtures by running release 0.1.0:
 *
 *   npx tsx scripts/upgrade-fixtures/main.ts BUILT_CHECKOUT_OF_e4c9240 [WHERE_TO_KEEP_THE_DATA_FOLDER]
 */
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { HEADERS } from '../../bench/target.js';
import { packageFile } from '../../src/support/package-files.js';
import { fill, PASSWORD } from './content.js';
import { declarationsOf } from './declarations.js';
import { dump } from './dump.js';
import { listStored, questionsFor, REPORTS, type Question } from './questions.js';
import { Release, releasedCheckout, REPLICATOR_PASSWORD } from './release.js';

/** All of a data folder but the database's own files, the log, and the certificate, which would expire. */
const SMALL_FILES = [
  ...['passwords.txt', 'postgres-password.txt', 'url.txt'],
  ...['postgres/PG_VERSION', 'postgres/pg_hba.conf'],
];

const fixture = (name: string): string => packageFile(`test/upgrade/fixtures/${name}`);

function keep(name: string, value: unknown): void {
  writeFileSync(fixture(`${name}.json.gz`), gzipSync(JSON.stringify(value, null, 1), { level: 9 }));
}

async function ask(node: Release, question: Question): Promise<object> {
  const { path, body } = question;
  const authorization = `Basic ${btoa(`uddi_replicator:${REPLICATOR_PASSWORD}`)}`;
  const headers = path.startsWith('/uddirepl') ? { ...HEADERS, authorization } : HEADERS;
  const response = await fetch(node.urls.http + path, body ? { method: 'POST', headers, body } : {});
  return { ...question, status: response.status, reply: await response.text() };
}

async function make(east: Release, west: Release): Promise<void> {
  await east.start();
  await west.start();
  const content = await fill(east, west);
  // The one change that the release did not make itself: its tokens last a year at most.
  await east.sql("update token set expires_at = expires_at + interval '1000 years'");

  const stored = await listStored(east);
  const [peer] = await east.sql<{ id: string }>('select node_id as id from peer');
  const exchanges = [];
  for (const question of questionsFor(content, stored, peer?.id ?? '')) exchanges.push(await ask(east, question));
  const reports = [];
  for (const args of REPORTS) reports.push({ args, printed: await east.uddiadmin('-json', ...args) });
  const passwords = { ...Object.fromEntries(east.folder.firstPasswords()), partner: PASSWORD };
  const canonical = await east.sql<{ key: string }>(
    "select 'uuid:' || upper(key::text) as key from tmodel where operator = 'uddi.org'",
  );
  const usersTModels = stored.tModel.map(({ key }) => key).filter((key) => !canonical.some((one) => one.key === key));
  keep('replies', { exchanges, reports, usersTModels, tokens: content.tokens, passwords });

  keep('database', await dump(east));
  const files = SMALL_FILES.map((name) => [name, readFileSync(join(east.folder.path, name), 'utf8')]);
  keep('data-folder', Object.fromEntries(files));
  await east.uddiadmin('-backup', fixture('registry.backup'));
  keep('declarations', declarationsOf(east.checkout));
}

const checkout = releasedCheckout(process.argv[2]);
const scratch = mkdtempSync(join(tmpdir(), 'uddi-fixtures-'));
const nodes = [new Release(checkout, join(scratch, 'east')), new Release(checkout, join(scratch, 'west'))] as const;
try {
  await make(...nodes);
  await nodes[0].stop();
  if (process.argv[3]) cpSync(nodes[0].folder.path, process.argv[3], { recursive: true });
} finally {
  for (const node of nodes) await node.stop();
  rmSync(scratch, { recursive: true, force: true });
}
