import { join, relative } from 'node:path';
import ts from 'typescript';

/** The declarations that a release's package exports, by path within its dist/src. */
export function declarationsOf(checkout: string): Record<string, string> {
  const root = join(checkout, 'dist/src');
  const program = ts.createProgram([join(root, 'client/index.d.ts')], { module: ts.ModuleKind.NodeNext, types: [] });
  const files = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(root));
  return Object.fromEntries(files.map(({ fileName, text }) => [relative(root, fileName), text]));
}
