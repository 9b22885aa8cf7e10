import type { VNode } from 'preact';
import { findRelatedBusinesses } from '../../inquiry/find-related-businesses.js';
import type { BusinessEntity, BusinessService, Contact, EntityRef } from '../../model/entities.js';
import { isProjection } from '../../model/entity-tree.js';
import type { Health } from '../../model/health.js';
import type { Glossary } from '../glossary.js';
import { counted, firstName, nameOf } from '../kinds.js';
import { entityPath, newEntityPath, PATH, withQuery } from '../paths.js';
import { getStored, owns } from '../stored.js';
import { BindingLine, entityPage, glossaryFor } from '../views/entity.js';
import { healthAmong } from '../views/health.js';
import { ButtonLink, Card, Empty, Facts, type Fact } from '../views/parts.js';
import { Address, EntityRow, Texts } from '../views/published.js';
import { RelatedBusinesses } from '../views/related.js';
import type { Page, Visitor } from '../visitor.js';

const MOST_SERVICES = 50;
const MOST_BINDINGS = 3;

function ServiceRow({
  service,
  business,
  glossary,
  health,
}: {
  service: BusinessService;
  business: BusinessEntity;
  glossary: Glossary;
  health: Map<string, Health>;
}): VNode {
  const { serviceKey, names, descriptions, bindingTemplates } = service;
  const to: EntityRef = { kind: 'service', key: serviceKey };
  const projected = isProjection(service, business);
  const broken = projected && !glossary.knows(to);
  const more = bindingTemplates.length - MOST_BINDINGS;
  return (
    <EntityRow
      to={to}
      name={broken ? glossary.key(serviceKey) : firstName('service', names)}
      signed={service.signatures !== undefined}
      note={projected && `Projected from another business${broken ? ', where it no longer exists' : ''}`}
      description={descriptions[0]}
    >
      {bindingTemplates.slice(0, MOST_BINDINGS).map((binding) => (
        <BindingLine binding={binding} health={health.get(binding.bindingKey)} />
      ))}
      {more > 0 && <p class="note">and {counted(more, 'more binding')}</p>}
    </EntityRow>
  );
}

function ContactDetails({ contact }: { contact: Contact }): VNode {
  const note = (useType?: string): VNode | undefined => (useType ? <span class="note">{useType}</span> : undefined);
  const tag = (lang?: string): VNode | undefined => (lang ? <span class="lang">{lang}</span> : undefined);
  return (
    <li>
      <div class="row-title">
        <span>
          <bdi lang={contact.personNameLang}>{contact.personName}</bdi>
          {tag(contact.personNameLang)}
        </span>
        {note(contact.useType)}
      </div>
      <Texts texts={contact.otherPersonNames ?? []} tagged />
      <Texts texts={contact.descriptions} />
      {contact.emails.map(({ value, useType }) => (
        <p>
          <Address value={value} href={/^[^:?]+@[^:?]+$/.test(value) ? `mailto:${value}` : value} /> {note(useType)}
        </p>
      ))}
      {contact.phones.map(({ value, useType }) => (
        <p>
          <bdi>{value}</bdi> {note(useType)}
        </p>
      ))}
      {contact.addresses.map(({ addressLines, useType, lang }) => (
        <p class="prose">
          <bdi lang={lang}>{addressLines.map(({ value }) => value).join('\n')}</bdi>
          {tag(lang)} {note(useType)}
        </p>
      ))}
    </li>
  );
}

export async function businessPage(visitor: Visitor): Promise<Page> {
  const { registry } = visitor;
  const stored = await getStored(registry, 'business', visitor.key);
  const business = stored.value;
  const { businessKey, businessServices, contacts, discoveryURLs } = business;
  const projected = businessServices.slice(0, MOST_SERVICES).filter((service) => isProjection(service, business));
  const [glossary, { relatedBusinessInfos: related }, health] = await Promise.all([
    glossaryFor(
      registry,
      stored,
      projected.map(({ serviceKey }) => ({ kind: 'service', key: serviceKey })),
    ),
    findRelatedBusinesses(registry, { businessKey, findQualifiers: [] }),
    healthAmong(
      registry,
      businessServices.slice(0, MOST_SERVICES).flatMap((service) => service.bindingTemplates.slice(0, MOST_BINDINGS)),
    ),
  ]);
  const own = owns(visitor, stored.stewardship);
  const add = (label: string, href: string): VNode | false =>
    own && (
      <ButtonLink href={href} icon="plus" look="small">
        {label}
      </ButtonLink>
    );
  const aside = discoveryURLs.length > 0 && (
    <Card title="Discovery URLs">
      <Facts facts={discoveryURLs.map(({ useType, value }): Fact => [useType || 'URL', <Address value={value} />])} />
    </Card>
  );
  const serviceActions = own && (
    <div class="actions">
      <ButtonLink href={entityPath(stored.stewardship, 'projections')} icon="link" look="small">
        Projections
      </ButtonLink>
      {add('Add a service', newEntityPath('service', businessKey))}
    </div>
  );
  const children = (
    <>
      <Card title="Services" action={serviceActions}>
        {businessServices.length === 0 && <Empty>This business offers no services yet.</Empty>}
        <ul class="rows">
          {businessServices.slice(0, MOST_SERVICES).map((service) => (
            <ServiceRow service={service} business={business} glossary={glossary} health={health} />
          ))}
        </ul>
        {businessServices.length > MOST_SERVICES && (
          <a href={withQuery(PATH.service, { business: businessKey })}>
            All {counted(businessServices.length, 'service')}
          </a>
        )}
      </Card>
      {(own || related.length > 0) && (
        <Card
          title="Related businesses"
          action={add('Propose a relationship', withQuery(PATH.relationships, { mine: businessKey }))}
        >
          {related.length > 0 ? (
            <RelatedBusinesses name={nameOf(stored.entity)} related={related} />
          ) : (
            <Empty>A relationship shows here once the owners of both businesses have agreed to it.</Empty>
          )}
        </Card>
      )}
      {contacts.length > 0 && (
        <Card title="Contacts">
          <ul class="contacts">
            {contacts.map((contact) => (
              <ContactDetails contact={contact} />
            ))}
          </ul>
        </Card>
      )}
    </>
  );
  return entityPage({ stored, glossary, aside, children });
}
