import { findTModel } from '../inquiry/find-tmodel.js';
import { tryKnownKey } from '../keys/spelling.js';
import { badRequest, quote, UddiError } from '../model/errors.js';
import { parseGivenKey } from '../model/given-keys.js';
import { isUuid, unknownKey } from '../model/keys.js';
import { didYouMean } from '../support/nearest.js';
import type { Properties } from '../model/properties.js';
import type { ValueSet } from '../model/value-sets.js';
import { audited } from '../publish/write.js';
import type { Actor, Registry } from '../context/registry.js';
import type { Queryable } from '../store/database/database.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { reviseNode } from '../store/node/node.js';
import { readAllValuesInUse, readUsesOf } from '../store/value-sets/stranded.js';
import { deleteValues, readValueSets, replaceValues } from '../store/value-sets/lists.js';
import { checkingOf, isRuled, RULED_SETS, taxonomyOf, whyUnvalidatable } from '../taxonomy/checking.js';
import { isAccepted } from '../taxonomy/codes.js';
import { readValueSetFile, type ValueSetFile } from '../taxonomy/file/index.js';
import { shippedList, type ValueList } from '../taxonomy/shipped.js';
import type { LoadTaxonomy, TaxonomyList, TaxonomyLoaded } from '../wire/admin/taxonomies.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, done } from './administer.js';
import { namedKeysOf } from './named-keys.js';

const MOST_STRANDED = 10_000;
const MOST_NAMESAKES = 10;
const FIRST_SHOWN = 5;

