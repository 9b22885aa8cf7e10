/** The pages of a service and of a binding. */
import type { VNode } from 'preact';
import { getHealth } from '../../catalogue/health/health.js';
import { getEntities } from '../../inquiry/get-detail.js';
import { getStewardship, getSummaries } from '../../inquiry/overview.js';
import { isCanonical } from '../../model/canonical-tmodels.js';
import type { BindingTemplate, EntityRef, TModelInstanceInfo } from '../../model/entities.js';
import { overviewDocsOf } from '../../model/v3-parts.js';
import type { Glossary } from '../glossary.js';
import { bindingName } from '../kinds.js';
import { entityPath, newEntityPath, PATH } from '../paths.js';
import { getStored, owns } from '../stored.js';
import { contractCards } from '../views/contract.js';
import { entityPage, glossaryFor, Interfaces } from '../views/entity.js';
import { ButtonLink, Card, Copyable, Empty, Facts, type Link } from '../views/parts.js';
import { healthAmong, HealthCard, HealthMark } from '../views/health.js';
import { Address, Documents, EntityLink, EntityRow, Texts } from '../views/published.js';
import type { Page, Visitor } from '../visitor.js';

const MOST_INTERFACES = 10;

function interfacesOf(bindings: BindingTemplate[]): EntityRef[] {
  return bindings.flatMap(({ tModelInstanceInfos }) =>
    tModelInstanceInfos.map(({ tModelKey }): EntityRef => ({ kind: 'tModel', key: tModelKey })),
  );
}

function linksTo(refs: EntityRef[], glossary: Glossary): Link[] {
  return refs.map((ref) => [glossary.name(ref), entityPath(ref)]);
}

/** Without a stored WSDL, the documents of its interfaces are the nearest thing: a peer's copy, or the publisher's own. */
async function linkedDocuments({ registry }: Visitor, bindings: BindingTemplate[], isOwn: boolean): Promise<VNode> {
  const keys = new Set(interfacesOf(bindings).flatMap(({ key }) => (isCanonical(key) ? [] : key)));
  const found = await getSummaries(
    registry,
    [...keys].slice(0, MOST_INTERFACES).map((key) => ({ kind: 'tModel', key })),
  );
  const tModels =
    found.length === 0
      ? []
      : await getEntities(
          registry,
          'tModel',
          found.map(({ key }) => key),
        );
  const docs = new Map(tModels.flatMap((one) => overviewDocsOf(one)).map((doc) => [doc.overviewURL, doc]));
  const upload = isOwn && (
    <ButtonLink href={PATH.wsdl} look="small">
      Publish from WSDL
    </ButtonLink>
  );
  return (
    <Card title="Operations" action={upload}>
      <Empty>This node keeps no WSDL for it{docs.size > 0 && ', but its interfaces name these documents'}.</Empty>
      {docs.size > 0 && <Documents docs={[...docs.values()]} />}
    </Card>
  );
}

export async function servicePage(visitor: Visitor): Promise<Page> {
  const stored = await getStored(visitor.registry, 'service', visitor.key);
  const { serviceKey, businessKey, bindingTemplates } = stored.value;
  const health = await healthAmong(visitor.registry, bindingTemplates);
  const parents: EntityRef[] = [{ kind: 'business', key: businessKey }];
  const glossary = await glossaryFor(visitor.registry, stored, [...parents, ...interfacesOf(bindingTemplates)]);
  const contract = await contractCards(visitor, { kind: 'service', key: serviceKey });
  const add = owns(visitor, stored.stewardship) && (
    <ButtonLink href={newEntityPath('binding', serviceKey)} icon="plus" look="small">
      Add a binding
    </ButtonLink>
  );
  const bindings = (
    <Card title="Bindings" action={add}>
      {bindingTemplates.length === 0 && <Empty>No binding says yet where this service is reached.</Empty>}
      <ul class="rows">
        {bindingTemplates.map((binding) => (
          <EntityRow
            to={{ kind: 'binding', key: binding.bindingKey }}
            name={bindingName(binding)}
            note={health.has(binding.bindingKey) && <HealthMark health={health.get(binding.bindingKey)} />}
            signed={binding.signatures !== undefined}
            description={binding.descriptions[0]}
          >
            <Interfaces infos={binding.tModelInstanceInfos} glossary={glossary} />
          </EntityRow>
        ))}
      </ul>
    </Card>
  );
  const children = [
    bindings,
    contract?.main ?? (await linkedDocuments(visitor, bindingTemplates, owns(visitor, stored.stewardship))),
  ];
  return entityPage({ stored, glossary, parents: linksTo(parents, glossary), aside: contract?.aside, children });
}

function InterfaceRow({ info, glossary }: { info: TModelInstanceInfo; glossary: Glossary }): VNode {
  const to: EntityRef = { kind: 'tModel', key: info.tModelKey };
  const { descriptions = [], instanceParms } = info.instanceDetails ?? {};
  const docs = overviewDocsOf(info.instanceDetails ?? {});
  return (
    <EntityRow to={to} name={glossary.name(to)} description={glossary.description(to)}>
      <Texts texts={[...info.descriptions, ...descriptions]} tagged={false} />
      <Facts
        facts={[
          ['Instance parameters', instanceParms && <code>{instanceParms}</code>],
          [docs.length > 1 ? 'Documents' : 'Document', docs.length > 0 && <Documents docs={docs} />],
        ]}
      />
    </EntityRow>
  );
}

export async function bindingPage({ registry, key }: Visitor): Promise<Page> {
  const stored = await getStored(registry, 'binding', key);
  const { serviceKey, accessPoint, hostingRedirector, tModelInstanceInfos } = stored.value;
  const health = (await getHealth(registry, [stored.value.bindingKey])).get(stored.value.bindingKey);
  const service = await getStewardship(registry, { kind: 'service', key: serviceKey });
  const parents: EntityRef[] = [{ kind: 'business', key: service.parentKey ?? '' }, service];
  const target: EntityRef | undefined = hostingRedirector && { kind: 'binding', key: hostingRedirector.bindingKey };
  const glossary = await glossaryFor(registry, stored, [
    ...parents,
    ...interfacesOf([stored.value]),
    ...(target ? [target] : []),
  ]);
  const children = (
    <>
      <Card title="Access point">
        <Facts
          facts={[
            [
              'Address',
              accessPoint && (
                <Copyable text={accessPoint.value}>
                  <Address value={accessPoint.value} />
                </Copyable>
              ),
            ],
            ['Type', accessPoint?.URLType],
            ['Use', accessPoint && accessPoint.useType === undefined ? 'endPoint' : accessPoint?.useType],
            ['Redirects to the binding', target && <EntityLink to={target} name={glossary.name(target)} />],
          ]}
        />
      </Card>
      {health && accessPoint && <HealthCard health={health} />}
      <Card title="Interfaces">
        {tModelInstanceInfos.length === 0 && <Empty>This binding names no tModel that it implements.</Empty>}
        <ul class="rows">
          {tModelInstanceInfos.map((info) => (
            <InterfaceRow info={info} glossary={glossary} />
          ))}
        </ul>
      </Card>
    </>
  );
  return entityPage({ stored, glossary, parents: linksTo(parents, glossary), children });
}
