/** Backups and exports stream over plain HTTP requests, since a SOAP message is held in memory whole. */
import { Router } from 'express';
import { backUp, restore } from '../admin/backup.js';
import { joinFromBackup } from '../admin/replication/join.js';
import { exportContent } from '../admin/export.js';
import { GROUP } from '../model/accounts.js';
import { badRequest } from '../model/errors.js';
import { XML_CONTENT_TYPE } from '../soap/envelope.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import { EXPORT_PATH, EXPORT_TYPE } from '../wire/admin/export.js';
import { done } from '../wire/admin/vocabulary.js';
import { BACKUP_PATH, BACKUP_TYPE } from '../wire/backup.js';
import { importRoutes } from './import-routes.js';
import { receiving } from './upload.js';

export function backupRoutes(access: Gatekeeper): Router {
  return Router()
    .use(importRoutes(access))
    .get(EXPORT_PATH, async (request, response) => {
      const actor = await access.member(request, 'admin', [GROUP.admin]);
      const { version = '3' } = request.query;
      if (version !== '2' && version !== '3') throw badRequest('The version of an export is 2 or 3.');
      await exportContent(actor, version === '2' ? 2 : 3, response.type(EXPORT_TYPE).set('Cache-Control', 'no-store'));
      response.end();
    })
    .get(BACKUP_PATH, async (request, response) => {
      const actor = await access.member(request, 'admin', [GROUP.admin]);
      await backUp(actor, response.type(BACKUP_TYPE).set('Cache-Control', 'no-store'));
      response.end();
    })
    .put(BACKUP_PATH, async (request, response) => {
      const actor = await access.member(request, 'admin', [GROUP.admin]);
      const take = 'join' in request.query ? joinFromBackup : restore;
      const reply = await receiving(request, response, (bytes) => take(actor, bytes));
      response.type(XML_CONTENT_TYPE).send(done.write(reply));
    });
}
