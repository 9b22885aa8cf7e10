/** Stores another registry's entities under their own keys, as the importing administrator's. */
import { CANONICAL, isCanonical } from '../../model/canonical-tmodels.js';
import type { Change } from '../../model/changes.js';
import type { Entity, KeyedReference } from '../../model/entities.js';
import { idOf, keyOf, refOf, withDescendants } from '../../model/entity-tree.js';
import { badRequest, quote, UddiError } from '../../model/errors.js';
import { unknownKey } from '../../model/keys.js';
import { isLongerThan } from '../../model/text.js';
import { checkAssertion, endsOf } from '../../publish/assertions.js';
import { checkContent } from '../../publish/content-rules.js';
import { requireCustody } from '../../publish/ownership.js';
import { withKeys } from '../../publish/placing.js';
import { audited, type Transact } from '../../publish/write.js';
import type { Actor } from '../../registry.js';
import type { Queryable } from '../../store/database.js';
import { WHOLE_REGISTRY } from '../../store/locks.js';
import { readStewardships, Stewardships } from '../../store/stewardship.js';
import { checkAssertionReferences, checkEntityReferences } from '../../taxonomy/references.js';
import type { Imported, ImportFile } from '../../wire/admin/import.js';
import type { XmlElement } from '../../wire/xml.js';
import { Candidates } from './candidates.js';
import { readAssertion, readDocument, readEntity, referencesOf } from './document.js';

type Outcome = Omit<Imported, 'summary'>;

const LONGEST_INDEXED = 255;
const PLURALS = { business: 'businesses', tModel: 'tModels', assertion: 'assertions' };

/** An import cuts nothing, and what finds look in has a limit. */
function checkLengths(references: KeyedReference[], names: string[] = []): void {
  const texts = [...names, ...references.flatMap(({ keyName = '', keyValue }) => [keyName, keyValue])];
  const long = texts.find((text) => isLongerThan(text, LONGEST_INDEXED));
  if (long !== undefined) throw badRequest(`${quote(long)} is longer than ${LONGEST_INDEXED} characters.`);
}

function checkStorable(entity: Entity): void {
  const { value } = entity;
  const names = 'names' in value ? value.names : 'name' in value ? [value.name] : [];
  checkContent(entity);
  checkLengths(
    referencesOf(entity),
    names.map((name) => name.value),
  );
}

function refuseRepeatedKeys(candidates: Candidates<Entity>): void {
  const seen = new Set<string>();
  candidates.checkEach((entity) => {
    for (const ref of withDescendants(entity).map(refOf)) {
      if (seen.has(idOf(ref))) throw badRequest(`The ${ref.kind}Key ${ref.key} is in the file twice.`);
      seen.add(idOf(ref));
    }
  });
}

async function refuseTakenKeys(db: Queryable, candidates: Candidates<Entity>, overwrite = false): Promise<void> {
  const stewardships = await readStewardships(db, candidates.values.flatMap(withDescendants).map(refOf));
  candidates.checkEach((entity) => {
    for (const ref of withDescendants(entity).map(refOf)) {
      if (!stewardships.of(ref)) continue;
      requireCustody(stewardships, ref);
      if (overwrite) continue;
      throw new UddiError(
        'E_invalidKeyPassed',
        `The ${ref.kind}Key ${ref.key} already exists; -overwrite replaces it.`,
      );
    }
  });
}

/** The business that stood for the other registry is an ordinary one here. Returns a warning for each. */
function demoteOperators(entities: Entity[], nodeBusinessKey: string): string[] {
  return entities.flatMap(({ kind, value }) => {
    if (kind !== 'business' || value.businessKey === nodeBusinessKey) return [];
    const others = value.categoryBag.filter(({ tModelKey }) => tModelKey !== CANONICAL.operators);
    if (others.length === value.categoryBag.length) return [];
    value.categoryBag = others;
    return [`The business ${value.businessKey} is no operator here, so it loses its uddi-org:operators category.`];
  });
}

