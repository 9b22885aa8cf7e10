import { quote, UddiError } from '../model/errors.js';
import type { AssertionStatusReport, GetAssertionStatusReport } from '../model/messages.js';
import type { Actor } from '../context/registry.js';
import { assertionsTouching } from '../store/entities/assertions.js';

/** An incomplete status names the side that is missing. */
export const STATUS = {
  complete: 'status:complete',
  toMissing: 'status:toKey_incomplete',
  fromMissing: 'status:fromKey_incomplete',
};

export async function getAssertionStatusReport(
  { registry, account }: Actor,
  request: GetAssertionStatusReport,
): Promise<AssertionStatusReport> {
  const wanted = request.completionStatus ?? '';
  const { datedAssertions } = registry.conventions;
  // An assertion that neither party makes is deleted, so none ever has the status that v3 adds.
  const statuses = [...Object.values(STATUS), ...(datedAssertions ? ['status:both_incomplete'] : [])];
  if (wanted !== '' && !statuses.includes(wanted)) {
    throw new UddiError(
      'E_invalidCompletionStatus',
      `The completionStatus ${quote(wanted)} is not one of ${statuses.join(', ')}.`,
    );
  }
  const touching = await assertionsTouching(registry.db, registry.room, account.name, datedAssertions);
  const items = touching.map(({ assertion, fromSide, toSide, fromOwner, toOwner }) => ({
    ...assertion,
    completionStatus: !fromSide ? STATUS.fromMissing : toSide ? STATUS.complete : STATUS.toMissing,
    keysOwned: {
      fromKey: fromOwner === account.name ? assertion.fromKey : undefined,
      toKey: toOwner === account.name ? assertion.toKey : undefined,
    },
  }));
  return { assertionStatusItems: items.filter(({ completionStatus }) => wanted === '' || completionStatus === wanted) };
}
