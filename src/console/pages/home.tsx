/** The front page, and the search of everything that starts from it. */
import type { VNode } from 'preact';
import type { Registry } from '../../context/registry.js';
import { getChangedBusinesses } from '../../history/feed.js';
import { countEntities, getStewardship } from '../../inquiry/overview.js';
import { listTaxonomies, searchValues } from '../../inquiry/taxonomies.js';
import { CANONICAL_TMODELS } from '../../model/canonical-tmodels.js';
import type { EntityRef } from '../../model/entities.js';
import { UddiError } from '../../model/errors.js';
import { tryKey } from '../../model/keys.js';
import { tryEitherKey } from '../../model/v3-keys.js';
import { businessHit, containing, search, type Hit } from '../finding.js';
import { ENTITY_KINDS, figure, KIND, SEARCHABLE_KINDS } from '../kinds.js';
import { entityPath, newEntityPath, PATH, withQuery } from '../paths.js';
import { Hits } from '../views/hits.js';
import { Emblem, Icon, type IconName } from '../views/icons.js';
import { ButtonLink, Card, Columns, Copyable, Empty, Facts, Heading } from '../views/parts.js';
import { attempt, textOf, type Outcome, type Page, type Visitor } from '../visitor.js';
import { Matches } from './taxonomies.js';

const MOST_COUNTED = 10_000;
const MOST_SHOWN = 5;

function SearchBox({ text }: { text?: string }): VNode {
  const label = 'Search by name, category or key';
  return (
    <form class="search-box" role="search" action={PATH.search}>
      <Icon name="search" />
      <input type="search" name="q" value={text} aria-label={label} placeholder={label} />
      <button class="button primary">Search</button>
    </form>
  );
}

function Tile({ icon, label, count, href }: { icon: IconName; label: string; count: number; href: string }): VNode {
  return (
    <a class="card tile" href={href}>
      <Emblem name={icon} />
      <span>
        <strong>{count > MOST_COUNTED ? `${figure(MOST_COUNTED)}+` : figure(count)}</strong> {label}
      </span>
    </a>
  );
}

function FirstSteps(): VNode {
  return (
    <Card title="Nothing is published here yet">
      <ol class="steps">
        <li>
          <strong>Log in</strong>
          <p>
            The user <code>uddi_publisher</code> may publish. Unless its password was given at the first start, it is in
            the file that <code>uddi-registry serve</code> names.
          </p>
        </li>
        <li>
          <strong>Publish a service</strong>
          <p>Upload its WSDL, or describe a business and its services in forms.</p>
          <div class="actions">
            <ButtonLink href={PATH.wsdl} icon="upload" look="primary">
              Publish from WSDL
            </ButtonLink>
            <ButtonLink href={newEntityPath('business')} icon="plus">
              New business
            </ButtonLink>
          </div>
        </li>
        <li>
          <strong>Or look around first</strong>
          <p>This command loads a few invented businesses:</p>
          <Copyable text="uddi-registry demo" />
        </li>
      </ol>
    </Card>
  );
}

async function recentlyChanged(registry: Registry): Promise<Hit[]> {
  const changed = await getChangedBusinesses(registry, MOST_SHOWN);
  return changed.map(({ info, time }) => ({ ...businessHit(info), time }));
}

export async function homePage({ registry, origin }: Visitor): Promise<Page> {
  const [counts, taxonomies, recent] = await Promise.all([
    Promise.all(SEARCHABLE_KINDS.map((kind) => countEntities(registry, kind, MOST_COUNTED + 1))),
    listTaxonomies(registry),
    recentlyChanged(registry),
  ]);
  const [businesses = 0, services = 0, tModels = 0] = counts;
  // Every registry starts with its own business and the canonical tModels.
  const isEmpty = businesses <= 1 && services === 0 && tModels <= CANONICAL_TMODELS.length;
  const link = (path: string, href = path): VNode => (
    <Copyable text={origin + path}>
      <a href={href}>{origin + path}</a>
    </Copyable>
  );
  const endpoints = (
    <Card title="Connect a program">
      <Facts
        facts={[
          ['UDDI v3 inquiry', link('/uddi/v3/inquiry')],
          ['UDDI v3 publishing', link('/uddi/v3/publishing')],
          ['UDDI v3 security', link('/uddi/v3/security')],
          ['UDDI v2 inquiry', link('/uddi/inquiry')],
          ['UDDI v2 publishing', link('/uddi/publishing')],
          ['JSON, read-only', link('/api/v1', '/api/v1/openapi.json')],
        ]}
      />
    </Card>
  );
  const body = (
    <>
      <div class="hero">
        <h1>Find a service</h1>
        <p class="lead">Who offers it, which interface it implements, and where to call it.</p>
        <SearchBox />
      </div>
      <div class="tiles">
        {SEARCHABLE_KINDS.map((kind, index) => (
          <Tile
            icon={kind}
            label={counts[index] === 1 ? kind : KIND[kind].plural}
            count={counts[index] ?? 0}
            href={PATH[kind]}
          />
        ))}
        <Tile icon="taxonomy" label="taxonomies" count={taxonomies.length} href={PATH.taxonomies} />
      </div>
      <Columns aside={endpoints}>
        {isEmpty ? (
          <FirstSteps />
        ) : (
          <Card title="Recently changed" action={<a href="/api/v1/changes.atom">Atom feed</a>}>
            <Hits hits={recent} />
          </Card>
        )}
      </Columns>
    </>
  );
  return { title: 'UDDI registry', body };
}

async function entityKeyed({ registry }: Visitor, text: string): Promise<EntityRef | undefined> {
  for (const kind of ENTITY_KINDS) {
    const key = tryEitherKey(kind, text) ?? tryKey(kind, `uuid:${text}`);
    if (key && !((await attempt(() => getStewardship(registry, { kind, key }))) instanceof UddiError)) {
      return { kind, key };
    }
  }
  return undefined;
}

export async function searchAllPage(visitor: Visitor): Promise<Outcome> {
  const { registry, query } = visitor;
  const text = textOf(query, 'q');
  const keyed = await entityKeyed(visitor, text);
  if (keyed) return { redirect: entityPath(keyed) };
  const [categories, ...found] = await Promise.all([
    searchValues(registry, text, { maxRows: 8 }),
    ...SEARCHABLE_KINDS.map(async (kind) => ({
      kind,
      ...(await search(registry, kind, { names: containing(text), maxRows: MOST_SHOWN })),
    })),
  ]);
  const filled = found.filter(({ hits }) => hits.length > 0);
  const aside = categories.length > 0 && (
    <Card title="Categories">
      <Matches matches={categories} />
    </Card>
  );
  const body = (
    <>
      <Heading title="Search" />
      <SearchBox text={text} />
      <Columns aside={aside}>
        {filled.length === 0 && <Empty>No business, service or tModel has that in its name, or as its key.</Empty>}
        {filled.map(({ kind, hits, next }) => (
          <Card
            title={KIND[kind].heading}
            action={
              <ButtonLink href={withQuery(PATH[kind], { name: text })} look="small">
                {next ? 'See all' : 'Filter'}
              </ButtonLink>
            }
          >
            <Hits hits={hits} />
          </Card>
        ))}
      </Columns>
    </>
  );
  return { title: 'Search', body };
}
