import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// The code runs from src/ in tests and from dist/src/ when built.
const root = new URL(existsSync(new URL('../package.json', import.meta.url)) ? '../' : '../../', import.meta.url);

/** The path of a file or folder that ships with the package, such as `migrations`. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(path, root));
}
