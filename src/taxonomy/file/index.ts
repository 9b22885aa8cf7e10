/** Reads a value-set file: bytes to text, text to rows, rows to entries, and entries to a tree. */
import type { PlacedValue } from '../../model/value-sets.js';
import { decodeText } from '../../wire/decode.js';
import { entryOf } from './entries.js';
import { tableOf } from './headings.js';
import { rowsOf } from './rows.js';
import { treeOf } from './tree.js';

export interface ValueSetFile {
  values: PlacedValue[];
  /** The lines that were taken for a title, a header or a comment. */
  skippedLines: number[];
}

/** Throws an error that names the first fault and its line. */
export function readValueSetFile(bytes: Buffer): ValueSetFile {
  const { rows, comments } = rowsOf(decodeText(bytes));
  const { headings, columns, body } = tableOf(rows);
  return {
    values: treeOf(body.map((row) => entryOf(row, columns))),
    skippedLines: [...headings.map(({ line }) => line), ...comments].sort((a, b) => a - b),
  };
}
