import { badRequest } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { Properties } from '../model/properties.js';
import type { ValueSet } from '../model/value-sets.js';
import { audited } from '../publish/write.js';
import type { Actor } from '../registry.js';
import type { Queryable } from '../store/database.js';
import { WHOLE_REGISTRY } from '../store/locks.js';
import { reviseNode } from '../store/node.js';
import { readAllValuesInUse, readUsesOf } from '../store/value-sets-stranded.js';
import { deleteValues, readValueSets, replaceValues } from '../store/value-sets.js';
import { checkingOf, isRuled, RULED_SETS, taxonomyOf, whyUnvalidatable } from '../taxonomy/checking.js';
import { isAccepted } from '../taxonomy/codes.js';
import { readValueSetFile } from '../taxonomy/file/index.js';
import { shippedList, type ValueList } from '../taxonomy/shipped.js';
import type { LoadTaxonomy, TaxonomyList, TaxonomyLoaded } from '../wire/admin/taxonomies.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, done } from './administer.js';

const MOST_STRANDED = 10_000;
const MOST_SKIPPED = 20;

/** Every set that has a list or a rule, or that a property names. */
export async function getTaxonomies({ registry }: Actor): Promise<TaxonomyList> {
  const { properties } = registry.node;
  const named = [
    ...properties.get('categoryValidationTModelKeys'),
    ...properties.get('externalValidationTModelList').keys(),
  ];
  const sets = await readValueSets(registry.db, [...named, ...RULED_SETS], { loaded: true });
  return { taxonomies: sets.map((set) => taxonomyOf(set, properties)) };
}

async function requireSet(db: Queryable, key: string): Promise<ValueSet> {
  const [set] = await readValueSets(db, [key]);
  if (!set) throw unknownKey({ kind: 'tModel', key });
  return set;
}

function refusalWarnings(set: ValueSet, properties: Properties): string[] {
  if (checkingOf(set, properties) !== 'unvalidatable') return [];
  return [`A save that uses ${set.name} is refused while ${whyUnvalidatable(set, properties)}.`];
}

function stepsLeft(set: ValueSet, properties: Properties): string[] {
  const named = properties.get('categoryValidationTModelKeys').includes(set.tModelKey);
  const listing = named
    ? []
    : [`These values are not checked until ${set.tModelKey} is in categoryValidationTModelKeys.`];
  return [...listing, ...refusalWarnings(set, properties)];
}

function skipWarnings(lines: number[]): string[] {
  if (lines.length === 0) return [];
  const more = lines.length > MOST_SKIPPED ? ` and ${lines.length - MOST_SKIPPED} more` : '';
  return [`Skipped as a title, a header or a comment: line ${lines.slice(0, MOST_SKIPPED).join(', ')}${more}.`];
}

async function listFor({ tModelKey, file }: LoadTaxonomy): Promise<ValueList & { skippedLines?: number[] }> {
  if (isRuled(tModelKey)) throw badRequest(`${tModelKey} is checked by a rule of UDDI's, so it takes no list.`);
  if (file) return { ...readValueSetFile(file), complete: true };
  const shipped = await shippedList(tModelKey);
  if (!shipped) throw badRequest(`No list ships for ${tModelKey}; give a file.`);
  return shipped;
}

export function loadTaxonomy(actor: Actor, request: LoadTaxonomy): Promise<TaxonomyLoaded> {
  const { tModelKey } = request;
  return audited(actor, { name: 'load_taxonomy', keys: [tModelKey] }, async (transact) => {
    // Before the transaction, for which publishers wait.
    const { values, complete, skippedLines = [] } = await listFor(request);
    const listed = new Set(values.map(({ value }) => value));
    return transact(WHOLE_REGISTRY, async ({ db }) => {
      const set = { ...(await requireSet(db, tModelKey)), list: { size: values.length, complete } };
      await replaceValues(db, tModelKey, values, complete);
      // A save that was checked against the old list is then checked again.
      await reviseNode(db);
      const missing = (await readAllValuesInUse(db, tModelKey)).filter(
        (value) => !isAccepted(tModelKey, value, complete, (one) => listed.has(one)),
      );
      const { uses, count } = await readUsesOf(db, tModelKey, missing, MOST_STRANDED);
      return {
        summary: `Loaded ${values.length} ${values.length === 1 ? 'value' : 'values'} into ${set.name} (${tModelKey}).`,
        size: values.length,
        strandedCount: count,
        stranded: uses,
        warnings: [...skipWarnings(skippedLines), ...stepsLeft(set, actor.registry.node.properties)],
      };
    });
  });
}

export function removeTaxonomy(actor: Actor, { tModelKey }: { tModelKey: string }): Promise<Done> {
  return administer(actor, { name: 'remove_taxonomy', keys: [tModelKey] }, async ({ db }) => {
    const set = await requireSet(db, tModelKey);
    if (!set.list) throw badRequest(`No values are loaded for ${set.name} (${tModelKey}).`);
    await deleteValues(db, tModelKey);
    await reviseNode(db);
    const warnings = refusalWarnings({ ...set, list: null }, actor.registry.node.properties);
    return done(`Removed the values of ${set.name} (${tModelKey}).`, ...warnings);
  });
}
