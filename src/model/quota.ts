export const QUOTA_LIMITS = [
  'businesses',
  'servicesPerBusiness',
  'bindingsPerService',
  'tModels',
  'assertions',
] as const;
export type QuotaLimit = (typeof QUOTA_LIMITS)[number];
export type Quota = Record<QuotaLimit, number>;

export interface QuotaGroup extends Quota {
  name: string;
}

export const NO_LIMIT = -1;
export const DEFAULT_QUOTA_GROUP = 'Default';
export const UNLIMITED_QUOTA_GROUP = 'uddi_unlimited_quota_group';

function quotaOf(figure: (limit: QuotaLimit) => number): Quota {
  return {
    businesses: figure('businesses'),
    servicesPerBusiness: figure('servicesPerBusiness'),
    bindingsPerService: figure('bindingsPerService'),
    tModels: figure('tModels'),
    assertions: figure('assertions'),
  };
}

export const UNLIMITED: Quota = quotaOf(() => NO_LIMIT);

/** The most generous figure of each limit among the user's quota groups, or Default's for a user in none. */
export function quotaFor(memberships: string[], groups: QuotaGroup[]): Quota {
  const joined = groups.filter(({ name }) => memberships.includes(name));
  const applying = joined.length > 0 ? joined : groups.filter(({ name }) => name === DEFAULT_QUOTA_GROUP);
  return quotaOf((limit) => {
    const figures = applying.map((group) => group[limit]);
    return figures.includes(NO_LIMIT) ? NO_LIMIT : Math.max(0, ...figures);
  });
}
