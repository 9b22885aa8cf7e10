/** The members of a file that have passed every check so far. They wait on disk, and are gone through in batches. */
import type { EntityRef } from '../../model/entities.js';
import { idOf, refOf, withDescendants } from '../../model/entity-tree.js';
import { badRequest, UddiError } from '../../model/errors.js';
import { withShownKeys } from '../../model/shown-keys.js';
import type { ImportEvent, ImportFailure } from '../../wire/admin/import.js';
import type { Repair } from '../../wire/repair.js';
import { namesOf, type Member } from './member.js';
import { ScratchIndex, type ScratchFile } from './scratch.js';

export type Tell = (event: ImportEvent) => Promise<void>;

const MOST_LISTED = 20;
const MOST_MEMBERS = 10_000_000;
const BATCH_BYTES = 256 * 1024;

/** A member of the file holds a key that this one names. */
const RELIES = 1;
const RELIED_ON = 2;
const OUT = 4;

/** A stretch of the scratch file, and the last position in it. */
interface Batch {
  offset: number;
  length: number;
  last: number;
}

export function keysIn({ content }: Member): EntityRef[] {
  return content.kind === 'assertion' ? [] : withDescendants(content).map(refOf);
}

export class Candidates {
  /** The members that were met, whether or not they could be read. */
  count = 0;
  /** A member was refused after another had been passed for its sake. */
  unsettled = false;
  private readonly listed: { failure: ImportFailure; error: UddiError }[] = [];
  private refusals = 0;
  private untold: ImportFailure[] = [];
  private readonly batches: Batch[] = [];
  private pending: string[] = [];
  private pendingBytes = 0;
  private keys = 0;
  private marks = new Uint8Array(1024);
  private index: ScratchIndex | undefined;

  constructor(
    private readonly file: ScratchFile,
    private readonly indexFile: ScratchFile,
    private readonly tell: Tell,
  ) {}

  nextPosition(): number {
    if (this.count === MOST_MEMBERS) throw badRequest(`The file has over ${MOST_MEMBERS} members. Split it.`);
    if (++this.count === this.marks.length) this.marks = Buffer.concat([this.marks], this.count * 2);
    return this.count;
  }

  async add(member: Member): Promise<void> {
    const json = JSON.stringify(member);
    this.pending.push(json);
    this.keys += keysIn(member).length;
    if ((this.pendingBytes += json.length) >= BATCH_BYTES) await this.flush();
  }

  /** Ends the adding. */
  async close(): Promise<void> {
    await this.flush();
    this.index = new ScratchIndex(this.indexFile, this.keys);
  }

  /** Gives each batch with the share of all that it completes. */
  async *inBatches({ relyingOnly = false } = {}): AsyncGenerator<[Member[], number]> {
    const wanted = (mark = 0): boolean => !(mark & OUT) && (!relyingOnly || !!(mark & RELIES));
    let first = 1;
    for (const batch of this.batches) {
      if (this.marks.subarray(first, batch.last + 1).some((mark) => wanted(mark))) {
        const members = (await this.load(batch)).filter(({ position }) => wanted(this.marks[position]));
        yield [members, (batch.offset + batch.length) / this.file.size];
      }
      first = batch.last + 1;
      await this.tellRefusals();
    }
  }

  /** Books a member's keys. The first that is still a candidate has a key, and any later one is refused. */
  claimKeys(member: Member): void {
    for (const ref of keysIn(member)) {
      const earlier = this.index?.claim(idOf(ref), member.position, (one) => this.isIn(one));
      if (earlier !== undefined) throw badRequest(`The ${ref.kind}Key ${ref.key} is in the file twice.`);
    }
  }

  /** The position of the candidate that brings this key. */
  holderOf(ref: EntityRef): number | undefined {
    const position = this.index?.get(idOf(ref));
    return position !== undefined && this.isIn(position) ? position : undefined;
  }

  /** Gives the candidates that bring these keys, on whom the `dependants` rely from now on. */
  async *relyOn(refs: EntityRef[], dependants: Member[]): AsyncGenerator<Member> {
    const positions = new Set(refs.flatMap((ref) => this.holderOf(ref) ?? []));
    if (positions.size > 0) for (const { position } of dependants) this.mark(position, RELIES);
    for (const position of positions) this.mark(position, RELIED_ON);
    for (const batch of new Set([...positions].flatMap((position) => this.batchOf(position) ?? []))) {
      yield* (await this.load(batch)).filter(({ position }) => positions.has(position));
    }
  }

  /** Returns the members that pass. */
  checkEach(members: Member[], check: (member: Member) => void): Member[] {
    return members.filter((member) => {
      try {
        check(member);
        return true;
      } catch (error) {
        this.refuse(member, error);
        return false;
      }
    });
  }

  refuse(member: Pick<Member, 'position' | 'subject'> & Partial<Member>, error: unknown): void {
    const { position, subject } = member;
    if (!(error instanceof UddiError) || error.code === 'E_busy') throw error;
    const failure = { position, subject, code: error.code, reason: withShownKeys(error.message, namesOf(member)) };
    if (this.refusals++ < MOST_LISTED) this.listed.push({ failure, error });
    this.untold.push(failure);
    this.unsettled ||= !!((this.marks[position] ?? 0) & RELIED_ON);
    this.mark(position, OUT);
  }

  tellRepair(member: Member, repair: Repair): Promise<void> {
    const { position, subject } = member;
    return this.tell({
      repair: { position, subject, ...repair, detail: withShownKeys(repair.detail, namesOf(member)) },
    });
  }

  async tellRefusals(): Promise<void> {
    for (const failure of this.untold.splice(0)) await this.tell({ failure });
  }

  /** For an import that is all or nothing. */
  requireNoFailure(): void {
    const [first] = this.listed;
    if (!first) return;
    const listed = this.listed.map(({ failure }) => `The ${failure.subject}: ${failure.reason}`);
    const more = this.refusals > MOST_LISTED ? [`And ${this.refusals - MOST_LISTED} more.`] : [];
    throw new UddiError(first.error.code, ['Nothing was imported.', ...listed, ...more].join(' '));
  }

  private isIn(position: number): boolean {
    return !((this.marks[position] ?? 0) & OUT);
  }

  private mark(position: number, flag: number): void {
    this.marks[position] = (this.marks[position] ?? 0) | flag;
  }

  private batchOf(position: number): Batch | undefined {
    return this.batches.find(({ last }) => last >= position);
  }

  private async load({ offset, length }: Batch): Promise<Member[]> {
    const members: unknown = JSON.parse((await this.file.read(offset, length)).toString());
    // They are what `add` wrote.
    return Array.isArray(members) ? members.filter((one): one is Member => typeof one === 'object') : [];
  }

  private async flush(): Promise<void> {
    if (this.pending.length === 0) return;
    const bytes = Buffer.from(`[${this.pending.join()}]`);
    this.batches.push({ offset: this.file.size, length: bytes.length, last: this.count });
    [this.pending, this.pendingBytes] = [[], 0];
    await this.file.append(bytes);
  }
}
