/** What the pages of all four kinds of entity share. */
import type { ComponentChildren, VNode } from 'preact';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { BindingTemplate, EntityKind, KeyedReference, TModelInstanceInfo } from '../../model/entities.js';
import { firstName, KIND, nameOf, namesOf, bindingName } from '../kinds.js';
import { entityNamedBy, type Glossary } from '../glossary.js';
import { entityPath, PATH, taxonomyPath, withQuery } from '../paths.js';
import { owns, type Stored } from '../stored.js';
import { useVisitor, type Page } from '../visitor.js';
import { Badge, ButtonLink, Card, Columns, Copyable, Facts, Heading, type Link } from './parts.js';
import { EntityLink, Texts } from './published.js';

function Reference({
  reference,
  href,
  glossary,
}: {
  reference: KeyedReference;
  href: string;
  glossary: Glossary;
}): VNode {
  const { tModelKey, keyName, keyValue } = reference;
  const named = entityNamedBy(reference);
  const meaning = glossary.meaning(reference);
  // A keyName is the publisher's own word for the value. Many only repeat the tModel's name.
  const label = keyName !== glossary.name({ kind: 'tModel', key: tModelKey }) && keyName !== keyValue && keyName;
  return (
    <li>
      <a href={named ? entityPath(named) : href}>
        <bdi>{named ? glossary.name(named) : (meaning ?? keyValue)}</bdi>
      </a>
      <span class="note">
        <bdi>{glossary.systemName(tModelKey)}</bdi>
        {(meaning ?? label) && (
          <>
            {' · '}
            <bdi>{meaning ? keyValue : label}</bdi>
          </>
        )}
      </span>
    </li>
  );
}

function searchFor(kind: EntityKind, bag: 'category' | 'identifier', reference: KeyedReference): string {
  const { tModelKey, keyName, keyValue } = reference;
  if (bag === 'identifier') return withQuery(PATH[kind], { system: tModelKey, identifier: keyValue });
  if (tModelKey !== CANONICAL.generalKeywords) return taxonomyPath(tModelKey, keyValue);
  return withQuery(PATH[kind], { taxonomy: tModelKey, category: keyValue, keyName });
}

function Bags({ stored: { entity }, glossary }: { stored: Stored<EntityKind>; glossary: Glossary }): VNode {
  const { kind, value } = entity;
  const bags = [
    ['category', 'Categories', value.categoryBag ?? []],
    ['identifier', 'Identifiers', 'identifierBag' in value ? value.identifierBag : []],
  ] as const;
  return (
    <>
      {bags.map(
        ([bag, title, references]) =>
          references.length > 0 && (
            <Card title={title}>
              <ul class="references">
                {references.map((reference) => (
                  <Reference reference={reference} href={searchFor(kind, bag, reference)} glossary={glossary} />
                ))}
              </ul>
            </Card>
          ),
      )}
    </>
  );
}

export function Interfaces({ infos, glossary }: { infos: TModelInstanceInfo[]; glossary: Glossary }): VNode {
  const refs = infos.map(({ tModelKey }) => ({ kind: 'tModel', key: tModelKey }) as const);
  return <Chips links={refs.map((ref) => [glossary.name(ref), entityPath(ref)])} tone="tModel" />;
}

export function Chips({ links, tone }: { links: Link[]; tone: EntityKind }): VNode {
  return (
    <div class="chips">
      {links.map(([label, href]) => (
        <a class={`chip ${tone}`} href={href}>
          <bdi>{label}</bdi>
        </a>
      ))}
    </div>
  );
}

/** A binding in one line. */
export function BindingLine({ binding }: { binding: BindingTemplate }): VNode {
  return (
    <div class="binding-line">
      <Badge>{binding.accessPoint?.URLType ?? 'redirect'}</Badge>
      <EntityLink to={{ kind: 'binding', key: binding.bindingKey }} name={bindingName(binding)} />
    </div>
  );
}

interface EntityPageProps {
  stored: Stored<EntityKind>;
  glossary: Glossary;
  /** From the outermost parent inwards. */
  parents?: Link[];
  aside?: ComponentChildren;
  children: ComponentChildren;
}

function EntityView({ stored, glossary, parents, aside, children }: EntityPageProps): VNode {
  const { entity, stewardship } = stored;
  const { kind, key, hidden } = stewardship;
  const names = namesOf(entity);
  const title = firstName(kind, names);
  const otherNames = names.filter(({ value }) => value !== title && value !== '');
  const top = kind === 'tModel' ? kind : 'business';
  const registration = (
    <Card title="Registration">
      <Facts
        facts={[
          ['Also named', otherNames.length > 0 && <Texts texts={otherNames} tagged />],
          [`${kind}Key`, <Copyable text={key} />],
          ['Published by', <bdi>{stewardship.authorizedName}</bdi>],
          ['Custodian', <bdi>{stewardship.operator}</bdi>],
        ]}
      />
    </Card>
  );
  return (
    <>
      <Heading
        title={title}
        icon={kind}
        trail={[[KIND[top].heading, PATH[top]], ...(parents ?? [])]}
        lead={<Texts texts={entity.value.descriptions} />}
      >
        <ButtonLink href={entityPath(stewardship, 'xml')} icon="code">
          XML
        </ButtonLink>
        {owns(useVisitor(), stewardship) && (
          <>
            <ButtonLink href={entityPath(stewardship, 'edit')} icon="edit">
              {hidden ? 'Restore' : 'Edit'}
            </ButtonLink>
            {!hidden && (
              <ButtonLink href={entityPath(stewardship, 'delete')} icon="trash" look="danger">
                Delete
              </ButtonLink>
            )}
          </>
        )}
      </Heading>
      {hidden && (
        <p class="notice warn">This tModel was deleted. Searches leave it out, but references to it still work.</p>
      )}
      <Columns aside={[<Bags stored={stored} glossary={glossary} />, aside, registration]}>{children}</Columns>
    </>
  );
}

export function entityPage(props: EntityPageProps): Page {
  const { entity } = props.stored;
  return { title: nameOf(entity), section: KIND[entity.kind].section, body: <EntityView {...props} /> };
}
