/** Asks other services about the values of their sets: those that an administrator set up, and those that a set names. */
import type { Entity, PublisherAssertion } from '../model/entities.js';
import { UddiError, type ErrorCode } from '../model/errors.js';
import { cut } from '../model/text.js';
import type { ValueSet } from '../model/value-sets.js';
import { displayUrl, TransportError } from '../soap/http.js';
import { call, RemoteFault } from '../soap/outgoing.js';
import { validateValues } from '../wire/v2/validation.js';
import { validateValues as validateValuesInV3 } from '../wire/v3/validation.js';
import { checkCached } from './cached.js';
import { validatorOf, validatorSpeaksV3 } from './checking.js';
import type { Facts } from './facts.js';
import { destinationOf, providersOf, type Provider } from './providers.js';
import type { ValueUse } from './uses.js';

/** One validate_values message. It carries entities of one kind. */
interface Consultation {
  url: string;
  /** If the address is a publisher's. */
  provider?: Provider;
  inV3: boolean;
  assertions: Set<PublisherAssertion>;
  sets: Set<ValueSet>;
  entities: Set<Entity>;
  values: Set<string>;
}

const LARGEST_ANSWER = 2 ** 20;
const LONGEST_REASON = 2000;

/** A validator's verdicts. Any other code is about the validator itself: E_authTokenExpired must not reach a client. */
const REFUSALS: Partial<Record<ErrorCode, ErrorCode>> = {
  E_invalidValue: 'E_invalidValue',
  E_valueNotAllowed: 'E_valueNotAllowed',
  E_unvalidatable: 'E_unvalidatable',
  E_invalidKeyPassed: 'E_invalidKeyPassed',
  E_invalidCategory: 'E_invalidValue',
  E_categorizationNotAllowed: 'E_valueNotAllowed',
};

function consultationsFor(
  uses: ValueUse[],
  providers: Map<string, Provider>,
  { sets, properties }: Facts,
): Consultation[] {
  const urls = new Map([...sets].map(([key, set]) => [key, validatorOf(set, properties)]));
  const consultations = new Map<string, Consultation>();
  for (const { tModelKey, keyValue, saved, assertion } of uses) {
    const [provider, set] = [providers.get(tModelKey), sets.get(tModelKey)];
    const url = provider?.url ?? urls.get(tModelKey);
    if (url === undefined || !set || provider?.caching) continue;
    const inV3 = provider !== undefined || validatorSpeaksV3(set, properties);
    if (!saved && !inV3) continue;
    const id = `${saved?.kind ?? ''} ${inV3} ${provider !== undefined} ${url}`;
    const one = consultations.get(id) ?? {
      url,
      provider,
      inV3,
      assertions: new Set(),
      sets: new Set(),
      entities: new Set(),
      values: new Set(),
    };
    one.sets.add(set);
    if (saved) one.entities.add(saved);
    if (assertion) one.assertions.add(assertion);
    one.values.add(keyValue);
    consultations.set(id, one);
  }
  return [...consultations.values()];
}

const UNASKED = 'With the property compatibility=lenient, no validation service is asked.';
const PATIENCE = 'The property externalValidationTimeout sets how long the registry waits.';

function asSentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}

function verdictIn(error: unknown, { values }: Consultation): UddiError | undefined {
  const refusal = error instanceof RemoteFault && REFUSALS[error.code];
  if (!refusal) return undefined;
  const subject = values.size === 1 ? [...values][0] : undefined;
  return new UddiError(refusal, `${asSentence(cut(error.message, LONGEST_REASON))} ${UNASKED}`, { subject });
}

function failureOf(error: unknown, url: string, sets: Iterable<ValueSet>): unknown {
  if (!(error instanceof RemoteFault || error instanceof TransportError)) return error;
  const reason = cut(error.message, LONGEST_REASON);
  const names = [...sets].map(({ name, tModelKey }) => `${name} (${tModelKey})`).join(' and ');
  const cause = error instanceof RemoteFault ? `${displayUrl(url)} answered with ${error.code}: ${reason}` : reason;
  const silent = error instanceof TransportError && error.reason === 'timeout';
  return new UddiError(
    silent ? 'E_requestTimeout' : 'E_fatalError',
    `The validation service of ${names} failed, so nothing was saved (WUR-00200). ${asSentence(cause)} ${silent ? PATIENCE : UNASKED}`,
    { serverFault: true, messageNumber: 'WUR-00200', codeInV3: silent ? undefined : 'E_unvalidatable' },
  );
}

async function consult(consultation: Consultation, facts: Facts): Promise<void> {
  const entities = [...consultation.entities];
  const request = {
    businessEntities: entities.flatMap(({ kind, value }) => (kind === 'business' ? [value] : [])),
    businessServices: entities.flatMap(({ kind, value }) => (kind === 'service' ? [value] : [])),
    bindingTemplates: entities.flatMap(({ kind, value }) => (kind === 'binding' ? [value] : [])),
    publisherAssertions: [...consultation.assertions],
    tModels: entities.flatMap(({ kind, value }) => (kind === 'tModel' ? [value] : [])),
  };
  const { url, provider, sets } = consultation;
  const timeoutMs = facts.properties.get('externalValidationTimeout');
  const inV3 = consultation.inV3 && (await facts.inV3(request));
  try {
    const to = provider ? await destinationOf(provider, facts) : { url, timeoutMs };
    if (inV3) await call(to, validateValuesInV3, inV3, { limit: LARGEST_ANSWER });
    else await call(to, validateValues, request, { limit: LARGEST_ANSWER });
  } catch (error) {
    throw verdictIn(error, consultation) ?? failureOf(error, url, sets);
  }
}

/** Lists come first, and one at a time. The validators are asked side by side, so they take one time-out at most. */
export async function checkExternally(uses: ValueUse[], facts: Facts): Promise<void> {
  if (facts.properties.get('compatibility') === 'lenient') return;
  const used = [...new Set(uses.map(({ tModelKey }) => tModelKey))].flatMap((key) => facts.sets.get(key) ?? []);
  const providers = await providersOf(used, facts);
  for (const provider of [...providers.values()].filter(({ caching }) => caching)) {
    const own = uses.filter(({ tModelKey }) => tModelKey === provider.tModelKey);
    await checkCached(own, provider, facts).catch((error: unknown) => {
      throw failureOf(error, provider.url, [provider.set]);
    });
  }
  await Promise.all(consultationsFor(uses, providers, facts).map((consultation) => consult(consultation, facts)));
}
