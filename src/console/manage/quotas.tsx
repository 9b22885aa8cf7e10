import { deleteRoleQuotaLimits, setRoleQuotaLimits } from '../../admin/quotas.js';
import { badRequest, quote, UddiError } from '../../model/errors.js';
import { DEFAULT_QUOTA_GROUP, NO_LIMIT, QUOTA_LIMITS, UNLIMITED } from '../../model/quota.js';
import { figure, QUOTA_WORDS } from '../kinds.js';
import { PATH, withQuery } from '../paths.js';
import { PostForm, TextField } from '../views/fields.js';
import { ButtonLink, Card, Columns, Table } from '../views/parts.js';
import { textOf, type Member, type Page } from '../visitor.js';
import { changing, keptField, managePage, type Result } from './frame.js';

export function quotasPage(member: Member, result?: Result): Page {
  const groups = member.registry.node.quotaGroups;
  const finished = result && !(result instanceof UddiError);
  const edited = finished ? undefined : groups.find(({ name }) => name === member.query.get('name'));
  const rows = groups.map((group) => [
    <a href={withQuery(PATH.quotas, { name: group.name })}>
      <bdi>{group.name}</bdi>
    </a>,
    ...QUOTA_LIMITS.map((limit) =>
      group[limit] === NO_LIMIT ? <span class="note">No limit</span> : figure(group[limit]),
    ),
  ]);
  const editor = (
    <Card title={edited ? 'Edit the quota group' : 'Add a quota group'}>
      <PostForm class="stack" action={withQuery(PATH.quotas, { name: edited?.name })}>
        <TextField
          {...keptField(member, result, 'name', edited?.name)}
          label="Name"
          input={{ required: true, readOnly: !!edited }}
        />
        {QUOTA_LIMITS.map((limit) => (
          <TextField
            {...keptField(member, result, limit, !edited || edited[limit] === NO_LIMIT ? '' : String(edited[limit]))}
            label={QUOTA_WORDS[limit]}
            input={{ inputMode: 'numeric', placeholder: 'No limit' }}
          />
        ))}
        <div class="actions">
          <button class="button primary">Save group</button>
          {edited && edited.name !== DEFAULT_QUOTA_GROUP && (
            <button class="button danger" name="delete" value="yes">
              Delete
            </button>
          )}
          {edited && <ButtonLink href={PATH.quotas}>Cancel</ButtonLink>}
        </div>
      </PostForm>
    </Card>
  );
  const content = (
    <Columns aside={editor}>
      <Card title="Quota groups">
        <Table columns={['Group', ...QUOTA_LIMITS.map((limit) => QUOTA_WORDS[limit])]} rows={rows} />
        <p class="note">
          A user in several groups has the most generous of each limit. {DEFAULT_QUOTA_GROUP} holds for a user in none.
        </p>
      </Card>
    </Columns>
  );
  return managePage('Quota groups', result, content);
}

export const changeQuota = changing((member) => {
  const { form, query, registry } = member;
  const name = textOf(form, 'name');
  if (form.has('delete')) return deleteRoleQuotaLimits(member, { roles: [name] });
  if (!query.has('name') && registry.node.quotaGroups.some((group) => group.name === name)) {
    throw badRequest(`The quota group ${name} exists already. Choose it in the list to edit it.`, { subject: name });
  }
  const quotaGroup = { name, ...UNLIMITED };
  for (const limit of QUOTA_LIMITS) {
    const subject = textOf(form, limit);
    if (!/^(\d*|-1)$/.test(subject)) throw badRequest(`${quote(subject)} is not a whole number.`, { subject });
    if (subject !== '') quotaGroup[limit] = Number(subject);
  }
  return setRoleQuotaLimits(member, { quotaGroup });
}, quotasPage);
