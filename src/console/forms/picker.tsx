/** Chooses a category from the trees, or a tModel by search, inside an entity's form. */
import type { ComponentChildren, VNode } from 'preact';
import {
  getTaxonomy,
  listTaxonomies,
  pathOfValue,
  searchValues,
  type TaxonomyValue,
} from '../../inquiry/taxonomies.js';
import { CANONICAL, isCanonical } from '../../model/canonical-tmodels.js';
import { UddiError } from '../../model/errors.js';
import { tryKey } from '../../model/keys.js';
import { cut, fold } from '../../model/text.js';
import { getRegisteredInfo } from '../../publish/registered-info.js';
import { containing, hitsOf, ofType, search, systemsOf, type Hit } from '../finding.js';
import { familiarName } from '../glossary.js';
import { levelBeneath } from '../levels.js';
import { Refusal } from '../views/fields.js';
import { Icon } from '../views/icons.js';
import { Empty } from '../views/parts.js';
import { attempt, textOf, type Member } from '../visitor.js';
import { ActionButton, writeAction, type Action, type Browse } from './actions.js';

const SEARCH_FIELD = 'picker-search';
const MOST_MATCHES = 25;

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
async function taxonomies({ registry }: Member, browse: Browse, text: string): Promise<Offer[]> {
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
  return matching
    .filter(([key]) => key !== CANONICAL.operators && !refused.includes(key))
    .toSorted(([a], [b]) => Number(listed.has(b)) - Number(listed.has(a)))
    .map(([tModelKey, label]) =>
      listed.has(tModelKey)
        ? { label, open: { do: 'browse', list, picker, tModelKey } }
        : { label, note: 'You type the value', choose: { do: 'add', list, tModelKey } },
    );
}

async function categories(member: Member, browse: Browse, text: string): Promise<Contents> {
  const { registry } = member;
  const { list, picker, tModelKey = '', keyValue } = browse;
  const matches = (await searchValues(registry, text, { tModelKey, maxRows: MOST_MATCHES })).map((match) =>
    valueOffer(browse, match.tModelKey, match, `${match.value} · ${familiarName(match.tModelKey, match.tModelName)}`),
  );
  if (tModelKey === '') return { offers: [...(await taxonomies(member, browse, text)), ...matches] };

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

/** With nothing typed: the publisher's own tModels, then specifications. */
async function likelyInterfaces(member: Member): Promise<Hit[]> {
  const { tModelInfos } = await getRegisteredInfo(member);
  const refs = tModelInfos.slice(0, MOST_MATCHES).map(({ tModelKey }) => ({ kind: 'tModel', key: tModelKey }) as const);
  const own = await hitsOf(member.registry, refs);
  const { hits } = await search(member.registry, 'tModel', { ...ofType('wsdlSpec'), maxRows: MOST_MATCHES });
  return [...own, ...hits.filter(({ key }) => !own.some((one) => one.key === key))].filter(({ hidden }) => !hidden);
}

async function tModelsFor(member: Member, { picker }: Browse, text: string): Promise<Hit[]> {
  const key = tryKey('tModel', text);
  if (key) return hitsOf(member.registry, [{ kind: 'tModel', key }]);
  if (text === '' && picker === 'interface') return likelyInterfaces(member);
  const criteria = text === '' ? ofType('identifier') : { names: containing(text) };
  return (await search(member.registry, 'tModel', { ...criteria, maxRows: MOST_MATCHES })).hits;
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

export async function pickerPanel(member: Member, browse: Browse): Promise<ComponentChildren> {
  const text = browse.searching ? textOf(member.form, SEARCH_FIELD) : '';
  const contents = await attempt(() => (browse.picker === 'category' ? categories : tModels)(member, browse, text));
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
      <div data-offers>{contents instanceof UddiError ? <Refusal error={contents} /> : <Offers {...contents} />}</div>
    </div>
  );
}
