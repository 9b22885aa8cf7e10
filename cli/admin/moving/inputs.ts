/** Opens the files of an import. A mistake in naming one is found before anything is sent. */
import { createReadStream, fstatSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, UddiError } from '../../../src/model/errors.js';
import { PART_NAMES, PARTS, type PartName } from '../../../src/wire/admin/parts.js';
import { UsageError } from '../../exit.js';
import { ownersDocument, readOwnersFile } from './owners-file.js';

export interface Input {
  /** 0 for a pipe. */
  bytes: number;
  read(): AsyncIterable<Buffer> | Buffer[];
}

export type Parts = Map<PartName, Input>;

const LARGEST_OWNERS_MB = 200;
const JUDDIS_FILES: [string, PartName][] = [
  ['entityusermappings.properties', 'earlier-owners'],
  ['tmodel-export.xml', 'tmodels'],
  ['business-export.xml', 'businesses'],
];

export function fileNameOf(part: PartName): string {
  return part === 'owners' ? 'owners.csv' : `${part}.xml`;
}

const PARTS_BY_FILE = new Map<string, PartName>([
  ...PART_NAMES.filter((part) => PARTS[part].kind !== 'owner').map((part): [string, PartName] => [
    fileNameOf(part),
    part,
  ]),
  [fileNameOf('owners'), 'earlier-owners'],
  ...JUDDIS_FILES,
]);

/** It may be a pipe, so it is opened only once. */
function open(path: string): number {
  try {
    const fd = openSync(path, 'r');
    if (fstatSync(fd).isDirectory()) throw new Error('it is a folder');
    return fd;
  } catch (error) {
    throw new UsageError(`The file ${path} cannot be read (${messageOf(error)}).`);
  }
}

export function fileInput(path: string): Input {
  const fd = open(path);
  return { bytes: fstatSync(fd).size, read: () => createReadStream('', { fd }) };
}

export function ownersInput(path: string): Input {
  const fd = open(path);
  if (fstatSync(fd).size > LARGEST_OWNERS_MB * 2 ** 20) {
    throw new UsageError(`The file ${path} is larger than ${LARGEST_OWNERS_MB} MB.`);
  }
  try {
    const document = ownersDocument(readOwnersFile(readFileSync(fd)));
    return { bytes: document.length, read: () => [document] };
  } catch (error) {
    throw error instanceof UddiError ? new UsageError(`In ${path}: ${error.message}`) : error;
  }
}

/** What `-export` or jUDDI's migration tool has written. Its owners are read only if they are wanted. */
export function folderInputs(
  path: string,
  { withOwners }: { withOwners: boolean },
): { parts: Parts; warnings: string[] } {
  let names: string[];
  try {
    names = readdirSync(path).sort();
  } catch (error) {
    throw new UsageError(
      `The folder ${path} cannot be read (${messageOf(error)}). A single file goes after -businesses, -tmodels or -assertions.`,
    );
  }
  const parts: Parts = new Map();
  const warnings: string[] = [];
  for (const name of names) {
    const part = PARTS_BY_FILE.get(name.toLowerCase());
    if (!part) {
      if (/\.(xml|csv|properties)$/i.test(name)) warnings.push(`${name} is no part of an export, and is not read.`);
    } else if (parts.has(part)) throw new UsageError(`The folder ${path} has two files of ${part}. Take one out.`);
    else if (part !== 'earlier-owners') parts.set(part, fileInput(join(path, name)));
    else if (withOwners) parts.set(part, ownersInput(join(path, name)));
  }
  if (!parts.has('businesses') && !parts.has('tmodels')) {
    throw new UsageError(
      `The folder ${path} has none of tmodels.xml, businesses.xml, tmodel-export.xml and business-export.xml.`,
    );
  }
  return { parts, warnings };
}
