import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replyBytes } from '../../src/store/database/fitting.js';
import { registryForTest } from '../support/registry.js';

test('the registry sizes a short list as the database sizes a long one', async () => {
  const registry = await registryForTest();
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '{', '}', '&', '<', '>', '"', '\\', '\n') });
  const lists = fc
    .sample(fc.array(fc.record({ value: text })), { seed: 1, numRuns: 50 })
    .map((one) => JSON.stringify(one));
  const sized = await registry.sql('select reply_bytes(unnest($1::text[]))::int as bytes', [lists]);
  expect(lists.map(replyBytes)).toEqual(sized.map(({ bytes }) => bytes));
});
