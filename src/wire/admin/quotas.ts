import type { Quota, QuotaGroup } from '../../model/quota.js';
import type { Fields } from '../elements.js';
import { attribute, child, many, oneOrMore } from '../fields.js';
import { anyText, integer } from '../scalars.js';
import { admin, done, operation } from './vocabulary.js';

export const limits: Fields<Quota> = {
  businesses: attribute('businesses', integer),
  servicesPerBusiness: attribute('servicesPerBusiness', integer),
  bindingsPerService: attribute('bindingsPerService', integer),
  tModels: attribute('tModels', integer),
  assertions: attribute('assertions', integer),
};

export interface QuotaGroupList {
  quotaGroups: QuotaGroup[];
}

const quotaGroup = admin.struct<QuotaGroup>('quotaGroup', { name: attribute('name', anyText), ...limits });

export const get_roleQuotaLimits = operation(
  'get_roleQuotaLimits',
  admin.struct<QuotaGroupList>('quotaGroupList', { quotaGroups: many(quotaGroup) }),
  {},
);

export const set_roleQuotaLimits = operation<{ quotaGroup: QuotaGroup }>('set_roleQuotaLimits', done, {
  quotaGroup: child(quotaGroup),
});

export const delete_roleQuotaLimits = operation<{ roles: string[] }>('delete_roleQuotaLimits', done, {
  roles: oneOrMore(admin.simple('role', anyText)),
});
