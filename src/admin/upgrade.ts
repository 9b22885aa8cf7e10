/** Opens what an earlier release stored, in a database or in a backup. */
import type { Logger } from 'pino';
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { Queryable } from '../store/database/database.js';
import {
  CONTENT_VERSION,
  dropRepeatedProjections,
  markContentCurrent,
  readContentVersion,
  upgradeRows,
  type Progress,
} from '../store/node/upgrade.js';
import { addShippedValues } from '../taxonomy/shipped.js';
import { putCanonicalTModels } from './canonical.js';

const REPORT_MS = 2000;

function progressIn(log: Logger): Progress {
  let reported = { step: '', at: 0 };
  return (step, rows) => {
    if (step === reported.step && performance.now() - reported.at < REPORT_MS) return;
    reported = { step, at: performance.now() };
    log.info({ rows }, `Upgrading ${step}.`);
  };
}

/** Within one transaction that holds the whole registry, so a kill in the middle leaves the content as it was. */
export async function upgradeContent(db: Queryable, log: Logger): Promise<void> {
  if ((await readContentVersion(db)) >= CONTENT_VERSION) return;
  log.info('Upgrading the content of an earlier release.');
  for (const keys of await dropRepeatedProjections(db)) {
    log.warn(keys, 'A projection was listed twice in its business, and only the last is kept.');
  }
  await upgradeRows(db, progressIn(log));
  const kept = await putCanonicalTModels(db);
  if (kept.length > 0) log.info({ keys: kept }, 'These canonical tModels had been imported, and stay as they are.');
  await addShippedValues(db, CANONICAL.types);
  await markContentCurrent(db);
  log.info('The content is upgraded.');
}
