/** Proposing, accepting and withdrawing publisher assertions. */
import { createHash } from 'node:crypto';
import type { VNode } from 'preact';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import { assertionId } from '../../model/changes.js';
import type { PublisherAssertion } from '../../model/entities.js';
import { badRequest, UddiError } from '../../model/errors.js';
import { tryEitherKey } from '../../model/v3-keys.js';
import type { AssertionStatusItem, BusinessInfo } from '../../model/messages.js';
import { getAssertionStatusReport, STATUS } from '../../publish/assertion-status.js';
import {
  addPublisherAssertions,
  deletePublisherAssertions,
  endsOf,
  getPublisherAssertions,
} from '../../publish/assertions.js';
import { getRegisteredInfo } from '../../publish/registered-info.js';
import { keyNamed } from '../finding.js';
import { problemOf } from '../forms/controls.js';
import { Glossary } from '../glossary.js';
import { parseEitherKey } from '../keys.js';
import { firstName } from '../kinds.js';
import { newEntityPath, PATH } from '../paths.js';
import { Hidden, PostForm, Refusal, SelectField, TextField, type Option } from '../views/fields.js';
import { Badge, Card, Columns, Empty, Heading } from '../views/parts.js';
import { EntityLink } from '../views/published.js';
import { SignedMark } from '../views/signatures.js';
import { attempt, done, statusOf, textOf, type Member, type Outcome, type Page } from '../visitor.js';

const MOST_OFFERED = 200;

const ROLES = [
  { role: 'parent', label: 'is the parent of', keyValue: 'parent-child' },
  { role: 'child', label: 'is a child of', keyValue: 'parent-child' },
  { role: 'peer', label: 'is a peer of', keyValue: 'peer-peer' },
  { role: 'same', label: 'is the same organisation as', keyValue: 'identity' },
];

/** The side that is missing is this publisher's to assert. */
export function awaitsMe({ completionStatus, keysOwned }: AssertionStatusItem): boolean {
  const missing = completionStatus === STATUS.fromMissing ? keysOwned.fromKey : keysOwned.toKey;
  return completionStatus !== STATUS.complete && missing !== undefined;
}

/** Names an assertion in a form, which would not carry every keyName unchanged. */
function idOf(assertion: PublisherAssertion): string {
  return createHash('sha256').update(assertionId(assertion)).digest('base64url');
}

function Relationship({
  item,
  glossary,
  signed,
}: {
  item: AssertionStatusItem;
  glossary: Glossary;
  signed: boolean;
}): VNode {
  const { keyName, keyValue } = item.keyedReference;
  const [from, to] = endsOf(item).map((end) => <EntityLink to={end} name={glossary.name(end)} />);
  const verb = ROLES.find((role) => role.keyValue === keyValue)?.label ?? `has the relationship ${keyValue} to`;
  const complete = item.completionStatus === STATUS.complete;
  const mine = awaitsMe(item);
  return (
    <li class="spread">
      <div>
        <p>
          {from} {verb} {to}
        </p>
        <p>
          <Badge tone={complete ? 'good' : 'warn'}>
            {complete ? 'Agreed' : mine ? 'Waiting for you' : 'Waiting for the other owner'}
          </Badge>{' '}
          {signed && <SignedMark />} <bdi class="note">{keyName}</bdi>
        </p>
      </div>
      <PostForm>
        <Hidden fields={{ [mine ? 'accept' : 'withdraw']: idOf(item) }} />
        <button class={`button small ${mine ? 'primary' : 'danger'}`}>{mine ? 'Accept' : 'Withdraw'}</button>
      </PostForm>
    </li>
  );
}

