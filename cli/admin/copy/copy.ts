/** Writes what a live registry holds into documents, as it was sent: the import does the repairs. */
import pLimit from 'p-limit';
import { kindNamedBy, referencesOf } from '../../../src/admin/import/bags.js';
import { CANONICAL, isCanonical } from '../../../src/model/canonical-tmodels.js';
import type { Entity, KeyedReference } from '../../../src/model/entities.js';
import { keyOf, withDescendants } from '../../../src/model/entity-tree.js';
import { flawInV3Key, generatorOf, isNamed, tryImportedKey } from '../../../src/model/v3-keys.js';
import { usesIn } from '../../../src/taxonomy/uses.js';
import type { Entry } from '../../../src/wire/admin/export.js';
import type { PartName } from '../../../src/wire/admin/parts.js';
import type { Documents } from '../moving/documents.js';
import type { Report } from '../progress.js';
import type { Told } from './logins.js';
import { Relationships } from './relationships.js';
import { batchesOf, normal, type Fetched, type Relationship, type Source } from './source.js';

const BATCH = 100;
const CALLS_AT_ONCE = 4;

/** What a tModel must be, for the sets whose values name one. */
const IMPLIED = new Map<string, KeyedReference>([
  [CANONICAL.portTypeReference, { tModelKey: CANONICAL.wsdlTypes, keyValue: 'portType' }],
  [CANONICAL.protocolCategory, { tModelKey: CANONICAL.types, keyValue: 'protocol' }],
  [CANONICAL.transportCategory, { tModelKey: CANONICAL.types, keyValue: 'transport' }],
]);

/** The generator that holds an entity's key may be hidden, and nothing refers to it. */
function generatorFor(entity: Entity): string[] {
  const key = keyOf(entity).toLowerCase();
  return (flawInV3Key(key) === undefined && isNamed(key) && [generatorOf(key) ?? []].flat()) || [];
}

export class Copy {
  readonly relationships = new Relationships();
  private readonly knownTModels = new Set<string>();
  private readonly impliedCategories = new Map<string, KeyedReference>();
  private readonly limit = pLimit(CALLS_AT_ONCE);
  private unlisted: PartName = 'tmodels';

  constructor(
    private readonly source: Source,
    private readonly documents: Documents,
  ) {}

  /** `told` is what publishers have reported. */
  async run(told: Told[], report: Report): Promise<void> {
    const { form, version } = this.source;
    const { keys, restAreHidden } = await this.source.listTModels();
    if (restAreHidden) this.unlisted = 'hidden-tmodels';
    // Two listed keys that are one key here are both copied, so that the import reports the clash.
    for (const key of keys) this.knownTModels.add(normal('tModel', key));
    await this.copyTModels(
      keys.filter((key) => key !== '' && !isCanonical(normal('tModel', key))),
      'tmodels',
      version === 2,
    );
    await this.copyUnlisted(told.flatMap(({ hiddenTModels }) => hiddenTModels));
    await this.copyBusinesses(
      told.flatMap(({ relationships }) => relationships),
      report,
    );
    const { sides } = this.relationships;
    await this.copyUnlisted(sides.map(([, { keyedReference }]) => keyedReference.tModelKey));
    for (const [part, one] of sides) await this.documents.add([[part, form.assertion.write(one, form.namespace)]]);
  }

  /** Copies those that have not been met before. */
  private copyUnlisted(keys: string[]): Promise<void> {
    const wanted = keys.filter((key) => {
      const id = normal('tModel', key);
      return key !== '' && !isCanonical(id) && !this.knownTModels.has(id) && this.knownTModels.add(id);
    });
    return this.copyTModels(wanted, this.unlisted, true);
  }

  private async copyTModels(keys: string[], part: PartName, mayBeGone: boolean): Promise<void> {
    for (const some of batchesOf(keys, BATCH)) {
      const { found, absent } = await this.source.details('tModel', some, { mayBeGone });
      // v3 returns hidden tModels, so what it denies is not there either.
      if (this.source.version === 2) await this.standInFor(absent);
      await this.keep(part, found);
    }
  }

  /** Writes the entities, with their notes and the tModels that they refer to. */
  private async keep(part: PartName, found: Fetched[]): Promise<void> {
    const inV3 = this.source.version === 3;
    const entities = found.flatMap(({ entity }) => entity ?? []);
    const all = entities.flatMap(withDescendants);
    const named = all.flatMap((one) => this.tModelsAmongValuesOf(one)).filter((key) => tryImportedKey('tModel', key));
    const used = entities.flatMap(usesIn).map(({ tModelKey }) => tModelKey);
    await this.copyUnlisted([
      ...named,
      ...used.filter((key) => inV3 || tryImportedKey('tModel', key)),
      ...(inV3 ? all.flatMap(generatorFor) : []),
    ]);
    await this.documents.add(found.map(({ xml }) => [part, xml]));
    await this.documents.add(await this.source.notesOn(entities));
  }

  private tModelsAmongValuesOf(entity: Entity): string[] {
    return referencesOf(entity).flatMap(({ tModelKey, keyValue }) => {
      const set = normal('tModel', tModelKey);
      const implied = IMPLIED.get(set);
      if (implied) this.impliedCategories.set(normal('tModel', keyValue), implied);
      return kindNamedBy(set, entity.kind) === 'tModel' ? [keyValue] : [];
    });
  }

  /** A stand-in keeps what refers to its key valid. It never replaces a tModel that is here. */
  private async standInFor(keys: string[]): Promise<void> {
    const { tModel, namespace } = this.source.form;
    const tModelKeys = keys.flatMap((key) => tryImportedKey('tModel', key) ?? []);
    const members = tModelKeys.map((tModelKey): Entry => {
      const implied = this.impliedCategories.get(tModelKey);
      const standIn = {
        tModelKey,
        name: { value: `Stand-in for ${tModelKey}` },
        descriptions: [{ value: 'The registry that was copied refers to this tModel, but did not return it.' }],
        identifierBag: [],
        categoryBag: implied ? [implied] : [],
      };
      return ['stand-ins', tModel.write(standIn, namespace)];
    });
    await this.documents.add(members);
  }

  /** A related business that the listing missed is copied too. */
  private async copyBusinesses(told: Relationship[], report: Report): Promise<void> {
    const queue = [...(await this.source.listBusinesses())];
    const known = new Set(queue.map((key) => normal('business', key)));
    const meet = (relationship: Relationship): void => {
      this.relationships.add(relationship);
      const assertion = relationship.from ?? relationship.to;
      for (const key of assertion ? [assertion.fromKey, assertion.toKey] : []) {
        if (!known.has(normal('business', key))) queue.push(key);
        known.add(normal('business', key));
      }
    };
    told.forEach(meet);
    for (let done = 0; done < queue.length;) {
      const keys = queue.slice(done, done + BATCH);
      const { found } = await this.source.details('business', keys);
      await this.keep('businesses', found);
      const businessKeys = found.flatMap(({ entity }) => (entity ? keyOf(entity) : []));
      try {
        (await this.limit.map(businessKeys, (key) => this.source.relationships(key))).flat().forEach(meet);
      } finally {
        this.limit.clearQueue();
      }
      report((done += keys.length), queue.length);
    }
  }
}