async function importEntities(
  actor: Actor,
  request: ImportFile,
  kind: 'business' | 'tModel',
  members: XmlElement[],
  transact: Transact,
): Promise<Outcome> {
  const { registry, account } = actor;
  const { node } = registry;
  const stamp = (entity: Entity): Entity => {
    const operator = node.properties.get('operatorName');
    return withKeys(entity, { operator, authorizedName: account.authorizedName }, new Stewardships([]));
  };
  const candidates = new Candidates(members, kind, (xml) =>
    stamp(readEntity(xml, kind, node.properties.get('defaultLang'))),
  );
  const skipped = candidates.skip((entity) => isCanonical(keyOf(entity)));
  candidates.checkEach((entity) => withDescendants(entity).forEach(checkStorable));
  refuseRepeatedKeys(candidates);
  // Now, so that this reason comes before any other, and again under the lock.
  await refuseTakenKeys(registry.db, candidates, request.overwrite);
  const warnings = demoteOperators(candidates.values, node.businessKey);
  await candidates.checkTogether((some, all) => checkEntityReferences(actor, some, all));

  return transact(WHOLE_REGISTRY, async (write) => {
    await refuseTakenKeys(write.db, candidates, request.overwrite);
    if (!request.partial) candidates.requireNoFailure();
    const entities = candidates.values.map(stamp);
    const hidden = request.hidden && kind === 'tModel' ? entities : [];
    await write.apply([
      ...entities.map((entity): Change => ({ type: 'newData', entity, owner: account.name })),
      ...hidden.map((entity): Change => ({ type: 'hide', tModelKey: keyOf(entity) })),
    ]);
    return { imported: entities.length, skipped, failures: candidates.failures, warnings };
  });
}

async function importAssertions(
  actor: Actor,
  request: ImportFile,
  members: XmlElement[],
  transact: Transact,
): Promise<Outcome> {
  const { fromSide = false, toSide = false } = request;
  if (!fromSide && !toSide) throw badRequest('An assertion that neither business makes cannot be stored.');
  const candidates = new Candidates(members, 'assertion', readAssertion);
  candidates.checkEach(checkAssertion);
  candidates.checkEach(({ keyedReference }) => checkLengths([keyedReference]));
  await candidates.checkTogether((some) => checkAssertionReferences(actor, some));

  return transact(WHOLE_REGISTRY, async (write) => {
    const stewardships = await readStewardships(write.db, candidates.values.flatMap(endsOf));
    candidates.checkEach((assertion) => {
      for (const [index, end] of endsOf(assertion).entries()) {
        if (!stewardships.of(end)) throw unknownKey(end);
        if ([fromSide, toSide][index]) requireCustody(stewardships, end);
      }
    });
    if (!request.partial) candidates.requireNoFailure();
    await write.apply(candidates.values.map((assertion) => ({ type: 'assert', assertion, fromSide, toSide })));
    return { imported: candidates.values.length, skipped: 0, failures: candidates.failures, warnings: [] };
  });
}

export function importFile(actor: Actor, request: ImportFile): Promise<Imported> {
  const { kind, overwrite } = request;
  const detail = PLURALS[kind] + (overwrite ? ', overwriting' : '');
  return audited(actor, { name: 'import_file', detail }, async (transact) => {
    const { members, truncated } = readDocument(request.file, kind);
    const outcome = await (kind === 'assertion'
      ? importAssertions(actor, request, members, transact)
      : importEntities(actor, request, kind, members, transact));
    const canonical = outcome.skipped > 0 ? ` Skipped ${outcome.skipped} canonical, which every registry has.` : '';
    if (truncated) outcome.warnings.push('The file is marked truncated: its registry had more than it sent.');
    outcome.failures.sort((a, b) => a.position - b.position);
    const summary = `Imported ${outcome.imported} of ${members.length} ${members.length === 1 ? kind : PLURALS[kind]}.`;
    return { ...outcome, summary: summary + canonical };
  });
}
