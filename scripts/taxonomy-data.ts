/** Writes the lists in taxonomy-data/. Run it with `npx tsx scripts/taxonomy-data.ts`. */
import { writeFileSync } from 'node:fs';
import { packageFile } from '../src/support/package-files.js';
import { shippedFiles } from './taxonomy-sources.js';

for (const [name, text] of Object.entries(shippedFiles())) writeFileSync(packageFile(`taxonomy-data/${name}`), text);
