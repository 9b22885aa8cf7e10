/** Which earlier state an undo goes back to. It is named by the version that it is just before. */
import { isDeepStrictEqual } from 'node:util';
import type { Registry } from '../context/registry.js';
import type { EntityRef } from '../model/entities.js';
import { badRequest, UddiError } from '../model/errors.js';
import { NOW } from '../store/change-log/states.js';
import { readVersions } from '../store/change-log/versions.js';
import type { Queryable } from '../store/database/database.js';
import { stateBefore, type State } from './state.js';
import { mention, type Subject } from './subject.js';

/** Stands for what there was before the oldest version that is kept. */
export const BEGINNING = 0;

const MOST_SKIPPED = 200;

export function denied(message: string): UddiError {
  return new UddiError('E_requestDenied', message);
}

/** What an undo can put back: neither who holds it, nor another business's side of an assertion. */
export function contentOf({ forest, assertions }: State, ref: EntityRef): unknown {
  const row = forest.row(ref);
  const sides = assertions.flatMap(({ assertion, fromSide, toSide, fromSigned, toSigned }) => [
    ...(fromSide && assertion.fromKey === ref.key ? [fromSigned ?? assertion] : []),
    ...(toSide && assertion.toKey === ref.key ? [toSigned ?? assertion] : []),
  ]);
  return row && [forest.entity(row), row.kind === 'tModel' && row.hidden, sides];
}

export async function beforeLastChange(registry: Registry, db: Queryable, subject: Subject): Promise<number> {
  const versions = await readVersions(db, subject, subject.span, MOST_SKIPPED);
  const present = contentOf(await stateBefore(registry, db, subject, NOW), subject);
  for (const { version, action } of versions) {
    const state = await stateBefore(registry, db, subject, version);
    if (state.erased.size > 0 || state.lacksAssertions || !isDeepStrictEqual(contentOf(state, subject), present)) {
      return version;
    }
    if (action === 'transferred') {
      throw denied(
        `The last change to the ${mention(subject)} was a transfer, which only another transfer takes back. Name a version to restore its content.`,
      );
    }
  }
  if (versions.length < MOST_SKIPPED) {
    throw denied(`No change to the ${mention(subject)} is kept that could be undone.`);
  }
  throw denied(
    `The last ${MOST_SKIPPED} versions of the ${mention(subject)} changed nothing. Name a version to go back to.`,
  );
}

export async function afterVersion(db: Queryable, subject: Subject, version: number): Promise<number> {
  const { from, to } = subject.span;
  if (version === BEGINNING) return from;
  if (version >= from && version <= to) {
    if ((await readVersions(db, subject, { from: version, to: version }, 1)).length > 0) return version + 1;
  }
  throw badRequest(`The ${mention(subject)} has no version ${version}. Its history lists those that are kept.`);
}
