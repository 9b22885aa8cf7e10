/** This registry's own inquiry call, for clients that want live endpoints first. */
import { HEALTH_STATUSES, type BindingStatus } from '../model/health.js';
import type { Keys } from '../model/messages.js';
import { attribute, many } from './fields.js';
import { ownInquiry } from './named-keys.js';
import type { Operation } from './operations.js';
import { enumeration, key } from './scalars.js';

const bindingStatus = ownInquiry.struct<BindingStatus>('bindingStatus', {
  bindingKey: attribute('bindingKey', key('binding')),
  status: attribute('status', enumeration(HEALTH_STATUSES)),
});

export const get_bindingStatuses: Operation<Keys, { statuses: BindingStatus[] }> = {
  request: ownInquiry.struct<Keys>('get_bindingStatuses', {
    keys: many(ownInquiry.simple('bindingKey', key('binding'))),
  }),
  reply: ownInquiry.struct<{ statuses: BindingStatus[] }>('bindingStatuses', { statuses: many(bindingStatus) }),
};
