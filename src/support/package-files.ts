import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// The code runs from src/ in tests and from dist/src/ when built.
const isSource = existsSync(new URL('../../package.json', import.meta.url));
const root = new URL(isSource ? '../../' : '../../../', import.meta.url);

/** The path of a file or folder that ships with the package, such as `migrations`. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(path, root));
}
