/** Chooses a category from the trees, or a tModel by search, inside an entity's form. */
import type { ComponentChildren, VNode } from 'preact';
import {
  getTaxonomy,
  listTaxonomies,
  pathOfValue,
  searchValues,
  type TaxonomyValue,
} from '../../inquiry/taxonomies.js';
import { namesOf } from '../../keys/spelling.js';
import { CANONICAL, CANONICAL_TMODELS, isCanonical, KEY_VALUED } from '../../model/canonical-tmodels.js';
import type { EntityKind } from '../../model/entities.js';
import { UddiError } from '../../model/errors.js';
import { cut, fold } from '../../model/text.js';
import { isGenerator, toV3Key, tryEitherKey } from '../../model/v3-keys.js';
import { getRegisteredInfo } from '../../publish/registered-info.js';
import { containing, hitsOf, keysNamed, ofType, search, systemsOf, type Criteria, type Hit } from '../finding.js';
import { familiarName } from '../glossary.js';
import { levelBeneath } from '../levels.js';
import { Refusal } from '../views/fields.js';
import { Icon } from '../views/icons.js';
import { Empty } from '../views/parts.js';
import { attempt, textOf, type Member } from '../visitor.js';
import { ActionButton, writeAction, type Action, type Browse } from './actions.js';

const SEARCH_FIELD = 'picker-search';
const MOST_MATCHES = 25;

/** Sets that say something about a tModel, and about nothing else. */
const FOR_TMODELS: string[] = [
  CANONICAL.owningBusiness,
  CANONICAL.validatedBy,
  CANONICAL.derivedFrom,
  CANONICAL.entityKeyValues,
];

interface Offer {
  label: string;
  note?: string;
  /** Adds it to the list. */
  choose?: Action;
  /** Shows what is beneath it. */
  open?: Action;
}

interface Contents {
  trail?: [label: string, action: Action][];
  offers: Offer[];
  remark?: string;
}

function valueOffer({ list, picker }: Browse, tModelKey: string, found: TaxonomyValue, note = found.value): Offer {
  const { value: keyValue, description } = found;
  return {
    label: description || keyValue,
    note,
    choose: { do: 'add', list, tModelKey, keyValue, keyName: cut(description, 255) },
    open: found.hasChildren ? { do: 'browse', list, picker, tModelKey, keyValue } : undefined,
  };
}

/** A taxonomy with no list of values is added with its value left to type. */
async function taxonomies({ registry }: Member, browse: Browse, text: string, kind: EntityKind): Promise<Offer[]> {
  const listed = new Set(
    (await listTaxonomies(registry)).flatMap(({ tModelKey, size }) => (size > 0 ? tModelKey : [])),
  );
  const { list, picker } = browse;
  const matching = (await systemsOf(registry, 'categorization')).filter(([, label]) =>
    fold(label).includes(fold(text)),
  );
  // Some canonical sets are refused until an administrator loads their values.
  const canonical = await Promise.all(
    matching.flatMap(([key]) => (isCanonical(key) ? getTaxonomy(registry, key) : [])),
  );
  const refused = canonical.flatMap(({ tModelKey, checking }) => (checking === 'unvalidatable' ? tModelKey : []));
  const rankOf = (key: string): number => (listed.has(key) ? 0 : KEY_VALUED.has(key) ? 2 : 1);
  return matching
    .filter(([key]) => key !== CANONICAL.operators && !refused.includes(key))
    .filter(([key]) => kind === 'tModel' || !FOR_TMODELS.includes(key))
    .toSorted(([a], [b]) => rankOf(a) - rankOf(b))
    .map(([tModelKey, label]) =>
      listed.has(tModelKey)
        ? { label, open: { do: 'browse', list, picker, tModelKey } }
        : {
            label,
            note: `You type the ${KEY_VALUED.has(tModelKey) ? 'key' : 'value'}`,
            choose: { do: 'add', list, tModelKey },
          },
    );
}

async function categories(member: Member, browse: Browse, text: string, kind: EntityKind): Promise<Contents> {
  const { registry } = member;
  const { list, picker, tModelKey = '', keyValue } = browse;
  const matches = (await searchValues(registry, text, { tModelKey, maxRows: MOST_MATCHES })).map((match) =>
    valueOffer(browse, match.tModelKey, match, `${match.value} · ${familiarName(match.tModelKey, match.tModelName)}`),
  );
  if (tModelKey === '') return { offers: [...(await taxonomies(member, browse, text, kind)), ...matches] };

  const at = (value?: string): Action => ({ do: 'browse', list, picker, tModelKey, keyValue: value });
  const path = keyValue && text === '' ? await pathOfValue(registry, tModelKey, keyValue) : [];
  const trail: Contents['trail'] = [
    ['All taxonomies', { do: 'browse', list, picker }],
    [familiarName(tModelKey, (await getTaxonomy(registry, tModelKey)).name), at()],
    ...path.map(({ value, description }): [string, Action] => [description || value, at(value)]),
  ];
  if (text !== '') return { trail, offers: matches };
  const { values, next } = await levelBeneath(registry, tModelKey, path.at(-1));
  const offers = values.map((value) => valueOffer(browse, tModelKey, value));
  return { trail, offers, remark: next && 'There are more. Search to find them.' };
}

