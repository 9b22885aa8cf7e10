import type { Actor } from '../context/registry.js';
import type { Conventions } from '../model/conventions.js';
import { quote, UddiError } from '../model/errors.js';
import {
  BOTH_MISSING,
  STATUS,
  type AssertionStatusItem,
  type AssertionStatusReport,
  type GetAssertionStatusReport,
} from '../model/messages.js';
import { assertionsTouching, type StoredAssertion } from '../store/entities/assertions.js';

export { STATUS };

export function checkCompletionStatus(
  { completionStatus = '' }: GetAssertionStatusReport,
  { datedAssertions }: Conventions,
): void {
  const statuses = [...Object.values(STATUS), ...(datedAssertions ? [BOTH_MISSING] : [])];
  if (completionStatus === '' || statuses.includes(completionStatus)) return;
  throw new UddiError(
    'E_invalidCompletionStatus',
    `The completionStatus ${quote(completionStatus)} is not one of ${statuses.join(', ')}.`,
  );
}

export function statusOf(
  { assertion, fromSide, toSide, fromOwner, toOwner }: StoredAssertion,
  user: string,
): AssertionStatusItem {
  return {
    ...assertion,
    completionStatus: !fromSide ? STATUS.fromMissing : toSide ? STATUS.complete : STATUS.toMissing,
    keysOwned: {
      fromKey: fromOwner === user ? assertion.fromKey : undefined,
      toKey: toOwner === user ? assertion.toKey : undefined,
    },
  };
}

export async function getAssertionStatusReport(
  { registry, account }: Actor,
  request: GetAssertionStatusReport,
): Promise<AssertionStatusReport> {
  const { db, room, conventions } = registry;
  checkCompletionStatus(request, conventions);
  const wanted = request.completionStatus;
  const touching = await assertionsTouching(db, room, account.name, conventions.datedAssertions);
  const items = touching.map((one) => statusOf(one, account.name));
  return { assertionStatusItems: items.filter(({ completionStatus }) => !wanted || completionStatus === wanted) };
}
