/** The UDDI v3 calls that transfer ownership. */
import type { CustodyApi, TransferCustody, TransferToken } from '../../model/custody.js';
import { Vocabulary, type Fields } from '../elements.js';
import { child, oneOrMore, optional, orElse } from '../fields.js';
import type { Operations } from '../operations.js';
import { base64 } from '../scalars.js';
import { keyElement, v3 } from './parts.js';
import * as replies from './replies.js';
import { key, textUpTo, timeInstant } from './scalars.js';

const vocabulary = new Vocabulary('urn:uddi-org:custody_v3');

const authInfo = orElse(child(replies.authInfo), () => '');
const keys = child(vocabulary.wrapper('keyBag', oneOrMore(vocabulary.simple('key', key('business')))));
const token = vocabulary.struct<TransferToken>('transferToken', {
  nodeID: child(keyElement('business', 'nodeID')),
  expirationTime: child(vocabulary.simple('expirationTime', timeInstant)),
  opaqueToken: child(vocabulary.simple('opaqueToken', base64)),
});
const transferToken = child(token);

export const transferCustodyFields: Fields<TransferCustody> = {
  transferToken,
  keys,
  recipient: child(
    vocabulary.struct<TransferCustody['recipient']>('transferOperationalInfo', {
      authorizedName: child(v3.simple('authorizedName', textUpTo(255))),
      nodeID: child(keyElement('business', 'nodeID')),
    }),
  ),
};

export const custody: Operations<CustodyApi> = {
  get_transferToken: { request: vocabulary.struct('get_transferToken', { authInfo, keys }), reply: token },
  transfer_entities: {
    request: vocabulary.struct('transfer_entities', { authInfo, transferToken, keys }),
    reply: replies.nothing,
  },
  discard_transferToken: {
    request: vocabulary.struct(
      'discard_transferToken',
      { authInfo, transferToken: optional(transferToken), keys: optional(keys) },
      { choice: ['transferToken', 'keyBag'] },
    ),
    reply: replies.nothing,
  },
};
