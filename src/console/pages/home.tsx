/** The front page. */
import type { VNode } from 'preact';
import type { Registry } from '../../context/registry.js';
import { getChangedBusinesses } from '../../history/feed.js';
import { countEntities } from '../../inquiry/overview.js';
import { listTaxonomies } from '../../inquiry/taxonomies.js';
import { CANONICAL_TMODELS } from '../../model/canonical-tmodels.js';
import { businessHit, type Hit } from '../finding.js';
import { figure, KIND, SEARCHABLE_KINDS } from '../kinds.js';
import { newEntityPath, PATH } from '../paths.js';
import { Hits } from '../views/hits.js';
import { Emblem, type IconName } from '../views/icons.js';
import { ButtonLink, Card, Columns, Copyable, Facts } from '../views/parts.js';
import { SearchBox } from '../views/search-box.js';
import type { Page, Visitor } from '../visitor.js';

const MOST_COUNTED = 10_000;
const MOST_SHOWN = 5;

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
  const [businesses = 0, services = 0, allTModels = 0] = counts;
  const tModels = allTModels > MOST_COUNTED ? allTModels : Math.max(0, allTModels - CANONICAL_TMODELS.length);
  const shown = [businesses, services, tModels];
  // Every registry starts with its own business and the canonical tModels.
  const isEmpty = businesses <= 1 && services === 0 && tModels === 0;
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
            label={shown[index] === 1 ? kind : KIND[kind].plural}
            count={shown[index] ?? 0}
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
