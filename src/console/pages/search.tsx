/** Lists businesses, services or tModels, narrowed by a form. */
import type { VNode } from 'preact';
import { searchValues } from '../../inquiry/taxonomies.js';
import { mayPublish } from '../../model/accounts.js';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { KeyedReference } from '../../model/entities.js';
import { badRequest, quote, UddiError } from '../../model/errors.js';
import { tryEitherKey } from '../../model/v3-keys.js';
import { containing, keysNamed, search, systemsOf, type Criteria } from '../finding.js';
import { parseEitherKey, uuidIfV3Key } from '../keys.js';
import { KIND, type SearchableKind } from '../kinds.js';
import { PAGE_SIZE, pagerLinks, positionOf, varied } from '../paging.js';
import { newEntityPath, PATH, taxonomyPath } from '../paths.js';
import { Hidden, Refusal, SelectField, TextField, type FieldProps, type Option } from '../views/fields.js';
import { Hits } from '../views/hits.js';
import { ButtonLink, Empty, Heading, Pager, Tabs, type Link } from '../views/parts.js';
import { attempt, statusOf, textOf, type Page, type Visitor } from '../visitor.js';

const MOST_CATEGORIES = 100;

type Systems = Record<'taxonomies' | 'identifiers', Option[]>;

/** A value that is a key is stored in its v2 spelling. */
function spellingsOf(value: string): string[] {
  const uuid = uuidIfV3Key(value);
  return uuid === value ? [value] : [value, uuid, `uuid:${uuid}`];
}

/** A code stands for itself, and words for the categories that hold them. */
async function categoriesOf({ registry, query }: Visitor, text: string, systems: Systems): Promise<KeyedReference[]> {
  const tModelKey = textOf(query, 'taxonomy') && parseEitherKey('tModel', textOf(query, 'taxonomy'));
  const matches = await searchValues(registry, text, { tModelKey, maxRows: MOST_CATEGORIES });
  const byCode = matches.filter(({ value }) => value.toLowerCase() === text.toLowerCase());
  const listed = (byCode.length > 0 ? byCode : matches).map((one) => ({
    tModelKey: one.tModelKey,
    keyValue: one.value,
  }));
  const literally = tModelKey ? [tModelKey] : systems.taxonomies.slice(0, MOST_CATEGORIES).map(([key]) => key);
  return [
    ...listed,
    ...literally.flatMap((key) =>
      spellingsOf(text).map((keyValue) => ({ tModelKey: key, keyName: textOf(query, 'keyName'), keyValue })),
    ),
  ];
}

async function criteriaOf(visitor: Visitor, kind: SearchableKind, systems: Systems): Promise<Criteria> {
  const given = (name: string): string => textOf(visitor.query, name);
  // Each field may stand for several keys, of which one is enough. The fields must still all match.
  const criteria: Criteria = { findQualifiers: ['orAllKeys'], names: containing(given('name')), maxRows: PAGE_SIZE };
  if (kind === 'tModel') criteria.canonical = given('builtIn') !== '';
  if (given('category')) criteria.categoryBag = await categoriesOf(visitor, given('category'), systems);
  if (given('business')) criteria.businessKey = parseEitherKey('business', given('business'));
  if (given('identifier') && kind !== 'service') {
    const keys = given('system')
      ? [parseEitherKey('tModel', given('system'))]
      : systems.identifiers.map(([key]) => key);
    criteria.identifierBag = keys.flatMap((tModelKey) =>
      spellingsOf(given('identifier')).map((keyValue) => ({ tModelKey, keyValue })),
    );
  }
  if (given('interface') && kind !== 'tModel') {
    const subject = given('interface');
    criteria.tModelBag = await keysNamed(visitor.registry, 'tModel', subject);
    if (criteria.tModelBag.length === 0) throw badRequest(`No tModel is named ${quote(subject)}.`, { subject });
  }
  return { ...criteria, after: positionOf(visitor) };
}

interface FiltersProps {
  kind: SearchableKind;
  query: URLSearchParams;
  systems: Systems;
}

