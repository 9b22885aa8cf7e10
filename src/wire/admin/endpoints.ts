import type { DeadEndpoint, DeadEndpoints } from '../../model/health.js';
import { attribute, many } from '../fields.js';
import { anyText, boolean, integer } from '../scalars.js';
import { admin, operation } from './vocabulary.js';

const deadEndpoint = admin.struct<DeadEndpoint>('deadEndpoint', {
  bindingKey: attribute('bindingKey', anyText),
  accessPoint: attribute('accessPoint', anyText),
  serviceKey: attribute('serviceKey', anyText),
  serviceName: attribute('serviceName', anyText),
  businessKey: attribute('businessKey', anyText),
  businessName: attribute('businessName', anyText),
  since: attribute('since', anyText),
  reason: attribute('reason', anyText),
});

export const get_deadEndpoints = operation<{ skip: number }, DeadEndpoints>(
  'get_deadEndpoints',
  admin.struct<DeadEndpoints>('deadEndpoints', {
    checking: attribute('checking', boolean),
    truncated: attribute('truncated', boolean),
    endpoints: many(deadEndpoint),
  }),
  { skip: attribute('skip', integer) },
);
