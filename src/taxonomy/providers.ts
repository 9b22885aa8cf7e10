/** Finds the service that a value set names with uddi-org:validatedBy. */
import { UddiError } from '../model/errors.js';
import { toV2Key } from '../model/v3-keys.js';
import type { ValueSet } from '../model/value-sets.js';
import type { Destination } from '../soap/http.js';
import { allowedDestination } from '../soap/outbound.js';
import { readNamedBindings, type NamedBinding, type Pointer } from '../store/value-sets/providers.js';
import { bindingsNamedBy, hasCategory } from './checking.js';
import type { Facts } from './facts.js';

export interface Provider extends Pointer, Pick<NamedBinding, 'edition' | 'fetched'> {
  set: ValueSet;
  url: string;
  /** It is asked for all the values, and not about each save. */
  caching: boolean;
}

const VALIDATION = toV2Key('tModel', 'uddi:uddi.org:v3_valuesetvalidation');
const CACHING = toV2Key('tModel', 'uddi:uddi.org:v3_valuesetcaching');

function uncheckable({ name, tModelKey }: ValueSet, reason: string): UddiError {
  const message = `Values of ${name} (${tModelKey}) cannot be checked. ${reason}`;
  return new UddiError('E_unvalidatable', message, { codeInV3: 'E_unsupported' });
}

/** Or else a clause that says why the binding is of no use. */
function providerAt(set: ValueSet, pointer: Pointer, binding: NamedBinding | undefined): Provider | string {
  if (!binding) return 'does not exist';
  const { accessPoint, tModelInstanceInfos, edition, fetched } = binding;
  if (!accessPoint || (accessPoint.useType || 'endPoint').toLowerCase() !== 'endpoint') {
    return 'has no accessPoint of the useType endPoint';
  }
  const offers = (key: string): boolean => tModelInstanceInfos.some(({ tModelKey }) => tModelKey === key);
  const caching = offers(CACHING) && hasCategory(set, 'cacheable') && !hasCategory(set, 'uncacheable');
  if (caching || offers(VALIDATION)) return { ...pointer, set, url: accessPoint.value, caching, edition, fetched };
  return offers(CACHING)
    ? 'offers only get_allValidValues, and the set is not categorised as cacheable'
    : 'implements neither uddi-org:valueSetValidation_v3 nor uddi-org:valueSetCaching_v3';
}

/** By tModelKey, for those of the sets that name their service. The first binding that is of use counts. */
export async function providersOf(sets: ValueSet[], facts: Facts): Promise<Map<string, Provider>> {
  const named = sets.flatMap((set) =>
    bindingsNamedBy(set, facts.properties).map((bindingKey) => ({ set, tModelKey: set.tModelKey, bindingKey })),
  );
  const providers = new Map<string, Provider>();
  if (named.length === 0) return providers;
  const bindings = await readNamedBindings(facts.db, named);
  const flaws: [ValueSet, string][] = [];
  for (const [index, { set, ...pointer }] of named.entries()) {
    const found = providerAt(set, pointer, bindings[index]);
    if (typeof found === 'string') flaws.push([set, `Its validatedBy binding ${pointer.bindingKey} ${found}.`]);
    else if (!providers.has(set.tModelKey)) providers.set(set.tModelKey, found);
  }
  const fatal = flaws.find(([set]) => !providers.has(set.tModelKey));
  if (fatal) throw uncheckable(...fatal);
  return providers;
}

/** Its address came from a publisher. */
export async function destinationOf({ set, url }: Provider, { properties }: Facts): Promise<Destination> {
  try {
    return await allowedDestination(properties, url, properties.get('externalValidationTimeout'));
  } catch (error) {
    throw error instanceof UddiError ? uncheckable(set, error.message) : error;
  }
}
