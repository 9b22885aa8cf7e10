/** Browsing a taxonomy as a tree, down to what is published beneath a category. */
import type { VNode } from 'preact';
import {
  getTaxonomy,
  listTaxonomies,
  pathOfValue,
  publishedUnder,
  searchValues,
  type Level,
  type TaxonomyValue,
  type ValueMatch,
} from '../../inquiry/taxonomies.js';
import { hitsOf } from '../finding.js';
import { familiarName, Glossary } from '../glossary.js';
import { counted, figure, KIND, SEARCHABLE_KINDS } from '../kinds.js';
import { levelBeneath } from '../levels.js';
import { PAGE_SIZE, pagerLinks, positionOf, varied } from '../paging.js';
import { entityPath, PATH, taxonomyPath } from '../paths.js';
import { stewardshipOf } from '../stored.js';
import { Hits } from '../views/hits.js';
import { Emblem } from '../views/icons.js';
import { ButtonLink, Card, Empty, Heading, Pager, type Link } from '../views/parts.js';
import { textOf, type Page, type Visitor } from '../visitor.js';

const MOST_MATCHES = 50;
const FIRST_SHOWN = 6;

export async function taxonomiesPage({ registry }: Visitor): Promise<Page> {
  const taxonomies = await listTaxonomies(registry);
  const refs = taxonomies.map(({ tModelKey }) => ({ kind: 'tModel', key: tModelKey }) as const);
  const glossary = await Glossary.of(registry, refs);
  const body = (
    <>
      <Heading title="Taxonomies" lead="Browse what is published by industry, place, product or type." />
      <div class="grid">
        {taxonomies.map(({ tModelKey, name, size }) => (
          <a class="card tile" href={taxonomyPath(tModelKey)}>
            <Emblem name="taxonomy" />
            <div>
              <h2>
                <bdi>{familiarName(tModelKey, name)}</bdi>
              </h2>
              <p class="prose">{glossary.description({ kind: 'tModel', key: tModelKey })?.value}</p>
              <p class="note">{size > 0 ? counted(size, 'category', 'categories') : 'Lists the codes in use'}</p>
            </div>
          </a>
        ))}
      </div>
    </>
  );
  return { title: 'Taxonomies', section: 'taxonomies', body };
}

export function Matches({ matches }: { matches: ValueMatch[] }): VNode {
  return (
    <ul class="references">
      {matches.map(({ tModelKey, tModelName, value, description }) => (
        <li>
          <a href={taxonomyPath(tModelKey, value)}>
            <bdi>{description || value}</bdi>
          </a>
          <span class="note">
            <bdi>{familiarName(tModelKey, tModelName)}</bdi> · <bdi>{value}</bdi>
          </span>
        </li>
      ))}
    </ul>
  );
}

type Counted = Level['values'][number];

function totalOf({ businesses, services, tModels }: Counted): number {
  return businesses + services + tModels;
}

function breakdownOf({ businesses, services, tModels }: Counted): string {
  return [counted(businesses, 'business', 'businesses'), counted(services, 'service'), counted(tModels, 'tModel')].join(
    ', ',
  );
}

interface BranchProps {
  tModelKey: string;
  /** The values still to pass on the way down to `level`. */
  path: TaxonomyValue[];
  level: Counted[];
}

function Branch({ tModelKey, path: [step, ...below], level }: BranchProps): VNode {
  const link = ({ value, description }: TaxonomyValue, counts?: Counted): VNode => (
    <a href={taxonomyPath(tModelKey, value)} aria-current={step && below.length === 0 ? 'page' : undefined}>
      <span>
        <bdi>{description || value}</bdi> {description && <bdi class="note">{value}</bdi>}
      </span>
      {counts && (
        <span class={totalOf(counts) > 0 ? 'count' : 'count none'} title={breakdownOf(counts)}>
          {figure(totalOf(counts))}
        </span>
      )}
    </a>
  );
  return (
    <ul>
      {step ? (
        <li>
          {link(step)}
          {(below.length > 0 || level.length > 0) && <Branch tModelKey={tModelKey} path={below} level={level} />}
        </li>
      ) : (
        level.map((value) => <li>{link(value, value)}</li>)
      )}
    </ul>
  );
}

