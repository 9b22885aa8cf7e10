/**
 * Keeps the replies to finds. One is sent again only after a look at the change log that began after the request came,
 * so it shows every acknowledged write, through whichever process. Requests that come together share a look.
 */
import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { Registry } from '../context/registry.js';
import { busy } from '../model/errors.js';
import type { Found } from '../model/subscriptions.js';
import type { Memory } from '../soap/endpoint.js';
import { Tail } from '../store/change-log/tail.js';
import type { Queryable } from '../store/database/database.js';
import { sharing } from '../support/batches.js';
import { Interest } from './interest.js';

const LONGEST_QUESTION = 4096;
const FIND = Buffer.from('find_');
const MOST_BYTES = 16 * 2 ** 20;
const LARGEST_ENTRY = 2 ** 17;
/** For what an entry holds besides its two texts. */
const OVERHEAD = 2048;
const MOST_STRETCHES = 128;
const MOST_SEEN = 2 ** 16;

interface Kept {
  call: string;
  reply: Buffer;
  /** Without it, any change may concern the reply. */
  found: Found | undefined;
  /** Of the properties that it was made with. */
  revision: string;
  /** It is known to hold after this many stretches of the log. */
  position: number;
}

export class KeptFinds implements Memory<Registry> {
  private readonly kept = new LRUCache<string, Kept>({
    maxSize: MOST_BYTES,
    maxEntrySize: LARGEST_ENTRY,
    sizeCalculation: ({ reply }, question) => reply.length + 2 * question.length + OVERHEAD,
  });
  /** The checksums of recent questions. */
  private readonly seen = new Uint32Array(MOST_SEEN);
  private readonly tail: Tail;
  /** The latest stretches of the log, of `position` in all. */
  private stretches: Interest[] = [];
  private position = 0;
  private readonly shareLook = sharing('finds', busy, () => this.look());

  constructor(db: Queryable) {
    this.tail = new Tail(db);
  }

  mayKeep(request: Buffer): boolean {
    return request.length <= LONGEST_QUESTION && request.includes(FIND);
  }

  async recall({ node, room }: Registry, question: string): Promise<{ call: string; reply: string } | undefined> {
    const kept = this.kept.get(question);
    if (!kept) return undefined;
    await this.shareLook(null);
    if (kept.revision !== node.revision || !this.holds(kept)) return undefined;
    return room.hold(kept.reply.length, () => ({ call: kept.call, reply: kept.reply.toString() }));
  }

  async keep(
    registry: Registry,
    question: string,
    call: string,
    work: (view: Registry) => Promise<string>,
  ): Promise<string> {
    if (!call.startsWith('find_') || !this.repeats(question)) return work(registry);
    const { position } = this;
    const { revision } = registry.node;
    let found: Found | undefined;
    // A slice of a string keeps all of it alive, so the filter is copied out of the request.
    const onFound = (told: Found): void => void (found = { ...told, filter: structuredClone(told.filter) });
    const reply = await work({ ...registry, onFound });
    if (reply.length < LARGEST_ENTRY) {
      this.kept.set(question, { call, reply: Buffer.from(reply), found, revision, position });
    }
    return reply;
  }

  /** A reply is kept from the second asking on, so that finds which come only once do not push out the others. */
  private repeats(question: string): boolean {
    const sum = crc32(question);
    const known = this.seen[sum % MOST_SEEN] === sum;
    this.seen[sum % MOST_SEEN] = sum;
    return known || this.kept.has(question);
  }

  private holds(kept: Kept): boolean {
    const { found } = kept;
    const behind = this.position - kept.position;
    if (behind === 0) return true;
    if (!found || behind > this.stretches.length) return false;
    if (this.stretches.slice(-behind).some((stretch) => stretch.mayChange(found))) return false;
    kept.position = this.position;
    return true;
  }

  private async look(): Promise<void> {
    const news = await this.tail.look();
    if (news === 'nothing') return;
    this.position++;
    this.stretches = news === 'anything' ? [] : [...this.stretches, new Interest(news)].slice(-MOST_STRETCHES);
  }
}
