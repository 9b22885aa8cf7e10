import { isAdministrator, type Account } from '../model/accounts.js';
import { UddiError } from '../model/errors.js';
import { NO_LIMIT, QUOTA_LIMITS, quotaFor, UNLIMITED, type Quota, type QuotaLimit } from '../model/quota.js';
import type { Actor, Registry } from '../context/registry.js';
import type { Queryable } from '../store/database/database.js';
import { countUsage, readUsage, type Count } from '../store/entities/usage.js';

/** The limits to count for. Two of them are counted for each of some businesses, or services. */
export type Counted = Partial<Record<QuotaLimit, string[]>>;

const WORDS: Record<QuotaLimit, string> = {
  businesses: 'businesses',
  servicesPerBusiness: 'services per business',
  bindingsPerService: 'bindings per service',
  tModels: 'tModels',
  assertions: 'assertions',
};

const ON_CHILDREN: QuotaLimit[] = ['servicesPerBusiness', 'bindingsPerService'];

export function quotaOf({ node }: Registry, account: Account): Quota {
  return isAdministrator(account) ? UNLIMITED : quotaFor(account.groups, node.quotaGroups);
}

export function enforcedQuotaOf({ registry, account }: Actor): Quota {
  return registry.node.properties.get('quotaLimitChecking') ? quotaOf(registry, account) : UNLIMITED;
}

export async function getQuotaUsage(registry: Registry, account: Account): Promise<{ quota: Quota; usage: Quota }> {
  return { quota: quotaOf(registry, account), usage: await readUsage(registry.db, account.name) };
}

interface Limited extends Count {
  user: string;
  most: number;
}

function limitsOf([actor, counted]: [Actor, Counted]): Limited[] {
  const [quota, user] = [enforcedQuotaOf(actor), actor.account.name];
  return QUOTA_LIMITS.flatMap((limit) => {
    const keys = counted[limit];
    if (!keys || quota[limit] === NO_LIMIT) return [];
    return (ON_CHILDREN.includes(limit) ? keys : [user]).map((subject) => ({
      limit,
      subject,
      user,
      most: quota[limit],
    }));
  });
}

/**
 * Runs `change`, and refuses it if it raised a count above its publisher's limit. So someone over a limit can still
 * update. Businesses and services that are `arriving` were another's, so all that they hold is new to this publisher.
 */
export async function withinQuota(
  db: Queryable,
  requests: [Actor, Counted][],
  change: () => Promise<void>,
  { arriving = false } = {},
): Promise<void> {
  const limits = requests.flatMap(limitsOf);
  const hasArrived = ({ limit }: Count): boolean => arriving && ON_CHILDREN.includes(limit);
  // Businesses are counted only for a request that adds some.
  const before = await countUsage(
    db,
    limits.filter((one) => one.limit !== 'businesses' && !hasArrived(one)),
  );
  await change();
  const after = await countUsage(db, limits);
  const passed = limits.find((one) => after(one) > Math.max(one.most, before(one)));
  if (!passed) return;
  const { limit, most, user, subject } = passed;
  const place = hasArrived(passed) ? ` in ${subject}` : '';
  const message = `The limit on ${WORDS[limit]} is ${most} for ${user}, and this request would make ${after(passed)}${place}.`;
  const cure = 'An administrator can change the quota, or set the property quotaLimitChecking=false.';
  throw new UddiError('E_accountLimitExceeded', `${message} ${cure}`);
}
