/** What scripts/upgrade-fixtures/main.ts made by running release 0.1.0. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const textOf = (name: string) => gunzipSync(readFileSync(fixture(name))).toString();
export const jsonOf = (name: string) => JSON.parse(textOf(name));
