/** What an undo would do, for someone to confirm. */
import type { Actor } from '../context/registry.js';
import type { AssertionBefore, EntityRow } from '../model/change-log.js';
import { assertionId } from '../model/changes.js';
import type { Comparison } from '../model/history.js';
import { NOW } from '../store/change-log/states.js';
import { compare } from './compare.js';
import type { SideChange } from './plan-assertions.js';
import { planUndo, type Plan, type UndoRequest } from './plan.js';
import { Forest, stateBefore } from './state.js';
import { readingLog } from './subject.js';

const UNMADE = { fromSide: false, toSide: false, fromSigned: null, toSigned: null };

function withSides(present: AssertionBefore[], changes: SideChange[]): AssertionBefore[] {
  const all = new Map(present.map((one) => [assertionId(one.assertion), one]));
  for (const { type, assertion, fromSide, toSide } of changes) {
    const [made, signed] = [type === 'assert', type === 'assert' && assertion.signatures ? assertion : null];
    all.set(assertionId(assertion), {
      ...(all.get(assertionId(assertion)) ?? { assertion, ...UNMADE }),
      ...(fromSide && { fromSide: made, fromSigned: signed }),
      ...(toSide && { toSide: made, toSigned: signed }),
    });
  }
  return [...all.values()].filter(({ fromSide, toSide }) => fromSide || toSide);
}

/** An undo gives nothing back to an earlier owner. */
function heldAs(now: EntityRow | undefined, row: EntityRow): EntityRow {
  if (!now || !('operator' in now) || !('operator' in row)) return row;
  return { ...row, owner: now.owner, operator: now.operator, authorizedName: now.authorizedName };
}

export function previewUndo(actor: Actor, request: UndoRequest): Promise<{ plan: Plan; comparison: Comparison }> {
  const { registry } = actor;
  return readingLog(actor, async (db) => {
    const plan = await planUndo(actor, db, request);
    const now = await stateBefore(registry, db, request, NOW);
    const rows = (await stateBefore(registry, db, request, plan.before)).forest.tree(request);
    const then = {
      forest: new Forest(rows.map((row) => heldAs(now.forest.row(request), row))),
      erased: new Set<string>(),
      assertions: plan.outcome === 'deleted' ? [] : withSides(now.assertions, plan.sides),
      lacksAssertions: false,
    };
    return { plan, comparison: await compare(registry, db, request, now, then) };
  });
}
