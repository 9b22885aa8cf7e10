import { NO_LIMIT, QUOTA_LIMITS, UNLIMITED, type Quota } from '../../../src/model/quota.js';
import { delete_roleQuotaLimits, get_roleQuotaLimits, set_roleQuotaLimits } from '../../../src/wire/admin/quotas.js';
import { table } from '../../terminal.js';
import { outputOf, type AdminOption } from '../option.js';

export function quotaTable(heading: string, rows: [string, Quota][]): string {
  const figures = (quota: Quota): (string | number)[] =>
    QUOTA_LIMITS.map((limit) => (quota[limit] === NO_LIMIT ? `${NO_LIMIT} (no limit)` : quota[limit]));
  return table([[heading, ...QUOTA_LIMITS], ...rows.map(([name, quota]) => [name, ...figures(quota)])]);
}

export const QUOTA_OPTIONS: AdminOption[] = [
  {
    name: '-getRoleQuotaLimits',
    summary: 'Lists the quota groups.',
    prepare: () => async (session) => {
      const { quotaGroups } = await session.call(get_roleQuotaLimits, {});
      const rows = quotaGroups.map((group): [string, Quota] => [group.name, group]);
      return { text: quotaTable('role', rows), data: quotaGroups };
    },
  },
  {
    name: '-setRoleQuotaLimits',
    usage: 'ROLE BUSINESSES SERVICES_PER_BUSINESS BINDINGS_PER_SERVICE TMODELS ASSERTIONS',
    summary: 'Creates or changes a quota group. -1 is no limit.',
    example: 'partners 5 20 4 100 -1',
    prepare(args) {
      const quotaGroup = { name: args.next('ROLE'), ...UNLIMITED };
      for (const limit of QUOTA_LIMITS) quotaGroup[limit] = args.wholeNumber(`the limit on ${limit}`);
      return (session) => outputOf(session.call(set_roleQuotaLimits, { quotaGroup }));
    },
  },
  {
    name: '-deleteRoleQuotaLimits',
    usage: 'ROLE...',
    summary: 'Deletes quota groups.',
    example: 'partners',
    prepare(args) {
      const roles = args.rest('ROLE');
      return (session) => outputOf(session.call(delete_roleQuotaLimits, { roles }));
    },
  },
];
