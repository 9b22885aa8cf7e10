/** The style sheet, script, icon and font. Their addresses change with their content, so browsers keep them for good. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import express, { Router } from 'express';
import { packageFile } from '../support/package-files.js';
import { PATH } from './paths.js';

const FOLDER = packageFile('assets');
const FONT_FOLDER = dirname(createRequire(import.meta.url).resolve('@fontsource-variable/inter/wght.css'));

const VERSION = [...readdirSync(FOLDER).map((name) => join(FOLDER, name)), join(FONT_FOLDER, 'package.json')]
  .reduce((hash, file) => hash.update(readFileSync(file)), createHash('sha256'))
  .digest('hex')
  .slice(0, 10);

export function assetPath(name: string): string {
  return `${PATH.assets}/${VERSION}/${name}`;
}

/** Any version is answered: during an upgrade, a page and its assets can come from different processes. */
export function assetRoutes(): Router {
  const options = { immutable: true, maxAge: '1y', index: false, redirect: false };
  return Router()
    .use('/:version/inter', express.static(FONT_FOLDER, options))
    .use('/:version', express.static(FOLDER, options));
}
