import type { ImportKind } from '../../../src/wire/admin/parts.js';

export const FILE_FLAGS: [flag: string, kind: ImportKind][] = [
  ['-businesses', 'business'],
  ['-tmodels', 'tModel'],
  ['-assertions', 'assertion'],
];
export const SIDE_FLAGS = ['-fromBusinessCheck', '-toBusinessCheck'];
export const SWITCHES = ['-overwrite', '-voidSignatures', '-noValidation', '-keepOwners', '-dryRun'];
