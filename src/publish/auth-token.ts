import { GROUP, mayPublish } from '../model/accounts.js';
import { UddiError } from '../model/errors.js';
import { SUCCESS, type AuthInfo, type Credentials, type DispositionReport } from '../model/messages.js';
import type { Actor, Visit } from '../context/registry.js';
import { turnAway } from './write.js';

async function asPublisher(actor: Actor): Promise<Actor> {
  if (mayPublish(actor.account)) return actor;
  const reason = `The user ${actor.account.name} may not publish: that takes the group ${GROUP.publisher}.`;
  return turnAway(actor, 'publishing', new UddiError('E_unknownUser', reason));
}

/** The publisher that a token proves or, when there is none, that HTTP Basic does. */
export async function authenticate(visit: Visit, authInfo: string): Promise<Actor> {
  const { registry, caller } = visit;
  const account = authInfo === '' ? await visit.basicAccount() : await registry.identity.accountOf(authInfo, caller);
  if (!account) {
    throw new UddiError(
      'E_authTokenRequired',
      'The authInfo is empty. Call get_authToken for a token, or use HTTP Basic.',
    );
  }
  return asPublisher({ registry, caller, account });
}

export async function getAuthToken(
  { registry, caller }: Pick<Visit, 'registry' | 'caller'>,
  { userID, cred }: Credentials,
): Promise<AuthInfo> {
  const account = await registry.identity.logIn(userID, cred, caller);
  const mayRead = registry.conventions.readersLogIn && account.groups.includes(GROUP.guest);
  if (!mayRead) await asPublisher({ registry, caller, account });
  return { authInfo: await registry.identity.issueToken(account) };
}

export async function discardAuthToken(visit: Visit, { authInfo }: AuthInfo): Promise<DispositionReport> {
  await (authInfo === '' ? authenticate(visit, '') : visit.registry.identity.discardToken(authInfo, visit.caller));
  return SUCCESS;
}
