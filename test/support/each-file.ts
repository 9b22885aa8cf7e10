/** Tidies up after each file while other workers run, since a whole run's files take a minute to remove. */
import { rm } from 'node:fs/promises';
import { afterAll, inject } from 'vitest';
import { query } from './basics.js';
import { leftovers } from './leftovers.js';

// The first hook to be registered runs last, when the file's registries have stopped.
afterAll(async () => {
  for (const name of leftovers.databases.splice(0)) await query(inject('postgresUrl'), `drop database ${name} (force)`);
  for (const path of leftovers.folders.splice(0)) await rm(path, { recursive: true, force: true, maxRetries: 3 });
});
