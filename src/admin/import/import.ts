/** One import: the parts are read, keys and references are checked, and what passes is written in one transaction. */
import type { Actor } from '../../context/registry.js';
import { isCanonical } from '../../model/canonical-tmodels.js';
import { keyOf } from '../../model/entity-tree.js';
import { quote } from '../../model/errors.js';
import type { Transact, Write } from '../../publish/write.js';
import type { Queryable } from '../../store/database/database.js';
import { WHOLE_REGISTRY } from '../../store/database/locks.js';
import { rehearse } from '../../store/database/rehearsal.js';
import type { StreamOptions } from '../../wire/admin/import.js';
import { IMPORT_KINDS, type ImportKind, type Part } from '../../wire/admin/parts.js';
import type { Repair } from '../../wire/repair.js';
import { Admission } from './admission.js';
import type { Candidates, Tell } from './candidates.js';
import { describe } from './document.js';
import { KeyValues } from './key-values.js';
import type { Member } from './member.js';
import type { Notes } from './notes.js';
import type { Owners } from './owners.js';
import { differencesIn, type Pair } from './read-back.js';
import { Reading, readStretch, type Stretch } from './reading.js';
import { checkReferences } from './references.js';
import type { ScratchFile } from './scratch.js';
import { Writing } from './writing.js';

/** Where each step starts and ends on the progress bar, in thousandths. */
const STEPS = {
  reading: [0, 250],
  keys: [250, 300],
  references: [300, 340],
  writing: [340, 700],
  comparing: [700, 1000],
} as const;
const MOST_WARNINGS = 100;
const IDLE_SHOWN = 10;

export function bringsMembers(kind: Part['kind']): kind is ImportKind {
  return IMPORT_KINDS.some((one) => one === kind);
}

export interface Upload {
  file: ScratchFile;
  stretches: Stretch[];
  notes: Notes;
  owners: Owners;
}

export class Import {
  readonly imported: Record<ImportKind, number> = { tModel: 0, business: 0, assertion: 0 };
  /** Stand-ins are not among them. */
  met = 0;
  skipped = 0;
  unchanged = 0;
  differing = 0;
  /** What the files lack, or what is left out around their members. */
  readonly omissions = new Set<string>();
  private readonly admission: Admission;
  private readonly keyValues: KeyValues;
  private told = { progress: -1, at: 0 };

  constructor(
    private readonly actor: Actor,
    private readonly options: StreamOptions,
    private readonly upload: Upload,
    private readonly candidates: Candidates,
    private readonly tell: Tell,
  ) {
    this.admission = new Admission(options, candidates, actor.registry.node);
    this.keyValues = new KeyValues(candidates);
  }

  async run(transact: Transact): Promise<void> {
    const { actor, candidates, options } = this;
    const { db } = actor.registry;
    await this.read();
    // Now, so that these reasons come before any other, and again under the lock.
    for await (const [members, share] of candidates.inBatches()) {
      const unique = candidates.checkEach(members, (member) => candidates.claimKeys(member));
      await this.admission.of(db, unique, { final: false });
      await this.report('keys', share);
    }
    // What referred to a refused member now fails too.
    for (let first = true; first || (candidates.unsettled && options.partial && !options.keepValues); first = false) {
      candidates.unsettled = false;
      for await (const [members, share] of candidates.inBatches({ relyingOnly: !first })) {
        await this.keyValues.settle(db, members);
        await checkReferences(actor, candidates, members, {
          values: !options.noValidation,
          validators: first,
          tolerant: !!options.keepValues,
        });
        await this.report('references', first ? share : 1);
      }
    }
    if (!options.partial) candidates.requireNoFailure();
    const work = async (write: Write): Promise<void> => {
      await this.write(write);
      if (options.compare) await this.compare(write.db);
    };
    await transact(WHOLE_REGISTRY, (write) => (options.dryRun ? rehearse(write.db, () => work(write)) : work(write)), {
      once: true,
    });
  }

