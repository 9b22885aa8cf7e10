/** Feeds what a live registry holds to the import call, in batches. */
import { isCanonical } from '../../../src/model/canonical-tmodels.js';
import { assertionId } from '../../../src/model/changes.js';
import type { Entity, PublisherAssertion } from '../../../src/model/entities.js';
import { isV3Key, toV2Key } from '../../../src/model/v3-keys.js';
import { tryKey } from '../../../src/model/keys.js';
import { usesIn } from '../../../src/taxonomy/uses.js';
import { import_file, type ImportFailure, type ImportKind } from '../../../src/wire/admin/import.js';
import { businessEntity, publisherAssertion, tModel, v2 } from '../../../src/wire/v2/structures.js';
import { writeAttribute, writeTag } from '../../../src/wire/xml-writer.js';
import type { Report } from '../progress.js';
import type { Session } from '../session.js';
import type { Source } from './source.js';

const BATCH = 100;
const HOLDERS = { business: 'businessDetail', tModel: 'tModelDetail', assertion: 'publisherAssertions' };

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

/** One spelling for each key, whether or not it is valid. */
function normal(kind: 'business' | 'tModel', key: string): string {
  return isV3Key(key) ? toV2Key(kind, key) : (tryKey(kind, key) ?? key);
}

export class Copy {
  readonly imported: Record<ImportKind, number> = { tModel: 0, business: 0, assertion: 0 };
  readonly warnings: string[] = [];
  failures: ImportFailure[] = [];
  private refused: Batch[] = [];
  private readonly knownTModels = new Set<string>();
  /** A tModel that can be read, but that a complete listing lacks, is hidden. */
  private unlistedAreHidden = false;

  constructor(
    private readonly source: Source,
    private readonly session: Session,
    private readonly overwrite: boolean,
  ) {}

  async run(report: Report): Promise<void> {
    const tModels = await this.source.listTModels();
    this.unlistedAreHidden = tModels.complete;
    await this.copyTModels(tModels.keys, false);
    const assertions = await this.copyBusinesses(report);
    await this.copyTModels(assertions.map(({ keyedReference }) => keyedReference.tModelKey));
    for (const some of batchesOf(assertions)) {
      await this.send({ kind: 'assertion', members: some.map((one) => publisherAssertion.write(one)) });
    }
    await this.retry();
  }

  /** Copies those that have not been met before, and the ones that they refer to. */
  private async copyTModels(keys: string[], hidden = this.unlistedAreHidden): Promise<void> {
    const wanted = keys.filter((key) => {
      const id = normal('tModel', key);
      return key !== '' && !isCanonical(id) && !this.knownTModels.has(id) && this.knownTModels.add(id);
    });
    for (const some of batchesOf(wanted)) {
      const found = await this.source.tModels(some);
      await this.copyTModelsOf(found.map((value) => ({ kind: 'tModel', value })));
      await this.send({ kind: 'tModel', hidden, members: found.map((one) => tModel.write(one)) });
    }
  }

  private copyTModelsOf(entities: Entity[]): Promise<void> {
    return this.copyTModels(entities.flatMap(usesIn).map(({ tModelKey }) => tModelKey));
  }

  /** Returns their relationships. A related business that the listing missed is copied too. */
  private async copyBusinesses(report: Report): Promise<PublisherAssertion[]> {
    const queue = [...(await this.source.listBusinesses())];
    const known = new Set(queue.map((key) => normal('business', key)));
    const assertions = new Map<string, PublisherAssertion>();
    for (let done = 0; done < queue.length;) {
      const keys = queue.slice(done, done + BATCH);
      const found = await this.source.businesses(keys);
      await this.copyTModelsOf(found.map((value) => ({ kind: 'business', value })));
      await this.send({ kind: 'business', members: found.map((one) => businessEntity.write(one)) });
      for (const { businessKey } of found) {
        for (const assertion of await this.source.relationships(businessKey)) {
          assertions.set(assertionId(assertion), assertion);
          for (const key of [assertion.fromKey, assertion.toKey]) {
            if (!known.has(normal('business', key))) queue.push(key);
            known.add(normal('business', key));
          }
        }
      }
      report((done += keys.length), queue.length);
    }
    return [...assertions.values()];
  }

  private async send(batch: Batch): Promise<void> {
    const { kind, hidden, members } = batch;
    if (members.length === 0) return;
    const file = Buffer.from(writeTag(HOLDERS[kind], writeAttribute('xmlns', v2.namespace), members.join('')));
    const request = { kind, hidden, file, partial: true, overwrite: this.overwrite, fromSide: true, toSide: true };
    const { imported, failures, warnings } = await this.session.call(import_file, request);
    this.imported[kind] += imported;
    this.warnings.push(...warnings);
    this.failures.push(...failures);
    this.refused.push({ ...batch, members: failures.flatMap(({ position }) => members[position - 1] ?? []) });
  }

  /** An entity may refer to one that came later, so the refused are sent again for as long as that helps. */
  private async retry(): Promise<void> {
    for (let before = Infinity; this.failures.length < before;) {
      before = this.failures.length;
      const batches = this.refused;
      [this.refused, this.failures] = [[], []];
      for (const batch of batches) await this.send(batch);
    }
  }
}
