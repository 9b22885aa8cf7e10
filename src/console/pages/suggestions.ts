/** What the script offers while someone types in a field. */
import { searchValues } from '../../inquiry/taxonomies.js';
import { tryEitherKey } from '../../model/v3-keys.js';
import { containing, search } from '../finding.js';
import { textOf, type Outcome, type Visitor } from '../visitor.js';

const MOST = 12;

interface Suggestion {
  value: string;
  label: string;
}

async function suggest({ registry, query }: Visitor): Promise<Suggestion[]> {
  const [source, text] = [textOf(query, 'source'), textOf(query, 'text')];
  if (source === 'category') {
    const tModelKey = tryEitherKey('tModel', textOf(query, 'taxonomy'));
    const matches = await searchValues(registry, text, { tModelKey, maxRows: MOST });
    return matches.map(({ value, description }) => ({ value, label: description }));
  }
  const kind = source === 'business' || source === 'service' ? source : 'tModel';
  const { hits } = await search(registry, kind, { names: containing(text), maxRows: MOST });
  return hits.map(({ key, name, description, parent }) => ({
    value: hits.some((other) => other.key !== key && other.name === name) ? `${name} (${key})` : name,
    label: parent?.name ?? description?.value ?? '',
  }));
}

export async function suggestions(visitor: Visitor): Promise<Outcome> {
  return { type: 'json', text: JSON.stringify(await suggest(visitor)) };
}
