/** What must hold once the nodes of a random run have all of each other's records. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { SEAM } from '../../src/wire/replication/supplemented.js';
import { inconsistencies } from '../faults/consistency.js';
import { query } from '../support/basics.js';
import { validateOfficially } from '../support/official-schemas.js';
import { keys } from '../support/xml.js';
import type { Expected, Node } from './random-writes.js';
import { contentOf, v3ContentOf } from './support.js';

const SIDES = `
  select upper(concat_ws(' ', from_key, to_key, from_key)) as side from assertion where from_side
  union select upper(concat_ws(' ', from_key, to_key, to_key)) from assertion where to_side`;

const sidesAt = async (url: string) => (await query(url, SIDES)).map(({ side }) => String(side)).sort();

export async function expectAlike(nodes: Node[]) {
  const [first, ...others] = await Promise.all(nodes.map((node) => contentOf(node.process)));
  for (const content of others) expect(content).toEqual(first);
  if (nodes[0].format === 'v3') {
    const shown = await Promise.all(
      nodes.map(({ process, databaseUrl }) => v3ContentOf({ url: process.url, databaseUrl })),
    );
    for (const content of shown.slice(1)) expect(content).toEqual(shown[0]);
  }
  for (const { databaseUrl } of nodes) {
    const records = await query(databaseUrl, 'select coalesce(correction, record) as text from journal');
    for (const record of records.flatMap(({ text }) => text.split(SEAM))) validateOfficially(record);
    expect(await inconsistencies(databaseUrl)).toEqual([]);
    expect(await sidesAt(databaseUrl)).toEqual(await sidesAt(nodes[0].databaseUrl));
  }
  return first;
}

export async function expectAllWrites(nodes: Node[], expected: Expected) {
  const content = await expectAlike(nodes);
  const [{ process, databaseUrl }] = nodes;
  for (const { key, name, services, custodian } of expected.businesses.values()) {
    const found = (await process.inquire('get_businessDetail', keys('business', key))).ok;
    expect(found.all('//businessEntity/@operator | //businessEntity/name')).toEqual([custodian, name]);
    expect(found.all('//businessService/@serviceKey').sort()).toEqual(services.toSorted());
  }
  const isCertain = (pair: string) =>
    pair.split(' ').every((key) => expected.businesses.has(key) && !expected.reimported.has(key));
  const made = [...expected.assertions].flatMap(([pair, ends]) => [...ends].map((end) => `${pair} ${end}`));
  expect((await sidesAt(databaseUrl)).filter(isCertain)).toEqual(made.filter(isCertain).sort());
  expect(expected.deleted.filter((key) => key in content)).toEqual([]);
  for (const [key, hidden] of expected.tModels) expect(key in content).toBe(!hidden);
}

/** A failure is best understood from the journals. */
export async function keepEvidence(nodes: Node[]) {
  const folder = mkdtempSync(join(tmpdir(), 'convergence-'));
  for (const { name, databaseUrl } of nodes) {
    for (const table of ['journal', 'found_record', 'usn_gap', 'peer', 'assertion', 'dormant_assertion']) {
      const rows = await query(databaseUrl, `select * from ${table} order by 1`);
      writeFileSync(join(folder, `${name}.${table}.jsonl`), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    }
  }
  console.log(`The nodes' tables are in ${folder}.`);
}
