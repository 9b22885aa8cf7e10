import type { VNode } from 'preact';
import { addUser, getUserDetail, getUsers, removeUser, setGroups, setPassword } from '../../admin/users.js';
import { GROUP } from '../../model/accounts.js';
import { UddiError } from '../../model/errors.js';
import { DEFAULT_QUOTA_GROUP } from '../../model/quota.js';
import type { User } from '../../wire/admin/users.js';
import { PATH, withQuery } from '../paths.js';
import { Confirmation } from '../views/confirmation.js';
import { PostForm, TextField } from '../views/fields.js';
import { Badge, ButtonLink, Card, Columns, Table } from '../views/parts.js';
import { QuotaMeters } from '../views/quota.js';
import { textOf, type Member, type Page } from '../visitor.js';
import { changing, keptField, managePage, type Result } from './frame.js';

const SOURCES: Record<User['source'], string> = { local: 'Local', ldap: 'LDAP', none: 'Removed, still owns entries' };

const GRANTS = new Map<string, string>([
  [GROUP.publisher, 'May publish'],
  [GROUP.admin, 'May administer'],
  [GROUP.guest, 'May read where inquiry is protected'],
  [GROUP.replicator, 'May replicate'],
]);

const NEW_PASSWORD = { type: 'password', required: true, autocomplete: 'new-password' } as const;

function userPath(name: string, remove?: 'yes'): string {
  return withQuery(PATH.users, { name, remove });
}

/** The groups that the user is in are offered too, even unknown ones, so that saving drops none unseen. */
function Groups({ member, chosen }: { member: Member; chosen: string[] }): VNode {
  const quotaGroups = member.registry.node.quotaGroups
    .map(({ name }) => name)
    .filter((name) => name !== DEFAULT_QUOTA_GROUP);
  return (
    <fieldset>
      <legend>Groups</legend>
      {[...new Set([...GRANTS.keys(), ...quotaGroups, ...chosen])].map((group) => (
        <label class="check">
          <input type="checkbox" name="groups" value={group} checked={chosen.includes(group)} />
          <span>
            <bdi>{group}</bdi>{' '}
            <span class="note">{GRANTS.get(group) ?? (quotaGroups.includes(group) && 'Quota group')}</span>
          </span>
        </label>
      ))}
    </fieldset>
  );
}

async function listPage(member: Member, result: Result): Promise<Page> {
  const { users } = await getUsers(member, { all: true });
  const refused = result instanceof UddiError;
  const rows = users.map(({ name, authorizedName, groups, source }) => [
    <div>
      <a href={userPath(name)}>
        <bdi>{name}</bdi>
      </a>
      {authorizedName !== name && <p class="note">{authorizedName}</p>}
    </div>,
    <div class="chips">
      {groups.map((group) => (
        <Badge>{group}</Badge>
      ))}
    </div>,
    SOURCES[source],
  ]);
  const adding = (
    <Card title="Add a user">
      <PostForm class="stack" action={PATH.users}>
        <TextField
          {...keptField(member, result, 'user')}
          label="User name"
          input={{ required: true, autocomplete: 'off' }}
        />
        <TextField {...keptField(member, result, 'authorizedName')} label="Name on their entries" hint="Optional." />
        <TextField name="password" label="Password" input={NEW_PASSWORD} />
        <Groups member={member} chosen={refused ? member.form.getAll('groups') : [GROUP.publisher]} />
        <button class="button primary">Add user</button>
      </PostForm>
    </Card>
  );
  const content = (
    <Columns aside={adding}>
      <Card title="Users">
        <Table columns={['User', 'Groups', 'Account']} rows={rows} />
      </Card>
    </Columns>
  );
  return managePage('Users', result, content);
}

async function userPage(member: Member, name: string, result: Result): Promise<Page> {
  const user = await getUserDetail(member, { name });
  const quota = (
    <Card title="Quota">
      <QuotaMeters {...user} />
    </Card>
  );
  const actions = (
    <div class="actions">
      <ButtonLink href={withQuery(PATH.audit, { user: name })} look="small">
        Audit trail
      </ButtonLink>
      {user.source !== 'none' && (
        <ButtonLink href={userPath(name, 'yes')} icon="trash" look="small">
          Delete user
        </ButtonLink>
      )}
    </div>
  );
  const content = (
    <Columns aside={quota}>
      <Card title={name} action={actions}>
        {user.source === 'local' ? (
          <PostForm class="stack">
            <Groups member={member} chosen={user.groups} />
            <div class="actions">
              <button class="button primary">Save groups</button>
            </div>
          </PostForm>
        ) : (
          <p>
            {user.source === 'ldap'
              ? `The LDAP directory keeps this user. At their last login they were in ${user.groups.join(', ') || 'no group'}.`
              : 'This user was removed. Their entries stay until uddiadmin -changeOwner gives them to another.'}
          </p>
        )}
      </Card>
      {user.source === 'local' && (
        <Card title="Password">
          <PostForm class="stack">
            <TextField
              name="password"
              label="New password"
              hint="Changing it ends their sessions and tokens."
              input={NEW_PASSWORD}
            />
            <div class="actions">
              <button class="button" name="change" value="password">
                Change password
              </button>
            </div>
          </PostForm>
        </Card>
      )}
    </Columns>
  );
  return managePage('Users', result, content);
}

/** The list, one user, or the question before deleting them. */
export function usersPage(member: Member, result?: Result): Page | Promise<Page> {
  const name = member.query.get('name');
  const removing = member.query.has('remove');
  if (name === null || (removing && result && !(result instanceof UddiError))) return listPage(member, result);
  if (!removing) return userPage(member, name, result);
  const error = result instanceof UddiError ? result : undefined;
  const body = (
    <Confirmation what="user" name={name} back={userPath(name)} error={error}>
      Their sessions and tokens will end. What they published stays.
    </Confirmation>
  );
  return { title: 'Delete user', section: 'manage', body, status: error && 400 };
}

export const changeUser = changing((member) => {
  const { form, query } = member;
  const name = query.get('name');
  const [password, groups] = [form.get('password') ?? '', form.getAll('groups')];
  if (name === null) {
    const authorizedName = textOf(form, 'authorizedName') || undefined;
    return addUser(member, { name: textOf(form, 'user'), authorizedName, password, groups });
  }
  if (query.has('remove')) return removeUser(member, { name });
  return form.has('change') || form.has('password')
    ? setPassword(member, { name, password })
    : setGroups(member, { name, groups });
}, usersPage);