/** A few of each kind, or a page of the one that is asked for. */
async function publishedCards(visitor: Visitor, tModelKey: string, value: string): Promise<VNode[]> {
  const { registry, query } = visitor;
  const only = SEARCHABLE_KINDS.find((kind) => kind === query.get('kind'));
  const paging = only ? { after: positionOf(visitor), maxRows: PAGE_SIZE } : { maxRows: FIRST_SHOWN };
  const cards = (only ? [only] : SEARCHABLE_KINDS).map(async (kind) => {
    const { items, next } = await publishedUnder(registry, tModelKey, value, kind, paging);
    if (items.length === 0) return [];
    const refs = items.map(({ key, businessKey }) => ({
      kind,
      key,
      parentKey: kind === 'service' ? businessKey : undefined,
    }));
    const other = (only ?? next) && (
      <ButtonLink href={varied(visitor, { kind: only ? undefined : kind, after: undefined })} look="small">
        {only ? 'Show every kind' : 'See all'}
      </ButtonLink>
    );
    return [
      <Card title={KIND[kind].heading} action={other}>
        <Hits hits={await hitsOf(registry, refs)} />
        {only && <Pager {...pagerLinks(visitor, next)} />}
      </Card>,
    ];
  });
  return (await Promise.all(cards)).flat();
}

export async function taxonomyPage(visitor: Visitor): Promise<Page> {
  const { registry, query } = visitor;
  const { tModelKey, name } = await getTaxonomy(registry, (await stewardshipOf(registry, 'tModel', visitor.key)).key);
  const [value, text, from] = [query.get('value') ?? '', textOf(query, 'q'), query.get('from') ?? undefined];
  const path = value ? await pathOfValue(registry, tModelKey, value) : [];
  const current = path.at(-1);
  const [level, cards, matches] = await Promise.all([
    levelBeneath(registry, tModelKey, current, from),
    current ? publishedCards(visitor, tModelKey, current.value) : [],
    searchValues(registry, text, { tModelKey, maxRows: MOST_MATCHES }),
  ]);
  const inUseFirst = level.values.toSorted((a, b) => Math.sign(totalOf(b)) - Math.sign(totalOf(a)));
  const taxonomyName = familiarName(tModelKey, name);
  const title = current ? current.description || current.value : taxonomyName;
  const body = (
    <>
      <Heading
        title={title}
        icon="taxonomy"
        trail={[
          ['Taxonomies', PATH.taxonomies],
          ...(current ? [[taxonomyName, taxonomyPath(tModelKey)] satisfies Link] : []),
        ]}
        lead={
          current ? (
            <>
              What is published in or beneath <code>{current.value}</code>
            </>
          ) : (
            <bdi>{name}</bdi>
          )
        }
      >
        <ButtonLink href={entityPath({ kind: 'tModel', key: tModelKey })} icon="tModel">
          Its tModel
        </ButtonLink>
      </Heading>
      <div class="columns halves">
        <div class="card">
          <form class="picker-bar" role="search" action={taxonomyPath(tModelKey)}>
            <input
              type="search"
              name="q"
              value={text}
              aria-label="Search this taxonomy"
              placeholder="Search this taxonomy"
            />
            <button class="button">Search</button>
          </form>
          {text !== '' && (matches.length > 0 ? <Matches matches={matches} /> : <Empty>No category matches.</Empty>)}
          {text === '' && (
            <nav class="tree" aria-label="Categories">
              <a href={taxonomyPath(tModelKey)} aria-current={current ? undefined : 'page'}>
                All categories
              </a>
              <Branch tModelKey={tModelKey} path={path} level={inUseFirst} />
              <Pager
                first={from && varied(visitor, { from: undefined })}
                next={level.next && varied(visitor, { from: level.next })}
              />
            </nav>
          )}
        </div>
        <div class="stack">
          {cards}
          {cards.length === 0 && (
            <Empty>
              {current
                ? 'Nothing is published in or beneath this category.'
                : level.values.length > 0
                  ? 'Choose a category. Its number counts the businesses, services and tModels in or beneath it.'
                  : 'This taxonomy has no list of values, and nothing is published under it yet.'}
            </Empty>
          )}
        </div>
      </div>
    </>
  );
  return { title, section: 'taxonomies', body };
}