function Proposal({
  typed,
  businesses,
  error,
}: {
  typed: URLSearchParams;
  businesses: BusinessInfo[];
  error?: UddiError;
}): VNode {
  if (businesses.length === 0) {
    return (
      <Empty>
        You need <a href={newEntityPath('business')}>a business of your own</a> first.
      </Empty>
    );
  }
  const field = (name: string): { name: string; value: string; problem?: string } => {
    const value = textOf(typed, name);
    return {
      name,
      value,
      problem: value.toUpperCase() === error?.details.subject?.toUpperCase() ? error.message : undefined,
    };
  };
  // Someone with more starts from the page of the business, which names it in the address.
  const mine = tryEitherKey('business', textOf(typed, 'mine'));
  const offered = businesses.filter((one, index) => index < MOST_OFFERED || one.businessKey === mine);
  const options = offered.map(({ businessKey, names }): Option => [businessKey, firstName('business', names)]);
  return (
    <PostForm class="stack">
      <SelectField {...field('mine')} value={mine} label="My business" options={options} />
      <SelectField {...field('role')} label="Relationship" options={ROLES.map(({ role, label }) => [role, label])} />
      <TextField
        {...field('other')}
        label="Other business"
        hint="Its name or its businessKey."
        suggest="business"
        input={{ required: true }}
      />
      <TextField {...field('label')} label="Label" hint="Optional, such as “Subsidiary”." />
      <button class="button primary">Propose</button>
    </PostForm>
  );
}

export async function relationshipsPage(member: Member, error?: UddiError): Promise<Page> {
  const [{ assertionStatusItems: items }, { businessInfos }, { publisherAssertions }] = await Promise.all([
    getAssertionStatusReport(member, {}),
    getRegisteredInfo(member),
    getPublisherAssertions(member),
  ]);
  const signed = new Set(publisherAssertions.filter(({ signatures }) => signatures).map(assertionId));
  const glossary = await Glossary.of(member.registry, items.flatMap(endsOf));
  const proposal = (
    <Card title="Propose a relationship">
      <Proposal typed={error ? member.form : member.query} businesses={businessInfos} error={error} />
    </Card>
  );
  const body = (
    <>
      <Heading
        title="Relationships"
        trail={[['My entries', PATH.mine]]}
        lead="A relationship is public once the owners of both businesses have asserted it."
      />
      <Refusal error={error} />
      <Columns aside={proposal}>
        <Card title="Of my businesses">
          {items.length === 0 && <Empty>None has been proposed yet.</Empty>}
          <ul class="rows">
            {items
              .toSorted((a, b) => Number(awaitsMe(b)) - Number(awaitsMe(a)))
              .map((item) => (
                <Relationship item={item} glossary={glossary} signed={signed.has(assertionId(item))} />
              ))}
          </ul>
        </Card>
      </Columns>
    </>
  );
  return { title: 'Relationships', section: 'mine', body, status: error && statusOf(error) };
}

async function proposed({ registry, form }: Member): Promise<PublisherAssertion> {
  const [named, keyName] = [textOf(form, 'other'), textOf(form, 'label')];
  const role = ROLES.find((one) => one.role === form.get('role'));
  const problem = problemOf(keyName, {});
  if (problem) throw badRequest(problem, { subject: keyName });
  if (!role) throw badRequest('Choose a relationship.');
  const mine = parseEitherKey('business', textOf(form, 'mine'));
  const other = await keyNamed(registry, 'business', named);
  if (other === mine) throw badRequest('Choose two different businesses.', { subject: named });
  const [fromKey, toKey] = role.role === 'child' ? [other, mine] : [mine, other];
  return { fromKey, toKey, keyedReference: { tModelKey: CANONICAL.relationships, keyName, keyValue: role.keyValue } };
}

async function listed(member: Member, id: string): Promise<PublisherAssertion> {
  const item = (await getAssertionStatusReport(member, {})).assertionStatusItems.find((one) => idOf(one) === id);
  if (!item) throw new UddiError('E_assertionNotFound', 'That relationship has been withdrawn meanwhile.');
  return { fromKey: item.fromKey, toKey: item.toKey, keyedReference: item.keyedReference };
}

export async function changeRelationship(member: Member): Promise<Outcome> {
  const withdrawing = member.form.has('withdraw');
  const id = member.form.get(withdrawing ? 'withdraw' : 'accept');
  const result = await attempt(async () => {
    const wanted = await (id === null ? proposed(member) : listed(member, id));
    // To assert it afresh would take away the signature that it has.
    const { publisherAssertions: made } = await getPublisherAssertions(member);
    const publisherAssertions = [made.find((one) => assertionId(one) === assertionId(wanted)) ?? wanted];
    return (withdrawing ? deletePublisherAssertions : addPublisherAssertions)(member, {
      publisherAssertions,
    });
  });
  if (result instanceof UddiError) return relationshipsPage(member, result);
  return done(PATH.relationships, withdrawing ? 'withdrawn' : 'asserted');
}
