import { expect, test } from 'vitest';
import { eventually } from '../support/basics.js';
import { registryForTest } from '../support/registry.js';
import { envelope, Reply } from '../support/soap.js';
import { changeID, configuration, enrol, listen, record, repl, statusOf } from './support.js';

test('a pull succeeds although the peer has a new record every time that it is asked', async () => {
  let usn = 0;
  const url = await listen((body) => {
    const answer = body.includes('get_changeRecords')
      ? repl('changeRecords', record('b', ++usn, '<changeRecordNull/>'))
      : repl('highWaterMarks', `<highWaterMark>${changeID('b', usn + 1)}</highWaterMark>`);
    return Promise.resolve(new Reply(200, {}, envelope(answer)));
  });
  const a = await registryForTest();
  await enrol(a, 'a', configuration({ a, b: { url } }, { edges: ['a>b'] }));
  // A restored node waits for this, and so does the search for lost records.
  await eventually(async () => expect((await statusOf(a)).peers[0].lastSuccess).toBeDefined());
});
