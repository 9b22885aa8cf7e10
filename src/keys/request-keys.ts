/** Reads the v3 keys of one request as the v2 keys that the registry works with, and keeps their names. */
import { CANONICAL_V3_KEYS } from '../model/canonical-tmodels.js';
import type { EntityKind } from '../model/entities.js';
import { quote, UddiError } from '../model/errors.js';
import { placesIn } from '../model/key-places.js';
import { keyFromUuid, tryAnyKey, uuidOf } from '../model/keys.js';
import { flawInV3Key, isNamed, mayHaveName, parseV3Key, toV2Key } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { readKeysInUse } from '../store/entities/key-names.js';
import { keyValuesAmong } from './values.js';

const LENIENCY = 'With the property compatibility=lenient, the registry would take it.';

function notItsKey(uuid: string, name: string): UddiError {
  const message = `The key uddi:${uuid.toLowerCase()} names nothing. The entity with that UUID has the key ${name}.`;
  return new UddiError('E_invalidKeyPassed', `${message} ${LENIENCY}`);
}

export class RequestKeys {
  /** The named keys that are not canonical. */
  readonly names = new Map<string, string>();
  /** Bare UUIDs that may be the hash of a name. */
  private readonly hashes = new Set<string>();
  private readonly tModels = new Set<string>();

  /** When `lenient`, a key may come in its v2 spelling too. */
  constructor(private readonly lenient: boolean) {}

  readonly read = (kind: EntityKind, text: string): string => {
    const inV2 = tryAnyKey(text);
    if (inV2 !== undefined && !this.lenient) {
      const message = `${quote(text)} is a UDDI v2 key, and a v3 key starts with "uddi:". ${LENIENCY}`;
      throw new UddiError('E_invalidKeyPassed', message, { keyKind: kind, subject: text });
    }
    const uuid = inV2 === undefined ? this.uuidOf(parseV3Key(kind, text)) : uuidOf(inV2);
    if (kind === 'tModel') this.tModels.add(uuid);
    return keyFromUuid(kind, uuid);
  };

  /** For the request that was read with `read`: translates its keyValues in place, and checks what takes the database. */
  async settle(db: Queryable, request: unknown, { saving = false } = {}): Promise<void> {
    const strict = saving && !this.lenient;
    const candidates = placesIn(request).values.filter(
      ({ text }) => flawInV3Key(text) === undefined || (strict && tryAnyKey(text) !== undefined),
    );
    const keyValues = (await keyValuesAmong(db, candidates, request)).map((place) => {
      if (tryAnyKey(place.text) === undefined) return { ...place, uuid: this.uuidOf(place.text.toLowerCase()) };
      const message = `The keyValue ${quote(place.text)} is a UDDI v2 key, and a v3 key starts with "uddi:". ${LENIENCY}`;
      throw new UddiError('E_invalidValue', message, { subject: place.text });
    });
    const undecided = keyValues.filter(({ kinds }) => kinds.length > 1).map(({ uuid }) => uuid);
    for (const { key, kind, name } of await readKeysInUse(db, [...this.names.keys(), ...this.hashes, ...undecided])) {
      if (kind === 'tModel') this.tModels.add(key);
      if (name !== null && this.hashes.has(key)) throw notItsKey(key, name);
      if (name === null && this.names.has(key)) throw this.hashTaken(key, request);
    }
    for (const { holder, kinds, uuid } of keyValues) {
      const isTModel = kinds.includes('tModel') && (kinds.length === 1 || this.tModels.has(uuid));
      holder.keyValue = keyFromUuid(isTModel ? 'tModel' : 'business', uuid);
    }
  }

  private uuidOf(v3Key: string): string {
    const uuid = toV2Key('business', v3Key);
    const canonical = CANONICAL_V3_KEYS.get(uuid);
    if (isNamed(v3Key)) {
      if (canonical === undefined) this.names.set(uuid, v3Key);
    } else if (!this.lenient) {
      if (canonical !== undefined) throw notItsKey(uuid, canonical);
      if (mayHaveName(uuid)) this.hashes.add(uuid);
    }
    return uuid;
  }

  /** An entity never gains a name. */
  private hashTaken(uuid: string, request: unknown): UddiError {
    const proposed = placesIn(request).keys.some(
      ({ holder, text }) => uuidOf(text) === uuid && ownKeyOf(holder) === text,
    );
    const message = `The key ${this.names.get(uuid) ?? ''} cannot be used: its v2 form is that of uddi:${uuid.toLowerCase()}.`;
    return new UddiError(proposed ? 'E_keyUnavailable' : 'E_invalidKeyPassed', message);
  }
}

function ownKeyOf(entity: Record<string, unknown>): unknown {
  if ('tModelInstanceInfos' in entity) return entity.bindingKey;
  if ('bindingTemplates' in entity) return entity.serviceKey;
  if ('businessServices' in entity) return entity.businessKey;
  return 'identifierBag' in entity ? entity.tModelKey : undefined;
}