function Filters({ kind, query, systems }: FiltersProps): VNode {
  const field = (name: string, label: string): FieldProps => ({ name, label, value: textOf(query, name) });
  const chosenIn = (name: string): string => tryEitherKey('tModel', textOf(query, name)) ?? textOf(query, name);
  const choices = (name: string, options: Option[]): Option[] => {
    const chosen = chosenIn(name);
    const unlisted: Option[] = chosen && !options.some(([key]) => key === chosen) ? [[chosen, chosen]] : [];
    return [['', 'Any'], ...options, ...unlisted];
  };
  return (
    <form class="card filters" role="search" action={PATH[kind]}>
      <Hidden fields={{ business: query.get('business') ?? undefined, builtIn: query.get('builtIn') ?? undefined }} />
      <TextField {...field('name', 'Name')} input={{ type: 'search', placeholder: 'Any part of it' }} />
      <details open={['category', 'identifier', 'interface'].some((name) => query.get(name))}>
        <summary>More filters</summary>
        <div class="stack">
          <TextField {...field('category', 'Category')} input={{ placeholder: 'Words or a code' }} suggest="category" />
          <SelectField
            {...field('taxonomy', 'In the taxonomy')}
            value={chosenIn('taxonomy')}
            options={choices('taxonomy', systems.taxonomies)}
          />
          {chosenIn('taxonomy') === CANONICAL.generalKeywords && (
            <TextField {...field('keyName', 'Name of the keyword')} />
          )}
          {kind !== 'service' && (
            <>
              <TextField {...field('identifier', 'Identifier')} />
              <SelectField
                {...field('system', 'In the system')}
                value={chosenIn('system')}
                options={choices('system', systems.identifiers)}
              />
            </>
          )}
          {kind !== 'tModel' && (
            <TextField
              {...field('interface', 'Implements the interface')}
              input={{ placeholder: 'A tModel’s name or key' }}
              suggest="tModel"
            />
          )}
        </div>
      </details>
      <div class="actions">
        <button class="button primary">Search</button>
        {query.size > 0 && <ButtonLink href={PATH[kind]}>Clear</ButtonLink>}
      </div>
    </form>
  );
}

export async function searchPage(visitor: Visitor, kind: SearchableKind): Promise<Page> {
  const { registry, query, account } = visitor;
  const [taxonomies, identifiers] = await Promise.all([
    systemsOf(registry, 'categorization'),
    systemsOf(registry, 'identifier'),
  ]);
  const systems = { taxonomies, identifiers };
  const found = await attempt(async () => search(registry, kind, await criteriaOf(visitor, kind, systems)));
  const taxonomy = tryEitherKey('tModel', textOf(query, 'taxonomy'));
  const { heading, plural, section } = KIND[kind];
  const builtIn = textOf(query, 'builtIn') !== '';
  const origins: Link[] = [
    ['Published', varied(visitor, { builtIn: undefined, after: undefined })],
    ['Built in', varied(visitor, { builtIn: 'true', after: undefined })],
  ];
  const what = kind === 'tModel' ? `${builtIn ? 'built-in' : 'published'} ${plural}` : plural;
  const body = (
    <>
      <Heading title={heading}>
        {kind === 'service' && <ButtonLink href={PATH.deadEndpoints}>Dead endpoints</ButtonLink>}
        {kind !== 'service' && account && mayPublish(account) && (
          <ButtonLink href={newEntityPath(kind)} icon="plus">
            New {kind}
          </ButtonLink>
        )}
      </Heading>
      {kind === 'tModel' && <Tabs label="Origin" links={origins} current={builtIn ? 'Built in' : 'Published'} />}
      <div class="columns aside-first">
        <Filters kind={kind} query={query} systems={systems} />
        {found instanceof UddiError ? (
          <Refusal error={found} />
        ) : (
          <section class="card" aria-label="Results">
            {found.hits.length === 0 && (
              <Empty>{query.size > 0 ? `No ${what} match.` : `There are no ${what} yet.`}</Empty>
            )}
            <Hits hits={found.hits} />
            {query.get('category') && (
              <p class="note">
                A search matches the category itself. For all that is beneath one,{' '}
                <a href={taxonomy ? taxonomyPath(taxonomy) : PATH.taxonomies}>browse the tree</a>.
              </p>
            )}
            <Pager {...pagerLinks(visitor, found.next)} />
          </section>
        )}
      </div>
    </>
  );
  return { title: heading, section, body, status: found instanceof UddiError ? statusOf(found) : 200 };
}
