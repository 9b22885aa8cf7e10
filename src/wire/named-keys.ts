/** This registry's own inquiry call. A named key cannot be worked out from its v2 form, and UDDI has no call that tells it. */
import type { Keys } from '../model/messages.js';
import { Vocabulary } from './elements.js';
import { many } from './fields.js';
import type { Operation } from './operations.js';
import { anyText, key } from './scalars.js';

export const ownInquiry = new Vocabulary('urn:uddi-registry:keys');

/** From the UUIDs of entities of any kind, to the named keys of those that have one. */
export const get_namedKeys: Operation<Keys, Keys> = {
  request: ownInquiry.struct<Keys>('get_namedKeys', { keys: many(ownInquiry.simple('uuid', key('business'))) }),
  reply: ownInquiry.struct<Keys>('namedKeys', { keys: many(ownInquiry.simple('namedKey', anyText)) }),
};
