import { isAdministrator, type Account } from '../model/accounts.js';
import { UddiError } from '../model/errors.js';
import { NO_LIMIT, QUOTA_LIMITS, quotaFor, UNLIMITED, type Quota, type QuotaLimit } from '../model/quota.js';
import type { Actor, Registry } from '../context/registry.js';
import type { Queryable } from '../store/database/database.js';
import { countUsage, readUsage, type Counted } from '../store/entities/usage.js';

const WORDS: Record<QuotaLimit, string> = {
  businesses: 'businesses',
  servicesPerBusiness: 'services per business',
  bindingsPerService: 'bindings per service',
  tModels: 'tModels',
  assertions: 'assertions',
};

export function quotaOf({ node }: Registry, account: Account): Quota {
  return isAdministrator(account) ? UNLIMITED : quotaFor(account.groups, node.quotaGroups);
}

export function enforcedQuotaOf({ registry, account }: Actor): Quota {
  return registry.node.properties.get('quotaLimitChecking') ? quotaOf(registry, account) : UNLIMITED;
}

export async function getQuotaUsage(registry: Registry, account: Account): Promise<{ quota: Quota; usage: Quota }> {
  return { quota: quotaOf(registry, account), usage: await readUsage(registry.db, account.name) };
}

/**
 * Runs `change`, and refuses it if it raised a count above its limit. So someone over a limit can still update.
 * Businesses and services that are `arriving` were another's, so all that they hold is new to this publisher.
 */
export async function withinQuota(
  actor: Actor,
  db: Queryable,
  counted: Counted,
  change: () => Promise<void>,
  { arriving = false } = {},
): Promise<void> {
  const quota = enforcedQuotaOf(actor);
  const limited = QUOTA_LIMITS.flatMap((limit): [QuotaLimit, string[]][] => {
    const keys = counted[limit];
    return keys && quota[limit] !== NO_LIMIT ? [[limit, keys]] : [];
  });
  // Businesses are counted only for a request that adds some.
  const counts = await countUsage(
    db,
    actor.account.name,
    limited.filter(([limit, keys]) => limit !== 'businesses' && !(arriving && keys.length > 0)),
  );
  const before = new Map(counts.map(({ limit, key, count }) => [`${limit} ${key ?? ''}`, count]));
  await change();
  for (const { limit, key, count } of await countUsage(db, actor.account.name, limited)) {
    if (count <= quota[limit] || count <= (before.get(`${limit} ${key ?? ''}`) ?? 0)) continue;
    const place = arriving && key ? ` in ${key}` : '';
    const message = `The limit on ${WORDS[limit]} is ${quota[limit]} for ${actor.account.name}, and this request would make ${count}${place}.`;
    const cure = 'An administrator can change the quota, or set the property quotaLimitChecking=false.';
    throw new UddiError('E_accountLimitExceeded', `${message} ${cure}`);
  }
}
