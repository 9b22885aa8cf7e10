/** What the pages of all four kinds of entity share. */
import type { ComponentChildren, VNode } from 'preact';
import type { Registry } from '../../context/registry.js';
import { isAdministrator } from '../../model/accounts.js';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type {
  BindingTemplate,
  EntityKind,
  EntityRef,
  KeyedReference,
  KeyedReferenceGroup,
  TModelInstanceInfo,
} from '../../model/entities.js';
import { isTopLevel } from '../../model/entity-tree.js';
import type { Health } from '../../model/health.js';
import { isNamed, toV3Key } from '../../model/v3-keys.js';
import { categoriesOf } from '../../model/v3-parts.js';
import { counted, firstName, KIND, nameOf, namesOf, bindingName } from '../kinds.js';
import { Glossary } from '../glossary.js';
import { entityPath, PATH, taxonomyPath, withQuery } from '../paths.js';
import { owns, type Stored } from '../stored.js';
import { useVisitor, type Page } from '../visitor.js';
import { HealthMark } from './health.js';
import { Badge, ButtonLink, Card, Columns, Copyable, Facts, Heading, Time, type Fact, type Link } from './parts.js';
import { EntityLink, Texts } from './published.js';
import { SignedMark } from './signatures.js';

function Reference({
  reference,
  href,
  glossary,
}: {
  reference: KeyedReference;
  href?: string;
  glossary: Glossary;
}): VNode {
  const { tModelKey, keyName, keyValue } = reference;
  const named = glossary.entityNamedBy(reference);
  const meaning = glossary.meaning(reference);
  // A keyName is the publisher's own word for the value. Many only repeat the tModel's name.
  const label = keyName !== glossary.name({ kind: 'tModel', key: tModelKey }) && keyName !== keyValue && keyName;
  const target = named ? entityPath(named) : href;
  const text = <bdi>{named ? glossary.name(named) : (meaning ?? keyValue)}</bdi>;
  return (
    <li>
      {target ? <a href={target}>{text}</a> : text}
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

/** Undefined where no page would list what has it. */
function searchFor(kind: EntityKind, bag: 'category' | 'identifier', reference: KeyedReference): string | undefined {
  const { tModelKey, keyName, keyValue } = reference;
  if (kind === 'binding') return undefined;
  if (bag === 'identifier') return withQuery(PATH[kind], { system: tModelKey, identifier: keyValue });
  if (tModelKey !== CANONICAL.generalKeywords) return taxonomyPath(tModelKey, keyValue);
  return withQuery(PATH[kind], { taxonomy: tModelKey, category: keyValue, keyName });
}

function Group({ group, glossary }: { group: KeyedReferenceGroup; glossary: Glossary }): VNode {
  return (
    <li class="group">
      <span class="note">
        Group · <EntityLink to={{ kind: 'tModel', key: group.tModelKey }} name={glossary.systemName(group.tModelKey)} />
      </span>
      <ul class="references">
        {group.keyedReferences.map((reference) => (
          <Reference reference={reference} glossary={glossary} />
        ))}
      </ul>
    </li>
  );
}

function Bags({ stored: { entity }, glossary }: { stored: Stored<EntityKind>; glossary: Glossary }): VNode {
  const { kind, value } = entity;
  const bags = [
    ['category', 'Categories', value.categoryBag ?? [], value.categoryGroups ?? []],
    ['identifier', 'Identifiers', 'identifierBag' in value ? value.identifierBag : [], []],
  ] as const;
  return (
    <>
      {bags.map(
        ([bag, title, references, groups]) =>
          references.length + groups.length > 0 && (
            <Card title={title}>
              <ul class="references">
                {references.map((reference) => (
                  <Reference reference={reference} href={searchFor(kind, bag, reference)} glossary={glossary} />
                ))}
                {groups.map((group) => (
                  <Group group={group} glossary={glossary} />
                ))}
              </ul>
            </Card>
          ),
      )}
    </>
  );
}

/** The words for an entity's own key and bags, and for whatever else its page names. */
export function glossaryFor(
  registry: Registry,
  { entity, stewardship }: Stored<EntityKind>,
  refs: EntityRef[] = [],
): Promise<Glossary> {
  const { value } = entity;
  const groups = (value.categoryGroups ?? []).map(({ tModelKey }): EntityRef => ({ kind: 'tModel', key: tModelKey }));
  const identifiers = 'identifierBag' in value ? value.identifierBag : [];
  return Glossary.of(registry, [stewardship, ...groups, ...refs], [...categoriesOf(value), ...identifiers]);
}

/** A named key comes first. */
function keyFacts({ kind, key }: EntityRef, glossary: Glossary): Fact[] {
  const v3Key = toV3Key(key, glossary.keyNames);
  const [first, version, second] = isNamed(v3Key) ? [v3Key, 'v2', key] : [key, 'v3', v3Key];
  return [
    [`${kind}Key`, <Copyable text={first} />],
    [`In UDDI ${version}`, <Copyable text={second} />],
  ];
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
export function BindingLine({ binding, health }: { binding: BindingTemplate; health?: Health }): VNode {
  return (
    <div class="binding-line">
      <Badge>{binding.accessPoint?.URLType ?? 'redirect'}</Badge>
      <EntityLink to={{ kind: 'binding', key: binding.bindingKey }} name={bindingName(binding)} />
      {binding.signatures && <SignedMark />}
      <HealthMark health={health} />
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
  const visitor = useVisitor();
  const { entity, stewardship, changed } = stored;
  const { kind, hidden } = stewardship;
  const { signatures } = entity.value;
  const names = namesOf(entity);
  const title = firstName(kind, names);
  const otherNames = names.filter(({ value }) => value !== title && value !== '');
  const top = kind === 'tModel' ? kind : 'business';
  const registration = (
    <Card title="Registration">
      <Facts
        facts={[
          ['Also named', otherNames.length > 0 && <Texts texts={otherNames} tagged />],
          ...keyFacts(stewardship, glossary),
          [
            'Signed',
            signatures && `${counted(signatures.length, 'signature')} in its v3 XML. The registry checks none.`,
          ],
          ['Published by', <bdi>{stewardship.authorizedName}</bdi>],
          ['Custodian', <bdi>{stewardship.operator}</bdi>],
          ['Last changed', changed && <Time iso={changed} />],
          [
            'Follow changes',
            kind === 'business' && <a href={`/api/v1/businesses/${stewardship.key}/changes.atom`}>Atom feed</a>,
          ],
        ]}
      />
    </Card>
  );
  return (
    <>
      <Heading
        title={title}
        icon={kind}
        mark={signatures && <SignedMark />}
        trail={[[KIND[top].heading, PATH[top]], ...(parents ?? [])]}
        lead={<Texts texts={entity.value.descriptions} />}
      >
        <ButtonLink href={entityPath(stewardship, 'xml')} icon="code">
          XML v2
        </ButtonLink>
        <ButtonLink href={withQuery(entityPath(stewardship, 'xml'), { version: '3' })} icon="code">
          XML v3
        </ButtonLink>
        {(owns(visitor, stewardship) || (visitor.account && isAdministrator(visitor.account))) && (
          <ButtonLink href={entityPath(stewardship, 'history')} icon="history">
            History
          </ButtonLink>
        )}
        {owns(visitor, stewardship) && (
          <>
            <ButtonLink href={entityPath(stewardship, 'edit')} icon="edit">
              {hidden ? 'Restore' : 'Edit'}
            </ButtonLink>
            {isTopLevel(stewardship) && (
              <ButtonLink href={entityPath(stewardship, 'hand-over')} icon="next">
                Hand over
              </ButtonLink>
            )}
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
