import type { Account } from '../../model/accounts.js';
import type { Quota } from '../../model/quota.js';
import type { Fields } from '../elements.js';
import { attribute, child, many, optional } from '../fields.js';
import { anyText, boolean, enumeration, verbatim } from '../scalars.js';
import { limits } from './quotas.js';
import { admin, done, operation } from './vocabulary.js';

export interface User extends Account {
  /** Where the account is kept. `none` is for the owner of entities whose account was removed. */
  source: 'local' | 'ldap' | 'none';
}

export interface UserList {
  users: User[];
}

export interface UserDetail extends User {
  quota: Quota;
  usage: Quota;
}

export interface Named {
  name: string;
}

export interface NewUser extends Named {
  authorizedName?: string;
  password: string;
  groups: string[];
}

const name = attribute('name', anyText);
const groups = many(admin.simple('group', anyText));
const password = child(admin.simple('password', verbatim));

const user: Fields<User> = {
  name,
  authorizedName: attribute('authorizedName', anyText),
  source: attribute('source', enumeration(['local', 'ldap', 'none'])),
  groups,
};

const userList = admin.struct<UserList>('userList', { users: many(admin.struct<User>('user', user)) });

const userDetail = admin.struct<UserDetail>('userDetail', {
  ...user,
  quota: child(admin.struct<Quota>('quota', limits)),
  usage: child(admin.struct<Quota>('usage', limits)),
});

export const get_users = operation<{ all?: boolean }, UserList>('get_users', userList, {
  all: optional(attribute('all', boolean)),
});

export const get_userDetail = operation<Named, UserDetail>('get_userDetail', userDetail, { name });

export const add_user = operation<NewUser>('add_user', done, {
  name,
  authorizedName: optional(attribute('authorizedName', anyText)),
  password,
  groups,
});

export const set_password = operation<Named & { password: string }>('set_password', done, { name, password });
export const set_groups = operation<Named & { groups: string[] }>('set_groups', done, { name, groups });
export const remove_user = operation<Named>('remove_user', done, { name });