/** Every set that has a list or a rule, or that a property names. */
export async function getTaxonomies({ registry }: Actor): Promise<TaxonomyList> {
  const { properties } = registry.node;
  const named = [
    ...properties.get('categoryValidationTModelKeys'),
    ...properties.get('externalValidationTModelList').keys(),
  ];
  const sets = await readValueSets(registry.db, [...named, ...RULED_SETS], { loaded: true });
  const namedKeys = await namedKeysOf(
    registry.db,
    sets.map(({ tModelKey }) => tModelKey),
  );
  return { taxonomies: sets.map((set) => taxonomyOf(set, properties)), namedKeys };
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

/** What a change to categoryValidationTModelKeys does to the sets that it drops and adds. */
export async function listingWarnings(db: Queryable, before: Properties, after: Properties): Promise<string[]> {
  const [old, now] = [before.get('categoryValidationTModelKeys'), after.get('categoryValidationTModelKeys')];
  const changed = [...old, ...now].filter((key) => old.includes(key) !== now.includes(key));
  return (await readValueSets(db, changed)).flatMap((set) => {
    if (now.includes(set.tModelKey)) return set.list ? [] : refusalWarnings(set, after);
    if (!set.list) return [];
    const outcome =
      checkingOf(set, after) === 'unvalidatable' ? 'a save that uses it is refused' : 'its list is not used';
    return [
      `${set.name} (${set.tModelKey}) is no longer in categoryValidationTModelKeys, so ${outcome}. To keep it checked, set the property again with its key.`,
    ];
  });
}

async function tModelKeyOf(registry: Registry, subject: string): Promise<string> {
  const key = await tryKnownKey(registry.db, 'tModel', subject);
  if (key) return key;
  const none = { categoryBag: [], identifierBag: [] };
  const request = { ...none, name: { value: subject }, findQualifiers: ['exactNameMatch'], maxRows: MOST_NAMESAKES };
  const keys =
    subject === '' ? [] : (await findTModel(registry, request)).tModelInfos.map(({ tModelKey }) => tModelKey);
  const [found, namesake] = keys;
  if (namesake) {
    throw badRequest(`Several tModels are named ${quote(subject)}. Give one of their keys: ${keys.join(', ')}.`, {
      subject,
    });
  }
  if (found) return found;
  if (/^(uuid|uddi):/i.test(subject) || isUuid(subject)) return parseGivenKey('tModel', subject);
  const names = (await readValueSets(registry.db, [], { loaded: true })).map(({ name }) => name);
  const message = `No tModel has the key or the name ${quote(subject)}.${didYouMean(subject, names)}`;
  throw new UddiError('E_invalidKeyPassed', message, { keyKind: 'tModel', subject });
}

type List = ValueList & Partial<ValueSetFile>;

async function listFor(db: Queryable, tModelKey: string, request: LoadTaxonomy): Promise<List> {
  const { file, valueColumn, descriptionColumn, parentColumn } = request;
  if (isRuled(tModelKey)) throw badRequest(`${tModelKey} is checked by a rule of UDDI's, so it takes no list.`);
  if (file) {
    const { name: setName } = await requireSet(db, tModelKey);
    return {
      ...(await readValueSetFile(file, { setName, valueColumn, descriptionColumn, parentColumn })),
      complete: true,
    };
  }
  if (valueColumn ?? descriptionColumn ?? parentColumn) throw badRequest('Columns can be chosen only in a file.');
  const shipped = await shippedList(tModelKey);
  if (!shipped) throw badRequest(`No list ships for ${tModelKey}; give a file.`);
  return shipped;
}

async function reportOn(
  db: Queryable,
  properties: Properties,
  old: ValueSet,
  list: List,
  verb: string,
): Promise<TaxonomyLoaded> {
  const { tModelKey, name } = old;
  const { values, complete, reading, notices = [] } = list;
  const listed = new Set(values.map(({ value }) => value));
  const missing = (await readAllValuesInUse(db, tModelKey)).filter(
    (value) => !isAccepted(tModelKey, value, complete, (one) => listed.has(one)),
  );
  const { uses, count } = await readUsesOf(db, tModelKey, missing, MOST_STRANDED);
  return {
    summary: `${verb} ${values.length} ${values.length === 1 ? 'value' : 'values'} into ${name} (${tModelKey}).`,
    size: values.length,
    strandedCount: count,
    stranded: uses,
    namedKeys: await namedKeysOf(
      db,
      uses.map(({ key }) => key),
    ),
    reading,
    firstValues: values.slice(0, FIRST_SHOWN).map(({ value, description, parentPosition }) => ({
      value,
      description,
      parent: values[parentPosition - 1]?.value ?? '',
    })),
    warnings: [...notices, ...stepsLeft({ ...old, list: { size: values.length, complete } }, properties)],
  };
}

export async function loadTaxonomy(actor: Actor, request: LoadTaxonomy): Promise<TaxonomyLoaded> {
  const { registry } = actor;
  const tModelKey = await tModelKeyOf(registry, request.tModelKey);
  if (request.dryRun) {
    const list = await listFor(registry.db, tModelKey, request);
    const set = await requireSet(registry.db, tModelKey);
    return reportOn(registry.db, registry.node.properties, set, list, 'Nothing is changed. A load would put');
  }
  return audited(actor, { name: 'load_taxonomy', keys: [tModelKey] }, async (transact) => {
    // Before the transaction, for which publishers wait.
    const list = await listFor(registry.db, tModelKey, request);
    return transact(WHOLE_REGISTRY, async ({ db }) => {
      const set = await requireSet(db, tModelKey);
      await replaceValues(db, tModelKey, list.values, list.complete);
      // A save that was checked against the old list is then checked again.
      await reviseNode(db);
      return reportOn(db, registry.node.properties, set, list, 'Loaded');
    });
  });
}

export async function removeTaxonomy(actor: Actor, request: { tModelKey: string }): Promise<Done> {
  const tModelKey = await tModelKeyOf(actor.registry, request.tModelKey);
  return administer(actor, { name: 'remove_taxonomy', keys: [tModelKey] }, async ({ db }) => {
    const set = await requireSet(db, tModelKey);
    if (!set.list) throw badRequest(`No values are loaded for ${set.name} (${tModelKey}).`);
    await deleteValues(db, tModelKey);
    await reviseNode(db);
    const warnings = refusalWarnings({ ...set, list: null }, actor.registry.node.properties);
    return done(`Removed the values of ${set.name} (${tModelKey}).`, ...warnings);
  });
}
