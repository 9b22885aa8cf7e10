/** Local accounts. Those of an LDAP directory are shown here, and changed there. */
import { hashPassword } from '../identity/passwords.js';
import { GROUP, isAdministrator } from '../model/accounts.js';
import { badRequest, quote, UddiError } from '../model/errors.js';
import { didYouMean } from '../support/nearest.js';
import { getQuotaUsage } from '../publish/quota.js';
import { audited, type Action, type Work } from '../publish/write.js';
import type { Actor } from '../context/registry.js';
import {
  deleteAccount,
  readAccount,
  readAccounts,
  writeAccount,
  type StoredAccount,
} from '../store/accounts/accounts.js';
import type { Queryable } from '../store/database/database.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { readOwners } from '../store/entities/owners.js';
import { deleteTokensOf } from '../store/accounts/tokens.js';
import type { Named, NewUser, User, UserDetail, UserList } from '../wire/admin/users.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, checkName, done } from './administer.js';

function unknownUser(name: string): UddiError {
  const message = `There is no user ${quote(name)}. A user of an LDAP directory is known from their first login.`;
  return new UddiError('E_unknownUser', message, { subject: name });
}

export async function requireAccount(db: Queryable, name: string): Promise<StoredAccount> {
  const account = await readAccount(db, name);
  if (!account) throw unknownUser(name);
  return account;
}

async function requireLocalAccount(db: Queryable, name: string): Promise<StoredAccount> {
  const account = await requireAccount(db, name);
  if (account.passwordHash !== null) return account;
  throw badRequest(`The user ${name} is kept in the LDAP directory; change them there.`);
}

/** The users who own entities or, with `all`, every user. */
export async function getUsers({ registry }: Actor, { all = false }: { all?: boolean }): Promise<UserList> {
  const owners = await readOwners(registry.db);
  const users = new Map<string, User>(owners.map((owner) => [owner.name, { ...owner, source: 'none', groups: [] }]));
  for (const { passwordHash, ...account } of await readAccounts(registry.db)) {
    if (all || users.has(account.name)) {
      users.set(account.name, { ...account, source: passwordHash ? 'local' : 'ldap' });
    }
  }
  return { users: [...users.values()].sort((a, b) => (a.name < b.name ? -1 : 1)) };
}

export async function getUserDetail(actor: Actor, { name }: Named): Promise<UserDetail> {
  const user = (await getUsers(actor, { all: true })).users.find((one) => one.name === name);
  if (!user) throw unknownUser(name);
  return { ...user, ...(await getQuotaUsage(actor.registry, user)) };
}

/** A group may be named before its quota is set, so an unknown one is only pointed out. */
function checkGroups({ registry }: Actor, groups: string[]): string[] {
  const known = [...Object.values(GROUP), ...registry.node.quotaGroups.map(({ name }) => name)];
  for (const group of groups) checkName('name of a group', group);
  return groups
    .filter((group) => !known.includes(group))
    .map((group) => `The group ${group} grants nothing and has no quota.${didYouMean(group, known)}`);
}

/** Only a local one counts: the directory may be down when an administrator is needed. */
async function requireAnAdministrator(db: Queryable, name: string): Promise<void> {
  if ((await readAccounts(db)).some((account) => account.passwordHash !== null && isAdministrator(account))) return;
  throw badRequest(`${name} is the last administrator. Put another local user in ${GROUP.admin} first.`);
}

async function ownsEntities(db: Queryable, name: string): Promise<boolean> {
  return (await readOwners(db)).some((owner) => owner.name === name);
}

/** Hashing is slow, so it comes before the locks. */
function withHash(actor: Actor, action: Action, password: string, work: (hash: string) => Work<Done>): Promise<Done> {
  return audited(actor, action, async (transact) => {
    if (password === '') throw badRequest('A password may not be empty.');
    return transact(WHOLE_REGISTRY, work(await hashPassword(password)));
  });
}

export function addUser(actor: Actor, { name, authorizedName = name, password, groups }: NewUser): Promise<Done> {
  const action = { name: 'add_user', detail: `${name} in ${groups.join(',')}` };
  return withHash(actor, action, password, (passwordHash) => async ({ db }) => {
    checkName('user name', name);
    checkName('authorizedName', authorizedName);
    if (name.includes(':')) throw badRequest('A user name may not hold a colon: HTTP Basic could not carry it.');
    if (await readAccount(db, name)) throw badRequest(`The user ${name} exists already.`, { subject: name });
    const warnings = checkGroups(actor, groups);
    if (await ownsEntities(db, name)) warnings.push(`${name} now owns what an earlier user of that name left behind.`);
    await writeAccount(db, { name, authorizedName, groups: [...new Set(groups)], passwordHash });
    return done(`The user ${name} is added.`, ...warnings);
  });
}

export function setPassword(actor: Actor, { name, password }: Named & { password: string }): Promise<Done> {
  return withHash(actor, { name: 'set_password', detail: name }, password, (passwordHash) => async ({ db }) => {
    await writeAccount(db, { ...(await requireLocalAccount(db, name)), passwordHash });
    await deleteTokensOf(db, name);
    return done(`The password of ${name} is changed, and their tokens are ended.`);
  });
}

export function setGroups(actor: Actor, { name, groups }: Named & { groups: string[] }): Promise<Done> {
  return administer(actor, { name: 'set_groups', detail: `${name} in ${groups.join(',')}` }, async ({ db }) => {
    const warnings = checkGroups(actor, groups);
    await writeAccount(db, { ...(await requireLocalAccount(db, name)), groups: [...new Set(groups)] });
    await requireAnAdministrator(db, name);
    return done(`${name} is now in ${groups.join(', ') || 'no group'}.`, ...warnings);
  });
}

export function removeUser(actor: Actor, { name }: Named): Promise<Done> {
  return administer(actor, { name: 'remove_user', detail: name }, async ({ db }) => {
    const { passwordHash } = await requireAccount(db, name);
    await deleteAccount(db, name);
    await requireAnAdministrator(db, name);
    const warnings = passwordHash ? [] : [`${name} can log in again for as long as the LDAP directory has them.`];
    if (await ownsEntities(db, name)) {
      warnings.push(`The entities of ${name} stay. uddiadmin -changeOwner gives them to another.`);
    }
    return done(`The user ${name} is removed, and their tokens are ended.`, ...warnings);
  });
}
