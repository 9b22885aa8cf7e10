/** Lists services of other businesses in one's own, and takes them out again. */
import type { VNode } from 'preact';
import type { BusinessEntity, BusinessService, EntityRef } from '../../model/entities.js';
import { isProjection, projectionOf } from '../../model/entity-tree.js';
import { badRequest, UddiError } from '../../model/errors.js';
import { keyNamed } from '../finding.js';
import { Glossary } from '../glossary.js';
import { parseEitherKey } from '../keys.js';
import { nameOf } from '../kinds.js';
import { entityPath, PATH } from '../paths.js';
import { getOwn, saveEdit } from '../saving.js';
import type { Stake } from '../signatures.js';
import { stewardshipOf } from '../stored.js';
import { Hidden, PostForm, Refusal, TextField } from '../views/fields.js';
import { Badge, Card, Columns, Empty, Heading } from '../views/parts.js';
import { EntityLink } from '../views/published.js';
import { SignatureQuestion, SignatureWarning } from '../views/signatures.js';
import { attempt, done, statusOf, textOf, type Member, type Outcome, type Page } from '../visitor.js';

function refsOf({ serviceKey, businessKey }: BusinessService): [EntityRef, EntityRef] {
  return [
    { kind: 'service', key: serviceKey },
    { kind: 'business', key: businessKey },
  ];
}

function Projection({ projection, glossary }: { projection: BusinessService; glossary: Glossary }): VNode {
  const [service, business] = refsOf(projection);
  const name = glossary.name(service);
  return (
    <li class="spread">
      <div>
        <p>{glossary.knows(service) ? <EntityLink to={service} name={name} /> : <code>{name}</code>}</p>
        <p class="note">
          {glossary.knows(service) ? <bdi>{glossary.name(business)}</bdi> : <Badge tone="warn">No longer exists</Badge>}
        </p>
      </div>
      <PostForm>
        <Hidden fields={{ remove: service.key }} />
        <button class="button small danger" aria-label={`Remove ${name}`}>
          Remove
        </button>
      </PostForm>
    </li>
  );
}

interface Refused {
  error?: UddiError;
  unconfirmed?: Stake;
}

export async function projectionsPage(member: Member, { error, unconfirmed }: Refused = {}): Promise<Page> {
  const { registry, form } = member;
  const { value, entity, stewardship } = await getOwn(member, 'business');
  const projections = value.businessServices.filter((service) => isProjection(service, value));
  const glossary = await Glossary.of(registry, projections.flatMap(refsOf));
  const typed = textOf(form, 'service');
  const signatures = { kind: 'business', deed: 'Adding or removing a projection' } as const;
  const adding = (
    <Card title="Project a service">
      <PostForm class="stack">
        <TextField
          name="service"
          label="Service"
          value={typed}
          hint="Its name or its serviceKey."
          problem={error?.details.subject === typed ? error.message : undefined}
          suggest="service"
          input={{ required: true }}
        />
        <button class="button primary">Add the projection</button>
      </PostForm>
    </Card>
  );
  const body = (
    <>
      <Heading
        title="Projections"
        trail={[
          ['My entries', PATH.mine],
          [nameOf(entity), entityPath(stewardship)],
        ]}
        lead="A projection lists another business's service among yours. Its owner keeps it up to date."
      />
      <Refusal error={error} />
      <Columns aside={adding}>
        {unconfirmed ? (
          <PostForm>
            <Hidden fields={{ service: typed, remove: form.get('remove') ?? undefined }} />
            <SignatureQuestion {...signatures} stake={unconfirmed} />
          </PostForm>
        ) : (
          <SignatureWarning {...signatures} stake={{ own: value.signatures !== undefined, ancestors: [] }} />
        )}
        <Card title="Projected services">
          {projections.length === 0 && <Empty>This business projects no service.</Empty>}
          <ul class="rows">
            {projections.map((projection) => (
              <Projection projection={projection} glossary={glossary} />
            ))}
          </ul>
        </Card>
      </Columns>
    </>
  );
  return { title: 'Projections', section: 'mine', body, status: unconfirmed ? 409 : error && statusOf(error) };
}

async function servicesAfter({ registry, form }: Member, business: BusinessEntity): Promise<BusinessService[]> {
  const { businessKey, businessServices } = business;
  if (form.has('remove')) {
    const removed = parseEitherKey('service', textOf(form, 'remove'));
    return businessServices.filter((one) => one.serviceKey !== removed || !isProjection(one, business));
  }
  const subject = textOf(form, 'service');
  const { key, parentKey } = await stewardshipOf(registry, 'service', await keyNamed(registry, 'service', subject));
  if (parentKey === businessKey) throw badRequest('That service is one of this business’s own.', { subject });
  if (businessServices.some((one) => one.serviceKey === key)) {
    throw badRequest('This business projects that service already.', { subject });
  }
  return [...businessServices, projectionOf({ serviceKey: key, businessKey: parentKey ?? '' })];
}

export async function changeProjection(member: Member): Promise<Outcome> {
  const stored = await getOwn(member, 'business');
  const saved = await attempt(async () => {
    const value = { ...stored.value, businessServices: await servicesAfter(member, stored.value) };
    return saveEdit(member, { kind: 'business', value, stored });
  });
  if (saved instanceof UddiError) return projectionsPage(member, { error: saved });
  if ('unconfirmed' in saved) return projectionsPage(member, saved);
  return done(entityPath(saved.ref, 'projections'), saved.changed ? 'saved' : 'unchanged');
}
