import { createHmac, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { busy } from '../model/errors.js';
import { Gate } from '../support/gate.js';

/** A hash takes 32 MB. With any less, glibc would keep that memory afterwards, once for each thread. */
const COST = { N: 32_768, r: 8, p: 1 };
const MOST_MEMORY = 64 * 2 ** 20;
const MOST_REMEMBERED = 1000;

/** One at a time, so that a flood of logins leaves a core for inquiry. */
const hashing = new Gate('logins', 1, 100, busy);

/** HTTP Basic sends the password with every call, so a match is remembered, under a key that dies with the process. */
const matched = new Set<string>();
const memoryKey = randomBytes(32);

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize(), salt, 32, { ...cost, maxmem: MOST_MEMORY }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

/** Letters and digits only, so that it is safe in a shell, a URL and XML. */
export function generatePassword(): string {
  return randomBytes(16).toString('hex');
}

/** `scrypt$N$r$p$salt$key`, the last two in base64. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await hashing.run(() => derive(password, salt, COST));
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('base64'), key.toString('base64')].join('$');
}

/** With no hash it does the same work and fails, so that timing does not tell which users exist. */
export async function verifyPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', key = ''] = hash?.split('$') ?? [];
  const memo = createHmac('sha256', memoryKey)
    .update(`${hash ?? ''} ${password}`)
    .digest('base64');
  if (matched.has(memo)) return true;
  return hashing.run(async () => {
    if (matched.has(memo)) return true;
    const derived = await derive(password, Buffer.from(salt, 'base64'), { N: Number(N), r: Number(r), p: Number(p) });
    const expected = Buffer.from(key, 'base64');
    if (expected.length !== derived.length || !timingSafeEqual(expected, derived)) return false;
    if (matched.size >= MOST_REMEMBERED) matched.clear();
    matched.add(memo);
    return true;
  });
}
