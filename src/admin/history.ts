import type { Actor } from '../context/registry.js';
import { quote, UddiError } from '../model/errors.js';
import { parseGivenKey } from '../model/given-keys.js';
import { eraseEarlierAssertions, eraseEarlierRows } from '../store/change-log/purge.js';
import { planForHolders } from '../store/change-log/states.js';
import { readLastNames } from '../store/change-log/versions.js';
import { disownTakenContracts, eraseEarlierContracts } from '../store/contracts/write.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, done } from './administer.js';

/** Whatever has or had the key, of any kind. */
export function purgeHistory(actor: Actor, request: { key: string }): Promise<Done> {
  const key = parseGivenKey(/^uuid:/i.test(request.key) ? 'tModel' : 'business', request.key);
  return administer(actor, { name: 'purge_history', keys: [key] }, async (write) => {
    const refs = await readLastNames(write.db, [key]);
    const [first] = refs;
    if (!first) throw new UddiError('E_invalidKeyPassed', `Nothing has or had the key ${quote(request.key)}.`);
    write.audit([first.key]);
    await planForHolders(write.db);
    await disownTakenContracts(write.db);
    const count = (await eraseEarlierRows(write.db, refs)) + (await eraseEarlierAssertions(write.db, refs));
    const wsdls = await eraseEarlierContracts(write.db, refs);
    const journalled = actor.registry.node.properties.get('replication.startMaintainingUpdateJournal');
    return done(
      `The history of the ${first.kind} ${first.key} is purged: ${count} earlier ${count === 1 ? 'copy' : 'copies'} erased.`,
      ...(wsdls > 0 ? [`${wsdls} stored ${wsdls === 1 ? 'version' : 'versions'} of WSDL erased.`] : []),
      ...(journalled ? ['The replication journal and the histories of peers still hold what was sent to them.'] : []),
    );
  });
}
