/** The registry that is copied. Its keys stay as it spells them, since it must be asked for them that way. */
import type { BusinessEntity, PublisherAssertion, TModel } from '../../../src/model/entities.js';
import { messageOf, UddiError } from '../../../src/model/errors.js';
import { TransportError, type Destination } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import type { Operation } from '../../../src/wire/operations.js';
import type { ReadRules } from '../../../src/wire/scalars.js';
import { inquiry } from '../../../src/wire/v2/operations.js';
import { fromBothEnds, Listing } from './listing.js';

const RULES: ReadRules = { strict: false, keepWhole: 'all', readKey: (_kind, text) => text };
const NO_BAGS = { identifierBag: [], categoryBag: [], tModelBag: [], discoveryURLs: [] };

const valuesOf = (names: { value: string }[]): string[] => names.map(({ value }) => value);

/** The registry is there, but has no usable answer to this one question. */
function isRefusal(error: unknown): boolean {
  return error instanceof UddiError || (error instanceof TransportError && error.reason === 'garbled');
}

export class Source {
  /** What could not be got, as sentences. */
  readonly missed: string[] = [];
  /** The businesses that have more relationships than the registry lists. */
  private readonly crowded: string[] = [];

  constructor(private readonly destination: Destination) {}

  async listTModels(): Promise<{ keys: string[]; complete: boolean }> {
    const { keys, gaps } = await new Listing(async (value, findQualifiers) => {
      const found = await this.ask(inquiry.find_tModel, { ...NO_BAGS, findQualifiers, name: { value } });
      return {
        ...found,
        items: found.tModelInfos.map(({ tModelKey, name }) => ({ key: tModelKey, names: [name.value] })),
      };
    }).walk();
    this.missed.push(...gaps.map((gap) => `There may be more tModels with names ${gap}.`));
    return { keys: [...keys], complete: gaps.length === 0 };
  }

  async listBusinesses(): Promise<Set<string>> {
    const { keys, gaps } = await new Listing(async (value, findQualifiers) => {
      const found = await this.ask(inquiry.find_business, { ...NO_BAGS, findQualifiers, names: [{ value }] });
      return {
        ...found,
        items: found.businessInfos.map((one) => ({ key: one.businessKey, names: valuesOf(one.names) })),
      };
    }).walk();
    if (gaps.length === 0) return keys;
    this.missed.push(...gaps.map((gap) => `There may be more businesses with names ${gap}.`));
    // A business that its name does not reach may be reached through its services.
    await this.attempt('The services could not be listed', () =>
      new Listing(async (value, findQualifiers) => {
        const found = await this.ask(inquiry.find_service, {
          ...NO_BAGS,
          findQualifiers,
          businessKey: '',
          names: [{ value }],
        });
        for (const { businessKey } of found.serviceInfos) if (businessKey !== '') keys.add(businessKey);
        return {
          ...found,
          items: found.serviceInfos.map((one) => ({ key: one.serviceKey, names: valuesOf(one.names) })),
        };
      }).walk(),
    );
    return keys;
  }

  tModels(keys: string[]): Promise<TModel[]> {
    return this.details(
      'tModel',
      keys,
      async (some) => (await this.ask(inquiry.get_tModelDetail, { keys: some })).tModels,
    );
  }

  businesses(keys: string[]): Promise<BusinessEntity[]> {
    return this.details(
      'business',
      keys,
      async (some) => (await this.ask(inquiry.get_businessDetail, { keys: some })).businessEntities,
    );
  }

  /** The completed relationships of a business, in both directions. */
  async relationships(businessKey: string): Promise<PublisherAssertion[]> {
    const found = await this.attempt(`The relationships of ${businessKey} could not be read`, () =>
      fromBothEnds(async (findQualifiers) => {
        const list = await this.ask(inquiry.find_relatedBusinesses, { businessKey, findQualifiers });
        return { ...list, items: list.relatedBusinessInfos.map((info) => ({ ...info, key: info.businessKey })) };
      }),
    );
    // Those that a cap hides here are found from their other end, unless that has too many as well.
    if (found?.complete === false && this.crowded.push(businessKey) > 1) {
      this.missed.push(
        `${businessKey} and ${this.crowded[0] ?? ''} have more relationships than are listed; those between such businesses may be missing.`,
      );
    }
    return (found?.items ?? []).flatMap(({ key, sharedRelationships }) =>
      sharedRelationships.flatMap(({ direction, keyedReferences }) => {
        const ends =
          direction === 'fromKey' ? { fromKey: businessKey, toKey: key } : { fromKey: key, toKey: businessKey };
        return keyedReferences.map((keyedReference) => ({ ...ends, keyedReference }));
      }),
    );
  }

  /** One bad key fails a whole request, and a reply may be cut short. Either way, each half is asked for by itself. */
  private async details<T>(kind: string, keys: string[], get: (keys: string[]) => Promise<T[]>): Promise<T[]> {
    if (keys.length === 0) return [];
    let reason = 'The reply lacks it.';
    try {
      const found = await get(keys);
      if (found.length >= keys.length) return found;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      reason = messageOf(error);
    }
    if (keys.length === 1) {
      this.missed.push(`The ${kind} ${keys.join()} could not be read: ${reason}`);
      return [];
    }
    const half = keys.length >> 1;
    return [
      ...(await this.details(kind, keys.slice(0, half), get)),
      ...(await this.details(kind, keys.slice(half), get)),
    ];
  }

  private async attempt<T>(failure: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.missed.push(`${failure}: ${messageOf(error)}`);
      return undefined;
    }
  }

  private ask<Request, Reply>(operation: Operation<Request, Reply>, request: NoInfer<Request>): Promise<Reply> {
    return call(this.destination, operation, request, { rules: RULES });
  }
}
