/** The search of everything, by words or by a key. */
import type { VNode } from 'preact';
import { searchWords } from '../../catalogue/search/search.js';
import { getStewardship } from '../../inquiry/overview.js';
import { searchValues } from '../../inquiry/taxonomies.js';
import type { EntityRef } from '../../model/entities.js';
import { UddiError } from '../../model/errors.js';
import { tryKey } from '../../model/keys.js';
import { asTyped, cut } from '../../model/text.js';
import { tryEitherKey } from '../../model/v3-keys.js';
import type { WordField, WordHit, WordHits, WordMatch } from '../../model/word-search.js';
import { ENTITY_KINDS, firstName, KIND, SEARCHABLE_KINDS } from '../kinds.js';
import { offsetOf, PAGE_SIZE, varied } from '../paging.js';
import { entityPath } from '../paths.js';
import { Refusal } from '../views/fields.js';
import { Emblem } from '../views/icons.js';
import { Badge, Card, Columns, Empty, Heading, Pager, Tabs, type Link } from '../views/parts.js';
import { EntityLink } from '../views/published.js';
import { attempt, statusOf, textOf, useVisitor, type Outcome, type Visitor } from '../visitor.js';
import { Matches } from './taxonomies.js';

const MOST_CATEGORIES = 8;
const LONGEST_TITLE = 255;

const LABELS: Record<WordField, string> = {
  name: 'Also named',
  operation: 'Operation',
  identifier: 'Identifier',
  description: 'Description',
  namespace: 'Namespace',
  host: 'Host',
};

function Marked({ text, marks = [] }: Partial<WordMatch> & { text: string }): VNode {
  return (
    <bdi>
      {marks.map(({ start, end }, index) => (
        <>
          {text.slice(marks[index - 1]?.end ?? 0, start)}
          <mark>{text.slice(start, end)}</mark>
        </>
      ))}
      {text.slice(marks.at(-1)?.end ?? 0)}
    </bdi>
  );
}

function HitRow({ hit }: { hit: WordHit }): VNode {
  const { kind, name, description = '', businessKey, businessName = '', matches } = hit;
  const matchOf = (field: WordField, text: string): WordMatch | undefined =>
    matches.find((one) => one.field === field && one.text === asTyped(text));
  const [title, lead] = [matchOf('name', name), matchOf('description', description)];
  return (
    <li>
      <Emblem name={kind} />
      <div>
        <div class="row-title">
          <a href={entityPath(hit)}>
            <Marked text={firstName(kind, [{ value: name }])} {...title} />
          </a>
          <span class="note">
            {businessKey ? (
              <EntityLink to={{ kind: 'business', key: businessKey }} name={businessName} />
            ) : (
              KIND[kind].title
            )}
          </span>
          {hit.builtIn && <Badge>Built in</Badge>}
        </div>
        {description && (
          <p class="prose">
            <Marked text={description} {...lead} />
          </p>
        )}
        {matches
          .filter((match) => match !== title && match !== lead)
          .map((match) => (
            <p class="match">
              <span class="note">{LABELS[match.field]}</span> <Marked {...match} />
            </p>
          ))}
      </div>
    </li>
  );
}

function Results({ found: { items, next, truncated, incomplete } }: { found: WordHits }): VNode {
  const visitor = useVisitor();
  return (
    <section class="card" aria-label="Results">
      {incomplete && (
        <p class="notice warn" role="status">
          The search is still taking in entries, so some may be missing. Try again shortly.
        </p>
      )}
      {items.length === 0 && <Empty>Nothing holds all of these words, or has them as its key.</Empty>}
      <ul class="rows">
        {items.map((hit) => (
          <HitRow hit={hit} />
        ))}
      </ul>
      {truncated && <p class="note">More match than these pages list. Add a word to narrow the search.</p>}
      <Pager
        first={offsetOf(visitor, 'skip') > 0 ? varied(visitor, { skip: undefined }) : undefined}
        next={next === undefined ? undefined : varied(visitor, { skip: String(next) })}
      />
    </section>
  );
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
  const kind = SEARCHABLE_KINDS.find((one) => one === query.get('kind'));
  const search = { text, kind, skip: offsetOf(visitor, 'skip'), limit: PAGE_SIZE };
  const [categories, found] = await Promise.all([
    searchValues(registry, text, { maxRows: MOST_CATEGORIES }),
    text === '' ? undefined : attempt(() => searchWords(registry, search)),
  ]);
  const tabs = [undefined, ...SEARCHABLE_KINDS].map((one): Link => [
    one ? KIND[one].heading : 'All',
    varied(visitor, { kind: one, skip: undefined }),
  ]);
  const aside = categories.length > 0 && (
    <Card title="Categories">
      <Matches matches={categories} />
    </Card>
  );
  const body = (
    <>
      <Heading title={text === '' ? 'Search' : `Search for “${cut(text, LONGEST_TITLE)}”`} />
      {found && <Tabs label="Kinds" links={tabs} current={kind ? KIND[kind].heading : 'All'} />}
      <Columns aside={aside}>
        {found instanceof UddiError ? <Refusal error={found} /> : found && <Results found={found} />}
        {!found && (
          <Empty>Type words of a name, a description, an operation, a host, an identifier or a namespace.</Empty>
        )}
      </Columns>
    </>
  );
  return { title: 'Search', body, searched: text, status: found instanceof UddiError ? statusOf(found) : 200 };
}
