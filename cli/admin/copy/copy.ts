/** Feeds what a live registry holds to the import, in batches, and as it was sent: the import does the repairs. */
import { kindNamedBy, referencesOf } from '../../../src/admin/import/bags.js';
import { LISTS } from '../../../src/admin/import/document.js';
import { Findings } from '../../../src/admin/import/findings.js';
import { CANONICAL, isCanonical } from '../../../src/model/canonical-tmodels.js';
import type { Entity, KeyedReference, PublisherAssertion } from '../../../src/model/entities.js';
import { keyOf, withDescendants } from '../../../src/model/entity-tree.js';
import { tryImportedKey } from '../../../src/model/v3-keys.js';
import { usesIn } from '../../../src/taxonomy/uses.js';
import type { ImportFailure, ImportKind, ImportOptions } from '../../../src/wire/admin/import.js';
import { publisherAssertion, tModel, v2 } from '../../../src/wire/v2/structures.js';
import { writeAttribute, writeTag } from '../../../src/wire/xml-writer.js';
import type { Report } from '../progress.js';
import type { Session } from '../session.js';
import { upload } from '../upload.js';
import { Relationships } from './relationships.js';
import { normal, type Fetched, type Source } from './source.js';

const BATCH = 100;

/** What a tModel must be, for the sets whose values name one. */
const IMPLIED = new Map<string, KeyedReference>([
  [CANONICAL.portTypeReference, { tModelKey: CANONICAL.wsdlTypes, keyValue: 'portType' }],
  [CANONICAL.protocolCategory, { tModelKey: CANONICAL.types, keyValue: 'protocol' }],
  [CANONICAL.transportCategory, { tModelKey: CANONICAL.types, keyValue: 'transport' }],
]);

/** Members of one import file, as XML. */
interface Batch {
  kind: ImportKind;
  hidden?: boolean;
  members: string[];
}

function batchesOf<T>(items: T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, index) =>
    items.slice(index * BATCH, (index + 1) * BATCH),
  );
}

export class Copy {
  readonly imported: Record<ImportKind, number> = { tModel: 0, business: 0, assertion: 0 };
  readonly warnings = new Set<string>();
  readonly findings = new Findings(false);
  readonly relationships = new Relationships();
  private refused: (Batch & { failures: ImportFailure[] })[] = [];
  private readonly knownTModels = new Set<string>();
  private readonly impliedCategories = new Map<string, KeyedReference>();
  /** A tModel that can be read, but that a complete listing lacks, is hidden. */
  private unlistedAreHidden = false;

  constructor(
    private readonly source: Source,
    private readonly session: Session,
    private readonly options: Pick<ImportOptions, 'overwrite' | 'noValidation' | 'voidSignatures'>,
  ) {}

  /** `told` are the relationships that their owners have reported. */
  async run(told: PublisherAssertion[], report: Report): Promise<void> {
    const tModels = await this.source.listTModels();
    this.unlistedAreHidden = tModels.complete;
    await this.copyTModels(tModels.keys, false);
    await this.copyBusinesses(told, report);
    const assertions = this.relationships.directed;
    await this.copyTModels(assertions.map(({ keyedReference }) => keyedReference.tModelKey));
    for (const some of batchesOf(assertions)) {
      await this.send({ kind: 'assertion', members: some.map((one) => publisherAssertion.write(one)) });
    }
    await this.retry();
    for (const failure of this.failures) this.findings.take({ failure });
  }

  private get failures(): ImportFailure[] {
    return this.refused.flatMap(({ failures }) => failures);
  }

  /** Copies those that have not been met before, and the ones that they refer to. */
  private async copyTModels(keys: string[], hidden = this.unlistedAreHidden): Promise<void> {
    const wanted = keys.filter((key) => {
      const id = normal('tModel', key);
      return key !== '' && !isCanonical(id) && !this.knownTModels.has(id) && this.knownTModels.add(id);
    });
    for (const some of batchesOf(wanted)) {
      const { found, absent } = await this.source.tModels(some);
      await this.standInFor(absent);
      await this.copyTModelsOf(found);
      await this.send({ kind: 'tModel', hidden, members: found.map(({ xml }) => xml) });
    }
  }

