/** One import: the file is read, its keys and references are checked, and what passes is written in one transaction. */
import { CANONICAL, isCanonical } from '../../model/canonical-tmodels.js';
import type { Change } from '../../model/changes.js';
import type { EntityRef } from '../../model/entities.js';
import { keyOf } from '../../model/entity-tree.js';
import { UddiError } from '../../model/errors.js';
import { keyFromUuid, unknownKey } from '../../model/keys.js';
import { endsOf } from '../../publish/assertions.js';
import { requireCustody } from '../../publish/ownership.js';
import type { Transact, Write } from '../../publish/write.js';
import type { Actor } from '../../context/registry.js';
import type { Queryable } from '../../store/database/database.js';
import { WHOLE_REGISTRY } from '../../store/database/locks.js';
import { readStewardships, type Stewardships } from '../../store/entities/stewardship.js';
import type { ImportOptions } from '../../wire/admin/import.js';
import { requireUnsigned } from '../signatures.js';
import { keysIn, type Candidates, type Tell } from './candidates.js';
import { describe, LARGEST_MEMBER_MB, readDocument, type Found } from './document.js';
import { lossesOf, type Loss } from './losses.js';
import { MemberReader, type Content, type Member } from './member.js';
import { checkReferences } from './references.js';
import type { ScratchFile } from './scratch.js';

/** Where each step starts and ends on the progress bar, in thousandths. */
const STEPS = { reading: [0, 300], keys: [300, 360], references: [360, 400], writing: [400, 1000] } as const;
const MOST_WARNINGS = 100;

export class Import {
  imported = 0;
  skipped = 0;
  readonly warnings = new Set<string>();
  private told = { progress: -1, at: 0 };

  constructor(
    private readonly actor: Actor,
    private readonly options: ImportOptions,
    private readonly candidates: Candidates,
    private readonly tell: Tell,
  ) {}

  async run(file: ScratchFile, transact: Transact): Promise<void> {
    const { actor, candidates, options } = this;
    await this.read(file);
    // Now, so that these reasons come before any other, and again under the lock.
    for await (const [members, share] of candidates.inBatches()) {
      const unique = candidates.checkEach(members, (member) => candidates.claimKeys(member));
      await this.admissible(actor.registry.db, unique);
      await this.report('keys', share);
    }
    // What referred to a refused member now fails too.
    for (let first = true; first || (candidates.unsettled && options.partial); first = false) {
      candidates.unsettled = false;
      for await (const [members, share] of candidates.inBatches({ relyingOnly: !first })) {
        await checkReferences(actor, candidates, members, { values: !options.noValidation, validators: first });
        await this.report('references', first ? share : 1);
      }
    }
    if (!options.partial) candidates.requireNoFailure();
    await transact(WHOLE_REGISTRY, (write) => this.write(write), { once: true });
  }

  private async read(file: ScratchFile): Promise<void> {
    const { candidates } = this;
    const { kind } = this.options;
    let bytes = 0;
    async function* chunks(): AsyncGenerator<Buffer> {
      bytes = 0;
      for await (const chunk of file.chunks()) {
        bytes += chunk.length;
        yield chunk;
      }
    }
    for await (const piece of readDocument(chunks, kind, (warning) => this.warn(warning))) {
      for (const found of piece) {
        const place = { position: candidates.nextPosition(), subject: describe(found.xml, kind) };
        let content: Content;
        try {
          content = this.contentOf(found);
        } catch (error) {
          candidates.refuse(place, error);
          continue;
        }
        if (content.kind !== 'assertion' && isCanonical(keyOf(content))) this.skipped++;
        else await candidates.add({ ...place, line: found.xml.line, content, repairs: found.repairs });
      }
      await candidates.tellRefusals();
      await this.report('reading', bytes / file.size);
    }
    await candidates.close();
  }

  private contentOf({ xml, repairs, tooLarge }: Found): Content {
    if (tooLarge) {
      throw new UddiError('E_messageTooLarge', `It is larger than ${LARGEST_MEMBER_MB} MB (at line ${xml.line}).`);
    }
    const { properties, businessKey } = this.actor.registry.node;
    const reader = new MemberReader(xml, repairs, {
      operator: properties.get('operatorName'),
      authorizedName: this.actor.account.authorizedName,
      defaultLang: properties.get('defaultLang'),
    });
    const { kind } = this.options;
    const content = kind === 'assertion' ? reader.assertion() : reader.entity(kind);
    if (content.kind !== 'business' || content.value.businessKey === businessKey) return content;

    // The business that stood for the other registry is an ordinary one here.
    const categoryBag = content.value.categoryBag.filter(({ tModelKey }) => tModelKey !== CANONICAL.operators);
    if (categoryBag.length < content.value.categoryBag.length) {
      const problem = 'A business is no operator here, so it loses its uddi-org:operators category';
      repairs.push({ problem, detail: '', line: xml.line });
    }
    return { kind: 'business', value: { ...content.value, categoryBag } };
  }

