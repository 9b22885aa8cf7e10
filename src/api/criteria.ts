/** What the searches share: from query parameters to the criteria of a find. */
import { findTModel } from '../inquiry/find-tmodel.js';
import { checkBagSizes } from '../inquiry/search.js';
import { RequestKeys } from '../keys/request-keys.js';
import { namesOf, tryKnownKey } from '../keys/spelling.js';
import { CANONICAL, canonicalNamed, PORT_TYPE } from '../model/canonical-tmodels.js';
import type { KeyedReference, LocalText } from '../model/entities.js';
import { badRequest, quote, UddiError } from '../model/errors.js';
import { v3PairsIn } from '../model/given-keys.js';
import { strip } from '../model/text.js';
import { toV2Key } from '../model/v3-keys.js';
import type { ValueType } from '../model/value-types.js';
import type { Registry } from '../context/registry.js';
import { anyText, flagParameter, repeatable } from './parameters.js';

type Pair = [tModel: string, value: string];

const pair: ValueType<Pair> = {
  allowed: 'TMODEL=VALUE, where the tModel is a key or a whole name',
  parse(text) {
    const equals = text.indexOf('=');
    return equals > 0 ? [strip(text.slice(0, equals)), strip(text.slice(equals + 1))] : undefined;
  },
};

export const NAME = 'The start of a name, in any case, where % stands for any text.';

export const CRITERIA = {
  name: repeatable(`${NAME} Any one may match.`, anyText),
  exact: flagParameter('The whole name must match.'),
  category: repeatable(
    'TMODEL=VALUE, the tModel by key or by name. A keyword is TMODEL=NAME=VALUE. All must match.',
    pair,
  ),
  identifier: repeatable('TMODEL=VALUE, the tModel by key or by name. Any one may match.', pair),
  interface: repeatable('The key or name of a tModel. One binding must implement them all.', anyText),
};

export interface GivenCriteria {
  name: string[];
  exact: boolean | undefined;
  category?: Pair[];
  identifier?: Pair[];
  interface?: string[];
}

export interface Criteria {
  findQualifiers: string[];
  names: LocalText[];
  categoryBag: KeyedReference[];
  identifierBag: KeyedReference[];
  tModelBag: string[];
}

/** A tModel that is given by its key or by its whole name. */
export async function tModelKeyOf(registry: Registry, given: string): Promise<string> {
  const known = (await tryKnownKey(registry.inquiryDb, 'tModel', given)) ?? canonicalNamed(given);
  if (known !== undefined) return known;
  const named = async (categoryBag: KeyedReference[]): Promise<string[]> => {
    const request = { name: { value: given }, findQualifiers: ['exactNameMatch'], identifierBag: [], maxRows: 5 };
    return (await findTModel(registry, { ...request, categoryBag })).tModelInfos.map(({ tModelKey }) => tModelKey);
  };
  const [key, ...others] = await named([]);
  if (key === undefined) throw new UddiError('E_invalidKeyPassed', `No tModel has the key or name ${quote(given)}.`);
  if (others.length === 0) return key;
  const [portType, another] = await named([PORT_TYPE]);
  if (portType !== undefined && another === undefined) return portType;
  throw badRequest(
    `More than one tModel is named ${quote(given)}. Give a key, such as ${key} or ${others.join(' or ')}.`,
  );
}

/** A named key may hold an equals sign, so the pair is cut behind the longest one that the registry knows. */
async function recut({ inquiryDb }: Registry, given: Pair): Promise<Pair> {
  const cuts = v3PairsIn(given.join('='));
  if (cuts.length < 2) return given;
  const keys = cuts.map(([key]) => toV2Key('business', key));
  const names = await namesOf(inquiryDb, keys);
  return cuts[keys.findIndex((key) => names.has(key))] ?? given;
}

async function referencesOf(registry: Registry, pairs: Pair[]): Promise<KeyedReference[]> {
  const references: KeyedReference[] = [];
  for (const given of pairs) {
    const [tModel, value] = await recut(registry, given);
    const tModelKey = await tModelKeyOf(registry, tModel);
    const [keyName, keyValue = value] = (tModelKey === CANONICAL.generalKeywords && pair.parse(value)) || [];
    references.push({ tModelKey, keyName, keyValue });
  }
  // In some sets a value is a key, which may come in either spelling too.
  await new RequestKeys(true).settle(registry.inquiryDb, references);
  return references;
}

export async function criteriaOf(registry: Registry, given: GivenCriteria): Promise<Criteria> {
  const { name, exact, category = [], identifier = [], interface: interfaces = [] } = given;
  checkBagSizes({ categoryBag: category, identifierBag: identifier, tModelBag: interfaces });
  const tModelBag: string[] = [];
  for (const one of interfaces) tModelBag.push(await tModelKeyOf(registry, one));
  return {
    findQualifiers: exact && name.length > 0 ? ['exactNameMatch'] : [],
    // A find with no criteria finds nothing, where a list with no filter holds everything.
    names: (name.length > 0 ? name : ['%']).map((value) => ({ value })),
    categoryBag: await referencesOf(registry, category),
    identifierBag: await referencesOf(registry, identifier),
    tModelBag,
  };
}
