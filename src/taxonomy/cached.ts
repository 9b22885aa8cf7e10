/** Checks values against the list that a set's own service gives, and keeps that list. */
import { busy, quote, UddiError } from '../model/errors.js';
import { keyFromUuid, tryAnyKey, uuidOf } from '../model/keys.js';
import { isLongerThan, strip } from '../model/text.js';
import { tryEitherKey } from '../model/v3-keys.js';
import { keyKindsOf, type ValueSet } from '../model/value-sets.js';
import { displayUrl, TransportError } from '../soap/http.js';
import { call } from '../soap/outgoing.js';
import type { Database } from '../store/database/database.js';
import { keepFetchedValues } from '../store/value-sets/providers.js';
import { readDescriptions } from '../store/value-sets/tree.js';
import { oneFor } from '../support/batches.js';
import { Gate } from '../support/gate.js';
import { getAllValidValues } from '../wire/v3/caching.js';
import { hasCategory } from './checking.js';
import type { Facts } from './facts.js';
import { treeOf } from './file/tree.js';
import { destinationOf, type Provider } from './providers.js';
import type { ValueUse } from './uses.js';

const MOST_VALUES = 100_000;
const MOST_CHUNKS = 1000;
const LARGEST_CHUNK = 16 * 2 ** 20;
const LONGEST_VALUE = 255;
const LONGEST_FETCH_MS = 60_000;

const FETCHES = new Gate('lists of values', 4, 100, busy);
/** Saves that need the same list share one fetch. */
const underWayIn = oneFor<Database, Map<string, Promise<Set<string>>>>(() => new Map());

/** A service spells keys as v3 does, and a list holds them as the registry does. */
function asListed(set: ValueSet, value: string): string {
  const kinds = hasCategory(set, 'categorizationGroup') ? ['tModel'] : keyKindsOf(set);
  const key = kinds && (tryAnyKey(value) ?? tryEitherKey('tModel', value));
  return key ? keyFromUuid(kinds.every((kind) => kind === 'tModel') ? 'tModel' : 'business', uuidOf(key)) : value;
}

async function fetchValues(provider: Provider, facts: Facts): Promise<Set<string>> {
  const to = await destinationOf(provider, facts);
  const { tModelKey } = await facts.inV3({ tModelKey: provider.tModelKey });
  const tooMuch = (what: string): Error => new TransportError('garbled', `${displayUrl(to.url)} gave ${what}.`);
  const deadline = Date.now() + LONGEST_FETCH_MS;
  const values = new Set<string>();
  let chunkToken: string | undefined;
  for (let chunks = 0; chunks < MOST_CHUNKS; chunks++) {
    const timeoutMs = Math.min(to.timeoutMs || Infinity, deadline - Date.now());
    if (timeoutMs <= 0) throw tooMuch(`only a part of its values in ${LONGEST_FETCH_MS / 1000} seconds`);
    const request = { tModelKey, chunkToken };
    const chunk = await call({ ...to, timeoutMs }, getAllValidValues, request, { limit: LARGEST_CHUNK });
    for (const value of chunk.values) {
      if (isLongerThan(value, LONGEST_VALUE)) throw tooMuch(`a value of more than ${LONGEST_VALUE} characters`);
      if (value !== '') values.add(asListed(provider.set, value));
    }
    if (values.size > MOST_VALUES) throw tooMuch(`more than ${MOST_VALUES} values`);
    chunkToken = chunk.chunkToken ?? '';
    if (['', '0'].includes(strip(chunkToken))) return values;
  }
  throw tooMuch(`more than ${MOST_CHUNKS} chunks`);
}

async function fetchAndKeep(provider: Provider, facts: Facts): Promise<Set<string>> {
  const values = await fetchValues(provider, facts);
  const entries = [...values].map((value, line) => ({ value, description: '', parent: '', line }));
  await keepFetchedValues(facts.db, provider, provider.edition, treeOf(entries));
  return values;
}

function sharedFetch(provider: Provider, facts: Facts): Promise<Set<string>> {
  const fetches = underWayIn(facts.db);
  const id = `${provider.tModelKey} ${provider.edition}`;
  const fetching =
    fetches.get(id) ?? FETCHES.run(() => fetchAndKeep(provider, facts)).finally(() => fetches.delete(id));
  fetches.set(id, fetching);
  return fetching;
}

/** Returns a set that holds at least those of the wanted values that are valid. */
async function validAmong(wanted: string[], provider: Provider, facts: Facts): Promise<Set<string>> {
  const { tModelKey } = provider;
  // A tModel in the request may yet be refused as another's, so what it names must not reach the stored list.
  if (facts.isBeingSaved(tModelKey)) return FETCHES.run(() => fetchValues(provider, facts));
  if (!provider.fetched) return sharedFetch(provider, facts);
  const found = await readDescriptions(
    facts.db,
    wanted.map((keyValue) => ({ tModelKey, keyValue })),
  );
  return new Set(wanted.filter((_, index) => found[index] !== undefined));
}

/** The list of a group's set holds the sets that may be in the group. */
export async function checkCached(uses: ValueUse[], provider: Provider, facts: Facts): Promise<void> {
  const { set } = provider;
  const given = [...new Set(uses.flatMap(({ keyValue, memberSets }) => memberSets ?? [keyValue]))];
  const valid = await validAmong(
    given.map((value) => asListed(set, value)),
    provider,
    facts,
  );
  const subject = given.find((value) => !valid.has(asListed(set, value)));
  if (subject === undefined) return;
  const message = `${quote(subject)} is not a valid value of ${set.name} (${set.tModelKey}): the list that its service gave does not have it.`;
  throw new UddiError('E_invalidValue', message, { subject });
}
