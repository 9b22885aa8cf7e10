/**
 * Publishes a WSDL in v2, which alone keeps a URLType, except for entities that hold more than v2 can carry. A v2 save
 * would strip those, so they are read and saved in v3.
 */
import { KEY_VALUED } from '../model/canonical-tmodels.js';
import type { EntityKind } from '../model/entities.js';
import { placesIn } from '../model/key-places.js';
import { tryAnyKey } from '../model/keys.js';
import { isLongerThan } from '../model/text.js';
import { flawInV3Key, toV2Key, toV3Key } from '../model/v3-keys.js';
import { v3PartsIn } from '../model/v3-parts.js';
import { walk } from '../support/walk.js';
import { inquiry } from '../wire/v3/inquiry.js';
import { publishing } from '../wire/v3/publishing.js';
import { forwardedTo, type WsdlTarget } from '../wsdl/target.js';
import type { KeyDirectory } from './key-directory.js';
import type { Session } from './session.js';

/** A v2 save may cut a text that is longer. */
const LONGEST_IN_V2 = 255;

function outgrowsV2(entity: object): boolean {
  const reasons = v3PartsIn(entity);
  walk(entity, (one) => {
    if (one.useType === null) reasons.push('no useType');
    for (const [name, text] of Object.entries(one)) {
      if (typeof text === 'string' && isLongerThan(text, LONGEST_IN_V2)) reasons.push(name);
    }
  });
  return reasons.length > 0;
}

/** In place. A value in a publisher's own set of keys stays as it is, since it goes back in v3. */
function keysInV2<T>(reply: T): T {
  const { keys, values } = placesIn(reply);
  for (const { holder, property, text } of keys) {
    holder[property] = toV2Key(property === 'tModelKey' ? 'tModel' : 'business', text);
  }
  for (const { holder, text, tModelKey } of values) {
    const [kind]: EntityKind[] = KEY_VALUED.get(toV2Key('tModel', tModelKey)) ?? [];
    if (kind && flawInV3Key(text) === undefined) holder.keyValue = toV2Key(kind, text);
  }
  return reply;
}

async function keysInV3<T>(directory: KeyDirectory, request: T): Promise<T> {
  const copy = structuredClone(request);
  const { keys, values } = placesIn(copy);
  const places = [...keys, ...values.filter(({ tModelKey, text }) => KEY_VALUED.has(tModelKey) && tryAnyKey(text))];
  const names = await directory.namesOf(places.map(({ text }) => text));
  for (const { holder, property, text } of places) holder[property] = toV3Key(tryAnyKey(text) ?? text, names);
  return copy;
}

export function wsdlTargetOf(v2: WsdlTarget, session: Session, directory: KeyDirectory): WsdlTarget {
  const readInV3 = new Set<string>();

  /** Each entity as v2 shows it, unless v3 shows more. */
  async function whole<T extends object>(
    entities: T[],
    keyOf: (entity: T) => string,
    get: (v3Keys: string[]) => Promise<T[]>,
    completed: (full: T, seen: T) => T = (full) => full,
  ): Promise<T[]> {
    if (!(await directory.speaksV3())) return entities;
    const keys = entities.map(keyOf);
    const names = await directory.namesOf(keys);
    const inV3 = await get(keys.map((key) => toV3Key(key, names)));
    return entities.map((seen, index) => {
      const full = inV3[index];
      if (!full || !outgrowsV2(full)) return seen;
      readInV3.add(keyOf(seen));
      return completed(keysInV2(full), seen);
    });
  }

  return {
    ...forwardedTo(v2),

    findBusinessInV3: async (request) =>
      (await directory.speaksV3())
        ? keysInV2(await session.inquire(inquiry.find_business, request))
        : { businessInfos: [] },

    getServiceDetail: async (keys) =>
      whole(
        await v2.getServiceDetail(keys),
        ({ serviceKey }) => serviceKey,
        (v3Keys) => session.details(inquiry.get_serviceDetail, v3Keys, (reply) => reply.businessServices),
        // One that was signed without its businessKey is shown without it.
        (full, { businessKey }) => ({ ...full, businessKey }),
      ),

    getTModelDetail: async (keys) =>
      whole(
        await v2.getTModelDetail(keys),
        ({ tModelKey }) => tModelKey,
        (v3Keys) => session.details(inquiry.get_tModelDetail, v3Keys, (reply) => reply.tModels),
      ),

    async saveService(businessServices) {
      if (!businessServices.some(({ serviceKey }) => readInV3.has(serviceKey))) return v2.saveService(businessServices);
      const request = await keysInV3(directory, { businessServices });
      return keysInV2(await session.publish(publishing.save_service, request)).businessServices;
    },

    async saveTModel(tModels) {
      const full = tModels.filter(({ tModelKey }) => readInV3.has(tModelKey));
      if (full.length === 0) return v2.saveTModel(tModels);
      const plain = tModels.filter((one) => !full.includes(one));
      const saved = keysInV2(
        await session.publish(publishing.save_tModel, await keysInV3(directory, { tModels: full })),
      );
      return [...saved.tModels, ...(plain.length > 0 ? await v2.saveTModel(plain) : [])];
    },
  };
}
