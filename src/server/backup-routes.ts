/** Backups stream over plain HTTP requests, since a SOAP message is held in memory whole. */
import { Router } from 'express';
import { backUp, restore } from '../admin/backup.js';
import { GROUP } from '../model/accounts.js';
import { XML_CONTENT_TYPE } from '../soap/envelope.js';
import type { Gatekeeper } from '../web.js';
import { done } from '../wire/admin/vocabulary.js';
import { BACKUP_PATH, BACKUP_TYPE } from '../wire/backup.js';
import { liftDeadline } from './listeners.js';

export function backupRoutes(access: Gatekeeper): Router {
  return Router()
    .get(BACKUP_PATH, async (request, response) => {
      const actor = await access.member(request, 'admin', [GROUP.admin]);
      await backUp(actor, response.type(BACKUP_TYPE).set('Cache-Control', 'no-store'));
      response.end();
    })
    .put(BACKUP_PATH, async (request, response) => {
      const actor = await access.member(request, 'admin', [GROUP.admin]);
      liftDeadline(request);
      // An upload may be long, but one that has stalled must not keep the registry locked.
      response.on('timeout', () => request.complete || request.destroy());
      try {
        const reply = await restore(actor, request.iterator({ destroyOnReturn: false }));
        response.type(XML_CONTENT_TYPE).send(done.write(reply));
      } finally {
        request.resume();
      }
    });
}
