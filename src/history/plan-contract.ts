/** Stored WSDL is not in the change log, so no undo takes it back. None may seem to. */
import { baseUrlOf } from '../catalogue/contracts/read.js';
import type { Registry } from '../context/registry.js';
import { contractPath, hasContract } from '../model/contracts.js';
import { readVersions } from '../store/change-log/versions.js';
import { readContractVersions } from '../store/contracts/versions.js';
import type { Queryable } from '../store/database/database.js';
import { mention, type Subject } from './subject.js';
import { denied } from './target.js';

/** Whoever undoes a bad WSDL would otherwise take back `version`, which is older and may be the entity's creation. */
export async function refuseIfWsdlIsNewer(
  registry: Registry,
  db: Queryable,
  subject: Subject,
  version: number,
): Promise<void> {
  if (!hasContract(subject)) return;
  const [newest, earlier] = await readContractVersions(db, subject, 2);
  if (!newest || newest.version === 1) return;
  const [change] = await readVersions(db, subject, { from: version, to: version }, 1);
  if (change && change.time > newest.time) return;
  const back = earlier
    ? ` To go back, publish ${baseUrlOf(registry)}${contractPath(subject, earlier.version)} again.`
    : '';
  throw denied(
    `The last change to the ${mention(subject)} stored version ${newest.version} of its WSDL, which an undo does not take back.${back} To restore the rest of it, name a version.`,
  );
}

/** For a return to a named version. */
export async function contractNotes(db: Queryable, subject: Subject): Promise<string[]> {
  const [newest] = hasContract(subject) ? await readContractVersions(db, subject, 1) : [];
  if (!newest || newest.version === 1) return [];
  return [`Its stored WSDL stays at version ${newest.version}. To go back to an earlier one, publish that again.`];
}
