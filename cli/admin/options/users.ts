import { GROUP } from '../../../src/model/accounts.js';
import * as users from '../../../src/wire/admin/users.js';
import { printable, table } from '../../terminal.js';
import { outputOf, type AdminOption } from '../option.js';
import { askSecret } from '../session.js';
import { quotaTable } from './quotas.js';

function groupsIn(list: string): string[] {
  return list
    .split(',')
    .map((group) => group.trim())
    .filter(Boolean);
}

async function newPassword(name: string, given: string | undefined): Promise<string> {
  return given ?? askSecret(`New password of ${name}:`, `Give the new password of ${name} with -password.`);
}

export const USER_OPTIONS: AdminOption[] = [
  {
    name: '-getUsers',
    usage: '[-all]',
    summary: 'Lists the users who own entities or, with -all, every account and its groups.',
    switches: ['-all'],
    prepare: (args) => async (session) => {
      const all = args.has('-all');
      const { users: found } = await session.call(users.get_users, { all });
      const rows = found.map(({ name, source, groups }) => [name, source, groups.join(',')]);
      const text = all ? table([['user', 'account', 'groups'], ...rows]) : table(found.map(({ name }) => [name]));
      return { text, data: found };
    },
  },
  {
    name: '-getUserDetail',
    usage: 'USER',
    summary: "Shows a user's authorizedName, groups, quota and usage.",
    example: 'uddi_publisher',
    prepare(args) {
      const name = args.next('USER');
      return async (session) => {
        const user = await session.call(users.get_userDetail, { name });
        const { authorizedName, source, groups, quota, usage } = user;
        const facts = Object.entries({ user: name, authorizedName, account: source, groups: groups.join(',') });
        const lines = facts.map(([label, value]) => printable(`${label}: ${value}`));
        return { text: [...lines, '', quotaTable('', Object.entries({ quota, usage }))].join('\n'), data: user };
      };
    },
  },
  {
    name: '-addUser',
    usage: 'USER [-password PASSWORD] [-groups GROUP,...] [-authorizedName NAME]',
    summary: `Adds a local user, by default to ${GROUP.publisher}. Without -password it is asked for.`,
    example: 'billing -password correct-horse -groups uddipublisher,uddi_unlimited_quota_group',
    flags: ['-password', '-groups', '-authorizedName'],
    prepare(args) {
      const [name, password] = [args.next('USER'), args.value('-password')];
      const groups = groupsIn(args.value('-groups') ?? GROUP.publisher);
      const user = { name, groups, authorizedName: args.value('-authorizedName') };
      return async (session) =>
        outputOf(session.call(users.add_user, { ...user, password: await newPassword(name, password) }));
    },
  },
  {
    name: '-setPassword',
    usage: 'USER [[-password] PASSWORD]',
    summary: "Changes a local user's password, and ends their tokens. Without one it is asked for.",
    example: 'billing -password battery-staple',
    flags: ['-password'],
    secret: true,
    prepare(args) {
      const [name, password] = [args.next('USER'), args.value('-password') ?? args.words.shift()];
      return async (session) =>
        outputOf(session.call(users.set_password, { name, password: await newPassword(name, password) }));
    },
  },
  {
    name: '-setGroups',
    usage: 'USER [-groups] GROUP,...',
    summary: "Replaces a local user's groups.",
    example: 'billing uddipublisher,uddi_lowlimits_quota_group',
    flags: ['-groups'],
    prepare(args) {
      const [name, groups] = [args.next('USER'), groupsIn(args.value('-groups') ?? args.next('the groups'))];
      return (session) => outputOf(session.call(users.set_groups, { name, groups }));
    },
  },
  {
    name: '-removeUser',
    usage: 'USER',
    summary: 'Removes a user, and ends their tokens. Their entities stay.',
    example: 'billing',
    prepare(args) {
      const name = args.next('USER');
      return (session) => outputOf(session.call(users.remove_user, { name }));
    },
  },
];