  private copyTModelsOf(found: Fetched[]): Promise<void> {
    const entities = found.flatMap(({ entity }) => entity ?? []);
    const keys = entities.flatMap(usesIn).map(({ tModelKey }) => tModelKey);
    const named = entities.flatMap(withDescendants).flatMap((one) => this.tModelsAmongValuesOf(one));
    return this.copyTModels([...named, ...keys].filter((key) => tryImportedKey('tModel', key)));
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
    const tModelKeys = keys.flatMap((key) => tryImportedKey('tModel', key) ?? []);
    if (tModelKeys.length === 0) return;
    const members = tModelKeys.map((tModelKey) => {
      const implied = this.impliedCategories.get(tModelKey);
      return tModel.write({
        tModelKey,
        name: { value: `Stand-in for ${tModelKey}` },
        descriptions: [{ value: 'The registry that was copied refers to this tModel, but did not return it.' }],
        identifierBag: [],
        categoryBag: implied ? [implied] : [],
      });
    });
    const failures = await this.upload({ kind: 'tModel', hidden: true, members }, { noValidation: true });
    const problem = 'The source does not return it, so it gets a hidden stand-in';
    for (const [index, key] of tModelKeys.entries()) {
      if (failures.some(({ position }) => position === index + 1)) continue;
      this.findings.take({ repair: { position: index + 1, subject: `tModel ${key}`, line: 1, problem, detail: '' } });
    }
  }

  /** A related business that the listing missed is copied too. */
  private async copyBusinesses(told: PublisherAssertion[], report: Report): Promise<void> {
    const queue = [...(await this.source.listBusinesses())];
    const known = new Set(queue.map((key) => normal('business', key)));
    const meet = (assertion: PublisherAssertion, directed: boolean): void => {
      this.relationships.add(assertion, { directed });
      for (const key of [assertion.fromKey, assertion.toKey]) {
        if (!known.has(normal('business', key))) queue.push(key);
        known.add(normal('business', key));
      }
    };
    for (const assertion of told) meet(assertion, true);
    for (let done = 0; done < queue.length;) {
      const keys = queue.slice(done, done + BATCH);
      const { found } = await this.source.businesses(keys);
      await this.copyTModelsOf(found);
      await this.send({ kind: 'business', members: found.map(({ xml }) => xml) });
      for (const business of found.flatMap(({ entity }) => entity ?? [])) {
        for (const { directed, ...one } of await this.source.relationships(keyOf(business))) meet(one, directed);
      }
      report((done += keys.length), queue.length);
    }
  }

  private async send(batch: Batch): Promise<void> {
    if (batch.members.length === 0) return;
    const failures = await this.upload(batch, this.options);
    this.imported[batch.kind] += batch.members.length - failures.length;
    const members = failures.flatMap(({ position }) => batch.members[position - 1] ?? []);
    if (members.length > 0) this.refused.push({ ...batch, members, failures });
  }

  private async upload({ kind, hidden, members }: Batch, options: Partial<ImportOptions>): Promise<ImportFailure[]> {
    const file = Buffer.from(writeTag(LISTS[kind][0], writeAttribute('xmlns', v2.namespace), members.join('')));
    const request = { ...options, kind, hidden, partial: true, fromSide: true, toSide: true };
    const failures: ImportFailure[] = [];
    const { warnings } = await upload(this.session, request, file, ({ failure, repair }) => {
      if (failure) failures.push(failure);
      this.findings.take({ repair });
    });
    for (const warning of warnings) this.warnings.add(warning);
    return failures.sort((a, b) => a.position - b.position);
  }

  /** An entity may refer to one that came later, so the refused are sent again for as long as that helps. */
  private async retry(): Promise<void> {
    for (let before = Infinity; this.failures.length < before;) {
      before = this.failures.length;
      for (const batch of this.refused.splice(0)) await this.send(batch);
    }
  }
}
