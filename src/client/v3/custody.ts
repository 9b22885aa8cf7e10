/** The calls that transfer ownership. */
import type { TransferToken } from '../../model/custody.js';
import { listOf } from '../../model/drafts.js';
import { custody } from '../../wire/v3/custody.js';
import type { Session } from '../session.js';
import type { OneOrMany } from '../v2-types/drafts.js';
import type * as V3 from '../v3-types/index.js';

function tokenOf(token: V3.TransferToken): TransferToken {
  return { ...token, opaqueToken: Buffer.from(token.opaqueToken, 'base64') };
}

export async function getTransferToken(session: Session, keys: OneOrMany<string>): Promise<V3.TransferToken> {
  const token = await session.publish(custody.get_transferToken, { keys: listOf(keys) }, 'custody');
  return { ...token, opaqueToken: token.opaqueToken.toString('base64') };
}

export async function transferEntities(
  session: Session,
  token: V3.TransferToken,
  keys: OneOrMany<string>,
): Promise<void> {
  await session.publish(custody.transfer_entities, { transferToken: tokenOf(token), keys: listOf(keys) }, 'custody');
}

export async function discardTransferToken(
  session: Session,
  which: V3.TransferToken | OneOrMany<string>,
): Promise<void> {
  const request =
    typeof which === 'object' && 'opaqueToken' in which ? { transferToken: tokenOf(which) } : { keys: listOf(which) };
  if (request.keys?.length !== 0) await session.publish(custody.discard_transferToken, request, 'custody');
}
