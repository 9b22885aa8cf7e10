import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inconsistencies } from '../faults/consistency.js';
import { write } from '../support/arbitrary-xml.js';
import { registryForTest, type TestRegistry } from '../support/registry.js';
import * as inV2 from '../support/xml.js';
import { keyed, v3Entities } from '../v3/arbitrary.js';
import {
  ACCESS_POINT,
  assertion,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  name,
  reference,
  RELATIONSHIPS,
  service,
  services,
  signature,
  tag,
  tModel,
} from '../v3/support.js';
import { exported, moved, seenInV3, validate } from './support.js';

const FIRST_SEED = Number(process.env.SOAK_SEED ?? 2004);
const SEEDS = Array.from({ length: Number(process.env.SOAK_SEEDS ?? 2) }, (_, n) => FIRST_SEED + n);
const KEY_VALUES = 'uddi:uddi.org:categorization:entitykeyvalues';

/** Two publishers' random entities, some hidden, projected or changed later, and assertions in every state. */
async function randomRegistry(seed: number) {
  const registry = await registryForTest({ maxRows: '3' });
  const owners = [await domainHolder(registry), await domainHolder(registry)];
  const [first] = owners;
  const { key } = first;
  const { tModels } = inV2.keysIn(await first('save_tModel', tModel(key('named'), name('a')) + tModel('', name('b'))));
  const around = { tModels, business: key('b'), service: key('s'), binding: key('t') };
  const hosted = service(around.service, name('s') + bindings(binding(around.binding, ACCESS_POINT)));
  inV2.keysIn(await first('save_business', business(around.business, name('host') + services(hosted))));
  inV2.keysIn(
    await first('save_tModel', tModel(key('links'), name('links') + bag(reference(KEY_VALUES, 'entityKey')))),
  );
  const links = bag(...[tModels[0], around.business, around.binding].map((one) => reference(key('links'), one)));
  const projection = service(around.service, '', `businessKey="${around.business}"`);
  inV2.keysIn(await owners[1]('save_business', business('', name('front') + services(projection) + links)));

  const dice = fc.sample(fc.noBias(fc.nat(11)), { seed, numRuns: 1000 });
  const roll = (sides: number) => (dice.pop() ?? 0) % sides;
  const owned: [string, (typeof owners)[number]][] = [];
  for (const kind of ['tModel', 'business', 'service', 'binding'] as const) {
    for (const [tree] of fc.sample(v3Entities(around)[kind], { seed, numRuns: kind === 'business' ? 10 : 5 })) {
      const owner = kind === 'business' || kind === 'tModel' ? owners[roll(2)] : first;
      const sent = keyed(tree, () => (roll(3) === 0 ? '' : owner.key(randomUUID())));
      const saved = (await owner(`save_${kind}`, write(sent))).ok.all(`//@${kind}Key`)[0];
      if (kind === 'business') owned.push([saved, owner]);
      if (kind === 'tModel' && roll(2) === 0) (await owner('delete_tModel', tag('tModelKey', saved))).ok.all('/*');
    }
  }
  for (const [index, [from, fromOwner]] of owned.entries()) {
    const [to, toOwner] = owned[(index + 1) % owned.length];
    for (const [side, owner] of [fromOwner, toOwner].entries()) {
      const made = assertion(
        from,
        to,
        reference(RELATIONSHIPS, 'peer-peer', `k${index}`),
        roll(2) ? signature(side ? 'BBBB' : 'AAAA') : '',
      );
      if (roll(4) > 0) (await owner('add_publisherAssertions', made)).ok.all('/*');
    }
  }
  return { registry, users: owners.map(({ user }) => user) };
}

const assertionsIn = (registry: TestRegistry, columns = 'from_side, to_side, from_signed, to_signed') =>
  registry.sql(`select from_key, to_key, key_name, ${columns} from assertion order by 1, 2, 3`);

test.each(SEEDS)('export, import and compare leaves no difference, and nor does a live copy: seed %i', async (seed) => {
  const { registry: source, users } = await randomRegistry(seed);
  const seen = await seenInV3(source);
  const { folder, texts, warnings } = await exported(source);
  expect(warnings).toEqual([]);
  validate(texts);

  const target = await registryForTest();
  const result = await moved(target, '-import', folder, '-keepOwners');
  expect(result).toMatchObject({ status: 0, differences: [], warnings: [], identical: true });
  expect(result.ownersWithoutAccount.map((one) => one.name)).toEqual(users.toSorted());
  expect(await seenInV3(target)).toEqual(seen);
  expect(await assertionsIn(target)).toEqual(await assertionsIn(source));
  expect(await inconsistencies(target.databaseUrl)).toEqual([]);
  expect(await moved(target, '-import', folder, '-keepOwners')).toMatchObject({
    status: 0,
    kinds: { tModel: 0, business: 0 },
    identical: true,
  });

  const copy = await registryForTest();
  const logins = users.flatMap((user) => ['-sourceLogin', `${user}:secret`]);
  const copied = await moved(copy, '-importFrom', `${source.url}/uddi/v3/inquiry`, '-keepOwners', ...logins);
  expect(copied).toMatchObject({ status: 0, version: 3, differences: [], missed: [], identical: true });
  expect(await seenInV3(copy)).toEqual(seen);
  expect(await assertionsIn(copy, 'from_side, to_side')).toEqual(await assertionsIn(source, 'from_side, to_side'));
});
