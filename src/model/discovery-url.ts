/** The discoveryURL that the registry adds to a business. It is built on reading, so a new prefix applies at once. */
import type { BusinessEntity, DiscoveryURL } from './entities.js';
import { tryKey } from './keys.js';

export const GENERATED_USE_TYPE = 'businessEntity';

export function generatedUrl(prefix: string, businessKey: string): string {
  return `${prefix}${prefix.includes('?') ? '&' : '?'}businessKey=${businessKey}`;
}

/** The key of the business whose generated URL this is, if it has that form. */
export function generatedFor(url: string, prefix: string): string | undefined {
  const start = generatedUrl(prefix, '');
  return url.startsWith(start) ? tryKey('business', url.slice(start.length)) : undefined;
}

/** A peer that stores it can tell it from the others by the `mark`. */
export function withGeneratedUrl(
  business: BusinessEntity,
  prefix: string,
  mark?: Pick<DiscoveryURL, 'generated'>,
): BusinessEntity {
  const generated = { useType: GENERATED_USE_TYPE, value: generatedUrl(prefix, business.businessKey), ...mark };
  return { ...business, discoveryURLs: [...business.discoveryURLs, generated] };
}

/**
 * Whatever its prefix: the business may have been read before the prefix changed, or from another registry. One
 * that was saved under a signature stays.
 */
export function withoutGeneratedUrl(business: BusinessEntity): BusinessEntity {
  const ending = `businessKey=${business.businessKey}`.toLowerCase();
  const discoveryURLs = business.discoveryURLs.filter(
    ({ useType, value, generated }) =>
      !generated &&
      (business.signatures !== undefined || useType !== GENERATED_USE_TYPE || !value.toLowerCase().endsWith(ending)),
  );
  return { ...business, discoveryURLs };
}
