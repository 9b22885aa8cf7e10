import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

export const PASSWORDS = {
  ias_admin: 'admin:secret',
  uddi_publisher: 'publisher-secret',
  uddi_publisher1: 'publisher-secret',
  uddi_replicator: 'replicator-secret',
};

export const BASE_FLAGS = {
  httpPort: '0',
  httpsPort: '0',
  logLevel: 'error',
  adminPassword: PASSWORDS.ias_admin,
  publisherPassword: PASSWORDS.uddi_publisher,
  replicatorPassword: PASSWORDS.uddi_replicator,
};

export function urlOfDatabase(serverUrl: string, name: string) {
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

export async function query(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Repeats a check until it stops throwing. The limit only ends a hang; it is no measure of speed. */
export async function eventually<T>(check: () => T | Promise<T>, limitMs = 60_000) {
  for (const end = Date.now() + limitMs; ;) {
    const began = Date.now();
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
    // A costly check would otherwise take the processor from what it waits for.
    await sleep(Math.min(Math.max(50, 2 * (Date.now() - began)), 500));
  }
}

export function basicHeader(user: string, password: string = PASSWORDS[user]) {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
}

/** The values of a seeded sequence, so that a failure can be replayed. */
export function seededRandom(seed: number) {
  let state = seed;
  const next = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  const below = (limit: number) => Math.floor(next() * limit);
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)] };
}
