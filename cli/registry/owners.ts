/** Whose a find's results are. Anyone can use any name, and a find does not say who did. */
import type { UddiClient } from '../../src/client/index.js';
import { UddiError } from '../../src/model/errors.js';

export interface Owner {
  authorizedName?: string;
  operator?: string;
  /** Of a service or a binding. */
  businessName?: string;
}

export type Owners = (key: string) => Owner;

const KEYS_AT_ONCE = 50;

/** One key that is gone fails a whole request, so then each is asked for alone. */
export async function details<T>(keys: string[], get: (keys: string[]) => Promise<T[]>): Promise<T[]> {
  const wanted = [...new Set(keys)].filter((key) => key !== '');
  const found: T[] = [];
  while (wanted.length > 0) {
    const some = wanted.splice(0, KEYS_AT_ONCE);
    try {
      found.push(...(await get(some)));
    } catch (error) {
      if (!(error instanceof UddiError) || error.code !== 'E_invalidKeyPassed') throw error;
      if (some.length > 1) for (const key of some) found.push(...(await details([key], get)));
    }
  }
  return found;
}

async function owners(keys: string[], get: (keys: string[]) => Promise<[string, Owner][]>): Promise<Owners> {
  const byKey = new Map((await details(keys, get)).map(([key, owner]) => [key.toLowerCase(), owner]));
  return (key) => byKey.get(key.toLowerCase()) ?? {};
}

export function businessOwners(uddi: UddiClient, items: { businessKey: string }[]): Promise<Owners> {
  return owners(
    items.map(({ businessKey }) => businessKey),
    async (keys) =>
      (await uddi.getBusinessDetail(keys)).map(({ businessKey, authorizedName, operator, names }) => [
        businessKey,
        { authorizedName, operator, businessName: names[0]?.value },
      ]),
  );
}

export function tModelOwners(uddi: UddiClient, items: { tModelKey: string }[]): Promise<Owners> {
  return owners(
    items.map(({ tModelKey }) => tModelKey),
    async (keys) =>
      (await uddi.getTModelDetail(keys)).map(({ tModelKey, authorizedName, operator }) => [
        tModelKey,
        { authorizedName, operator },
      ]),
  );
}