/** What publishers saved comes first, or the canonical tModels would crowd it out. */
async function tModelsMatching({ registry }: Member, criteria: Criteria): Promise<Hit[]> {
  const { hits } = await search(registry, 'tModel', { ...criteria, maxRows: MOST_MATCHES + CANONICAL_TMODELS.length });
  return hits.toSorted((a, b) => Number(isCanonical(a.key)) - Number(isCanonical(b.key))).slice(0, MOST_MATCHES);
}

/** But for key generators, which stand for nothing else. */
async function ownTModels(member: Member): Promise<Hit[]> {
  const { tModelInfos } = await getRegisteredInfo(member, { infoSelection: 'visible' });
  const keys = tModelInfos.slice(0, MOST_MATCHES).map(({ tModelKey }) => tModelKey);
  const names = await namesOf(member.registry.db, keys);
  const refs = keys.filter((key) => !isGenerator(toV3Key(key, names))).map((key) => ({ kind: 'tModel', key }) as const);
  return hitsOf(member.registry, refs);
}

async function tModelsFor(member: Member, { picker }: Browse, text: string): Promise<Hit[]> {
  if (tryEitherKey('tModel', text)) {
    const keys = await keysNamed(member.registry, 'tModel', text);
    return hitsOf(
      member.registry,
      keys.map((key) => ({ kind: 'tModel', key })),
    );
  }
  if (text !== '') return tModelsMatching(member, { names: containing(text) });
  if (picker === 'identifier') return tModelsMatching(member, ofType('identifier'));
  const own = await ownTModels(member);
  const typed = await tModelsMatching(member, ofType(picker === 'group' ? 'categorizationGroup' : 'wsdlSpec'));
  const likely = picker === 'group' ? [...typed, ...own] : [...own, ...typed];
  return [...new Map(likely.map((hit) => [hit.key, hit])).values()];
}

async function tModels(member: Member, browse: Browse, text: string): Promise<Contents> {
  const offers = (await tModelsFor(member, browse, text)).map(({ key, name, description }): Offer => ({
    label: familiarName(key, name),
    note: description?.value ?? key,
    choose: { do: 'add', list: browse.list, tModelKey: key },
  }));
  return { offers, remark: offers.length >= MOST_MATCHES ? 'There may be more. Search to find them.' : undefined };
}

function OfferRow({ label, note, choose, open }: Offer): VNode {
  const main = open ?? choose;
  return (
    <li>
      {main && (
        <ActionButton action={main} look="offer">
          <span>
            <span class="unseen">{open ? 'Open ' : 'Choose '}</span>
            <bdi>{label}</bdi> <bdi class="note">{note}</bdi>
          </span>
          <Icon name={open ? 'next' : 'plus'} />
        </ActionButton>
      )}
      {open && choose && (
        <ActionButton action={choose} look="button small" label={`Choose ${label}`}>
          Choose
        </ActionButton>
      )}
    </li>
  );
}

function Offers({ trail, offers, remark }: Contents): VNode {
  return (
    <>
      {trail && (
        <div class="trail">
          {trail.map(([label, action]) => (
            <ActionButton action={action} look="bare">
              <bdi>{label}</bdi>
            </ActionButton>
          ))}
        </div>
      )}
      {offers.length === 0 && <Empty>Nothing matches.</Empty>}
      <ul class="offers">
        {offers.map((offer) => (
          <OfferRow {...offer} />
        ))}
      </ul>
      {remark && <p class="note">{remark}</p>}
    </>
  );
}

export async function pickerPanel(member: Member, browse: Browse, kind: EntityKind): Promise<ComponentChildren> {
  const text = browse.searching ? textOf(member.form, SEARCH_FIELD) : '';
  const contents = await attempt(() =>
    (browse.picker === 'category' ? categories : tModels)(member, browse, text, kind),
  );
  const label = browse.picker === 'category' ? 'Search the categories' : 'Search tModels by name or key';
  const searching: Action = { ...browse, searching: 'yes' };
  return (
    <div class="picker" role="group" aria-label={`Choose the ${browse.picker}`}>
      <div class="picker-bar">
        <input
          type="search"
          name={SEARCH_FIELD}
          value={text}
          aria-label={label}
          placeholder={label}
          autocomplete="off"
          data-step={writeAction(searching)}
        />
        <ActionButton action={searching} look="button">
          Search
        </ActionButton>
        <ActionButton action={{ do: 'close', list: browse.list }} look="bare" label="Close the picker">
          <Icon name="close" />
        </ActionButton>
      </div>
      {browse.picker === 'group' && <p class="hint">Choose the tModel that says what the group means.</p>}
      <div data-offers>{contents instanceof UddiError ? <Refusal error={contents} /> : <Offers {...contents} />}</div>
    </div>
  );
}
