/** An import streams both ways: the file in, and its progress, repairs and failures out. */
import { Router, type Response } from 'express';
import { importStream } from '../admin/import/import-file.js';
import { GROUP } from '../model/accounts.js';
import { badRequest } from '../model/errors.js';
import { publicError } from '../soap/fault.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import {
  IMPORT_EVENTS_TYPE,
  IMPORT_PATH,
  readImportQuery,
  writeImportEvent,
  type ImportEvent,
} from '../wire/admin/import.js';
import { receiving } from './upload.js';

const HEADERS = {
  'Content-Type': IMPORT_EVENTS_TYPE,
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  // nginx would otherwise hold the progress back.
  'X-Accel-Buffering': 'no',
};

/** Waits for a slow reader, and stops the import of one that has gone. */
async function tell(response: Response, event: ImportEvent): Promise<void> {
  if (response.destroyed) throw badRequest('The connection closed, so nothing was imported.');
  if (!response.headersSent) response.set(HEADERS);
  if (response.write(writeImportEvent(event))) return;
  await new Promise<void>((resolve) => {
    const go = (): void => {
      response.off('drain', go).off('close', go);
      resolve();
    };
    response.on('drain', go).on('close', go);
  });
}

export function importRoutes(access: Gatekeeper): Router {
  return Router().put(IMPORT_PATH, async (request, response) => {
    const actor = await access.member(request, 'admin', [GROUP.admin]);
    let last: ImportEvent;
    try {
      const outcome = await receiving(request, response, (bytes) => {
        const options = readImportQuery(new URLSearchParams(/\?.*/.exec(request.url)?.[0]));
        return importStream(actor, options, bytes, (event) => tell(response, event));
      });
      last = { outcome };
    } catch (error) {
      if (!response.headersSent) throw error;
      const { code, message } = publicError(error, actor.registry.log, actor.caller);
      last = { refusal: { code, message } };
    }
    response.end(writeImportEvent(last));
  });
}
