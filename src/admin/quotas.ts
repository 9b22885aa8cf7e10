import { GROUP } from '../model/accounts.js';
import { badRequest, quote } from '../model/errors.js';
import { didYouMean } from '../support/nearest.js';
import { DEFAULT_QUOTA_GROUP, NO_LIMIT, QUOTA_LIMITS, type QuotaGroup } from '../model/quota.js';
import { fold } from '../model/text.js';
import type { Actor } from '../context/registry.js';
import { deleteQuotaGroups, writeQuotaGroup } from '../store/node/node.js';
import type { QuotaGroupList } from '../wire/admin/quotas.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, checkName, done } from './administer.js';

const LARGEST_LIMIT = 2 ** 31 - 1;

export function getRoleQuotaLimits({ registry }: Actor): Promise<QuotaGroupList> {
  return Promise.resolve({ quotaGroups: registry.node.quotaGroups });
}

function checkLimits(group: QuotaGroup): void {
  for (const limit of QUOTA_LIMITS) {
    const figure = group[limit];
    if (Number.isInteger(figure) && figure >= NO_LIMIT && figure <= LARGEST_LIMIT) continue;
    const allowed = `a whole number from 0 to ${LARGEST_LIMIT}, or ${NO_LIMIT} for no limit`;
    throw badRequest(`The limit on ${limit} must be ${allowed}, not ${figure}.`, { subject: String(figure) });
  }
}

export function setRoleQuotaLimits(actor: Actor, { quotaGroup }: { quotaGroup: QuotaGroup }): Promise<Done> {
  const { name } = quotaGroup;
  const detail = [name, ...QUOTA_LIMITS.map((limit) => quotaGroup[limit])].join(' ');
  return administer(actor, { name: 'set_roleQuotaLimits', detail }, async ({ db }) => {
    checkName('name of a quota group', name);
    checkLimits(quotaGroup);
    const twin = actor.registry.node.quotaGroups.find((one) => one.name !== name && fold(one.name) === fold(name));
    await writeQuotaGroup(db, quotaGroup);
    const warnings = name === GROUP.admin ? ['Administrators have no limits, whatever their groups say.'] : [];
    if (twin) warnings.push(`${twin.name} is another group, and keeps its limits.`);
    return done(`The limits of ${name} are set.`, ...warnings);
  });
}

export function deleteRoleQuotaLimits(actor: Actor, { roles }: { roles: string[] }): Promise<Done> {
  return administer(actor, { name: 'delete_roleQuotaLimits', detail: roles.join(' ') }, async ({ db }) => {
    const known = actor.registry.node.quotaGroups.map(({ name }) => name);
    for (const role of roles) {
      if (role === DEFAULT_QUOTA_GROUP) {
        throw badRequest(`The quota group ${role} cannot be deleted: it holds for users who are in no other.`);
      }
      if (!known.includes(role)) throw badRequest(`There is no quota group ${quote(role)}.${didYouMean(role, known)}`);
    }
    await deleteQuotaGroups(db, roles);
    return done(`Deleted: ${roles.join(', ')}.`);
  });
}
