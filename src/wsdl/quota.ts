/** Foresees a quota's refusal, by the registry's rule: a count may stay above its limit, but not rise. */
import { UddiError } from '../model/errors.js';
import { NO_LIMIT, type QuotaLimit } from '../model/quota.js';
import type { QuotaReport } from '../model/quota-report.js';
import type { ServiceChange } from './publish-service.js';

export interface Growth {
  businesses: number;
  tModels: number;
  /** How many services the business has before. */
  servicesBefore: number;
  services: ServiceChange[];
}

/** `advice` follows the refusal's own sentence. */
export function checkQuota({ limits, usage }: QuotaReport, growth: Growth, advice: string[]): void {
  const check = (limit: QuotaLimit, words: string, before: number, added: number): void => {
    if (limits[limit] === NO_LIMIT || added <= 0 || before + added <= limits[limit]) return;
    const message = `Your limit on ${words} is ${limits[limit]}, and this WSDL would make ${before + added}.`;
    throw new UddiError('E_accountLimitExceeded', [message, ...advice].join(' '));
  };
  check('businesses', 'businesses', usage.businesses, growth.businesses);
  check('tModels', 'tModels', usage.tModels, growth.tModels);
  const created = growth.services.filter(({ before }) => !before);
  check('servicesPerBusiness', 'services per business', growth.servicesBefore, created.length);
  for (const { before, after } of growth.services) {
    const count = before?.bindingTemplates.length ?? 0;
    check('bindingsPerService', 'bindings per service', count, after.bindingTemplates.length - count);
  }
}
