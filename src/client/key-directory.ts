/** Both spellings of the keys of a registry that is spoken to in v2. Another vendor's has only the one that it uses. */
import { CANONICAL_V3_KEYS } from '../model/canonical-tmodels.js';
import type { EntityKind } from '../model/entities.js';
import { isRefusal, UddiError } from '../model/errors.js';
import { v3PairsIn } from '../model/given-keys.js';
import { tryAnyKey, uuidOf } from '../model/keys.js';
import { flawInV3Key, mayHaveName, toV2Key, type KeyNames } from '../model/v3-keys.js';
import { TransportError } from '../soap/http.js';
import { get_namedKeys } from '../wire/named-keys.js';
import { V2_DIALECT } from './dialects.js';
import { Session, type ClientOptions } from './session.js';

const KEYS_AT_ONCE = 1000;
const GATEWAY_TROUBLE = [429, 502, 503, 504];

/** Trouble that may pass says nothing of what the registry speaks. */
export function isUnknownCall(error: unknown): boolean {
  if (error instanceof UddiError) return !isRefusal(error, 'E_busy', 'E_authTokenRequired');
  if (!(error instanceof TransportError)) return false;
  return error.reason === 'garbled' || (error.reason === 'status' && !GATEWAY_TROUBLE.includes(error.status ?? 0));
}

export class KeyDirectory {
  private answering: Promise<boolean> | undefined;
  private readonly names = new Map<string, string>();

  constructor(private readonly session: Session) {}

  static at(options: ClientOptions): KeyDirectory {
    return new KeyDirectory(new Session(options, V2_DIALECT));
  }

  /** Whether it tells its named keys. Then it also answers v3 at its v2 endpoints, with the same tokens. */
  speaksV3(): Promise<boolean> {
    return (this.answering ??= this.session.inquire(get_namedKeys, { keys: [] }).then(
      () => true,
      (error: unknown) => {
        if (isUnknownCall(error)) return false;
        throw error;
      },
    ));
  }

  /** The names of these v2 keys at least, without the canonical ones. Most keys need no request. */
  async namesOf(keys: Iterable<string>): Promise<KeyNames> {
    const uuids = new Set([...keys].flatMap((key) => tryAnyKey(key) ?? []).map(uuidOf));
    const unknown = [...uuids].filter((uuid) => mayHaveName(uuid) && !this.names.has(uuid));
    while (unknown.length > 0 && (await this.speaksV3())) {
      const reply = await this.session.inquire(get_namedKeys, { keys: unknown.splice(0, KEYS_AT_ONCE) });
      for (const name of reply.keys) this.names.set(toV2Key('business', name), name);
    }
    return this.names;
  }

  /** Gives a `v3Key` to those that have a named key. */
  async withV3Keys<T extends object>(items: T[], keyOf: (item: T) => string): Promise<(T & { v3Key?: string })[]> {
    const names = await this.namesOf(items.map(keyOf));
    return items.map((item) => {
      const uuid = uuidOf(tryAnyKey(keyOf(item)) ?? '');
      const v3Key = names.get(uuid) ?? CANONICAL_V3_KEYS.get(uuid);
      return v3Key === undefined ? item : { ...item, v3Key };
    });
  }

  /** A v3 key as the registry's v2 calls take it. Any other text stays as it is. */
  async inV2(kind: EntityKind, given: string): Promise<string> {
    return flawInV3Key(given) === undefined && (await this.speaksV3()) ? toV2Key(kind, given) : given;
  }

  /** Cuts KEY=VALUE behind the longest named key that the registry knows, if there is a choice. */
  async pairIn(text: string): Promise<[key: string, value: string] | undefined> {
    const cuts = v3PairsIn(text);
    const keys = cuts.length < 2 ? [] : cuts.map(([key]) => toV2Key('business', key));
    const names = await this.namesOf(keys);
    return cuts[keys.findIndex((key) => names.has(key))];
  }
}