  /** A mistyped line of a mapping would give its entities to someone else. One file is only a part of what is mapped. */
  async idleMappings(): Promise<string[]> {
    const { file, stretches, notes } = this.upload;
    const stretch = stretches.find(({ name }) => name === 'owners');
    if (!stretch || this.options.kind) return [];
    const shown: string[] = [];
    let count = 0;
    for await (const [piece] of readStretch(file, stretch, () => undefined)) {
      for (const { xml } of piece) {
        const of = xml.attributes.get('of') ?? '';
        if (!notes.wasAskedFor(of) && count++ < IDLE_SHOWN) shown.push(quote(of));
      }
    }
    const more = count > IDLE_SHOWN ? ` and ${count - IDLE_SHOWN} more` : '';
    return count === 0
      ? []
      : [`-owners names what is no business, tModel or owner in the source: ${shown.join(', ')}${more}.`];
  }

  private async read(): Promise<void> {
    const { candidates } = this;
    const { file, stretches, notes, owners } = this.upload;
    const reading = new Reading(this.actor, this.options, notes, owners);
    const warn = (warning: string): void => this.warn(warning);
    for (const stretch of stretches) {
      const { kind } = stretch;
      for await (const [piece, share] of readStretch(file, stretch, warn)) {
        for (const found of piece) {
          if (!bringsMembers(kind)) {
            notes.add(kind, found.xml, warn, stretch);
            continue;
          }
          const place = { position: candidates.nextPosition(), subject: describe(found.xml, kind) };
          if (!stretch.standIn) this.met++;
          let member: Member;
          try {
            member = reading.member(found, kind, stretch, place.position);
          } catch (error) {
            candidates.refuse(place, error);
            continue;
          }
          if (member.content.kind !== 'assertion' && isCanonical(keyOf(member.content))) this.skipped++;
          else {
            this.keyValues.meet(member);
            await candidates.add(member);
          }
        }
        await candidates.tellRefusals();
        await this.report('reading', share);
      }
    }
    await candidates.close();
  }

  private async write(write: Write): Promise<void> {
    const writing = new Writing(this.actor, this.options, this.candidates, write);
    const real = ({ standIn }: Member): boolean => !standIn;
    for await (const [batch, share] of this.candidates.inBatches()) {
      await this.keyValues.settle(write.db, batch);
      writing.level(batch);
      const { admitted, unchanged } = await this.admission.of(write.db, batch, { final: true });
      const stored = await writing.store(admitted);
      for (const { content } of stored.filter(real)) this.imported[content.kind]++;
      for (const { owner } of [...stored, ...unchanged]) if (owner) this.upload.owners.count(owner);
      this.unchanged += unchanged.filter(real).length;
      await this.report('writing', share);
    }
  }

  /** Reads the upload again, in step with the members that were made of it. */
  private async compare(db: Queryable): Promise<void> {
    const { file, stretches } = this.upload;
    const batches = this.candidates.inBatches();
    let waiting: Member[] = [];
    let position = 0;
    for (const stretch of stretches.filter(({ kind }) => bringsMembers(kind))) {
      for await (const [piece, share] of readStretch(file, stretch, () => undefined)) {
        const pairs: Pair[] = [];
        const beside = new Map<Member, Repair>();
        for (const { xml, repairs } of piece) {
          while (waiting.length === 0) {
            const next = await batches.next();
            if (next.done) break;
            [waiting] = next.value;
          }
          position++;
          const member = waiting[0]?.position === position ? waiting.shift() : undefined;
          if (!member || member.standIn) continue;
          pairs.push([member, xml]);
          if (repairs[0]) beside.set(member, repairs[0]);
        }
        await this.keyValues.settle(
          db,
          pairs.map(([member]) => member),
        );
        const found = new Map([...beside, ...(await differencesIn(db, pairs))]);
        for (const [{ position: at, subject, line }, finding] of found) {
          this.differing++;
          await this.tell({ difference: { position: at, subject, line, ...finding } });
        }
        await this.report('comparing', share);
      }
    }
  }

  private warn(warning: string): void {
    this.omissions.add(this.omissions.size < MOST_WARNINGS ? warning : 'More outside the members is left out.');
  }

  /** It is also told once a second when it stands still, so that no proxy takes the import for dead. */
  private async report(step: keyof typeof STEPS, share: number): Promise<void> {
    const [start, end] = STEPS[step];
    const [progress, at] = [Math.floor(start + (end - start) * share), performance.now()];
    if (progress === this.told.progress && at - this.told.at < 1000) return;
    this.told = { progress, at };
    await this.tell({ progress });
  }
}
