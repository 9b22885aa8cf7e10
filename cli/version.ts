import { readFileSync } from 'node:fs';
import { packageFile } from '../src/support/package-files.js';

export const VERSION = /"version":\s*"([^"]+)"/.exec(readFileSync(packageFile('package.json'), 'utf8'))?.[1] ?? '';