  /** The members that what is stored leaves room for. */
  private async admissible(db: Queryable, members: Member[]): Promise<Member[]> {
    const refs = members.flatMap((one) => (one.content.kind === 'assertion' ? endsOf(one.content.value) : keysIn(one)));
    const stewardships = await readStewardships(db, refs);
    return this.candidates.checkEach(members, (member) => {
      if (member.content.kind === 'assertion') this.requireEnds(endsOf(member.content.value), stewardships);
      for (const ref of keysIn(member).filter((one) => stewardships.of(one))) {
        requireCustody(stewardships, ref);
        if (this.options.overwrite) continue;
        const message = `The ${ref.kind}Key ${ref.key} already exists; -overwrite replaces it.`;
        throw new UddiError('E_invalidKeyPassed', message);
      }
    });
  }

  private requireEnds(ends: EntityRef[], stewardships: Stewardships): void {
    for (const [index, end] of ends.entries()) {
      if (!stewardships.of(end)) throw unknownKey(end);
      if (index === 0 ? this.options.fromSide : this.options.toSide) requireCustody(stewardships, end);
    }
  }

  private async write(write: Write): Promise<void> {
    for await (const [batch, share] of this.candidates.inBatches()) {
      const admitted = await this.admissible(write.db, batch);
      const losses = this.options.overwrite ? await lossesOf(write.db, admitted) : undefined;
      const members = this.candidates.checkEach(admitted, (member) => {
        if (!this.options.voidSignatures) requireUnsigned(losses?.get(member)?.signed ?? []);
      });
      if (!this.options.partial) this.candidates.requireNoFailure();
      if (losses) await this.tellTakings(write.db, members, losses);
      await write.apply(this.changesFor(members.map(({ content }) => content)));
      // No other writer is there to be kept waiting, and the records are not held.
      for (const recorder of write.recorders) await recorder.flush?.();
      this.imported += members.length;
      await this.tellRepairs(write.db, members);
      await this.report('writing', share);
    }
  }

  /** Replacing is what was asked for. That a publisher or a business outside the file loses something may not be. */
  private async tellTakings(db: Queryable, members: Member[], losses: Map<Member, Loss>): Promise<void> {
    const stored = await readStewardships(db, members.flatMap(keysIn));
    for (const member of members) {
      const { position, subject, line } = member;
      const say = (problem: string, detail: string): Promise<void> =>
        this.tell({ repair: { position, subject, line, problem, detail } });
      const { parts = [], signed = [] } = losses.get(member) ?? {};
      if (parts.length > 0) await say('What it replaces loses what only UDDI v3 can hold', parts.join(', '));
      for (const { kind, key } of signed) await say(`The signature of a ${kind} is lost or void`, key);
      for (const { kind, key, owner, parentKey } of keysIn(member).flatMap((ref) => stored.of(ref) ?? [])) {
        const parentKind = kind === 'binding' ? 'service' : 'business';
        if (parentKey !== null) {
          const parent = keyFromUuid(parentKind, parentKey);
          if (this.candidates.holderOf({ kind: parentKind, key: parent }) !== undefined) continue;
          await say(`A ${kind} is taken out of a ${parentKind} that is not in the file`, `${key} of ${parent}`);
        } else if (owner !== null && owner !== this.actor.account.name) {
          await say('It passes from its publisher to the importer, and -changeOwner gives it back', owner);
        }
      }
    }
  }

  private changesFor(contents: Content[]): Change[] {
    const { fromSide = false, toSide = false, hidden } = this.options;
    const operator = this.actor.registry.node.properties.get('operatorName');
    const changes = contents.map((entity): Change => {
      if (entity.kind === 'assertion') return { type: 'assert', assertion: entity.value, fromSide, toSide };
      // It may have changed since the file was read.
      Object.assign(entity.value, { operator });
      return { type: 'newData', entity, owner: this.actor.account.name };
    });
    const hiding = contents.flatMap(({ kind, value }): Change[] =>
      hidden && kind === 'tModel' ? [{ type: 'hide', tModelKey: value.tModelKey }] : [],
    );
    return [...changes, ...hiding];
  }

  private async tellRepairs(db: Queryable, members: Member[]): Promise<void> {
    const service = (key: string): EntityRef => ({ kind: 'service', key });
    const projected = members.flatMap(({ repairs }) => repairs.flatMap(({ unless }) => unless ?? []));
    const stored = await readStewardships(db, projected.map(service));
    for (const { position, subject, repairs } of members) {
      for (const { unless, ...repair } of repairs) {
        if (unless && (stored.of(service(unless)) || this.candidates.holderOf(service(unless)))) continue;
        await this.tell({ repair: { position, subject, ...repair } });
      }
    }
  }

  private warn(warning: string): void {
    this.warnings.add(this.warnings.size < MOST_WARNINGS ? warning : 'More outside the members is left out.');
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
