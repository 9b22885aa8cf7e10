import { CANONICAL } from '../../model/canonical-tmodels.js';
import { toV3Key } from '../../model/v3-keys.js';

const keys = { ...CANONICAL };

/** The v3 keys of the standard tModels, under the names that `CANONICAL` has. */
export const CANONICAL_V3: Readonly<Record<keyof typeof CANONICAL, string>> = Object.assign(
  keys,
  Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, toV3Key(key)])),
);
