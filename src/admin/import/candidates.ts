import { UddiError } from '../../model/errors.js';
import type { ImportFailure, ImportKind } from '../../wire/admin/import.js';
import type { XmlElement } from '../../wire/xml.js';
import { describe } from './document.js';

interface Candidate<T> {
  position: number;
  subject: string;
  value: T;
}

const MOST_LISTED = 20;

/** The members of a file that have passed every check so far, and why the others have not. */
export class Candidates<T> {
  private left: Candidate<T>[] = [];
  private firstError: UddiError | undefined;
  readonly failures: ImportFailure[] = [];

  constructor(members: XmlElement[], kind: ImportKind, read: (xml: XmlElement) => T) {
    for (const [index, xml] of members.entries()) {
      const place = { position: index + 1, subject: describe(xml, kind) };
      try {
        this.left.push({ ...place, value: read(xml) });
      } catch (error) {
        this.refuse(place, error);
      }
    }
  }

  get values(): T[] {
    return this.left.map(({ value }) => value);
  }

  /** Removes some without counting them as failures, and returns how many. */
  skip(unwanted: (value: T) => boolean): number {
    const before = this.left.length;
    this.left = this.left.filter(({ value }) => !unwanted(value));
    return before - this.left.length;
  }

  checkEach(check: (value: T) => void): void {
    this.left = this.left.filter((candidate) => {
      try {
        check(candidate.value);
        return true;
      } catch (error) {
        this.refuse(candidate, error);
        return false;
      }
    });
  }

  /**
   * For a check that is costly, and that lets members refer to each other. It halves a group that fails, and starts
   * again after a failure, since what referred to the failed member now fails too.
   */
  async checkTogether(check: (some: T[], all: T[]) => Promise<unknown>): Promise<void> {
    const sift = async (some: Candidate<T>[], all: T[]): Promise<Candidate<T>[]> => {
      try {
        await check(
          some.map(({ value }) => value),
          all,
        );
        return some;
      } catch (error) {
        const [first, second] = some;
        if (!first || !(error instanceof UddiError) || error.code === 'E_busy') throw error;
        if (!second) {
          this.refuse(first, error);
          return [];
        }
        const half = some.length >> 1;
        return [...(await sift(some.slice(0, half), all)), ...(await sift(some.slice(half), all))];
      }
    };
    for (let before = -1; this.left.length !== before;) {
      before = this.left.length;
      this.left = await sift(this.left, this.values);
    }
  }

  /** For an import that is all or nothing. */
  requireNoFailure(): void {
    if (!this.firstError) return;
    const listed = this.failures.slice(0, MOST_LISTED).map(({ subject, reason }) => `The ${subject}: ${reason}`);
    const more = this.failures.length > MOST_LISTED ? [`And ${this.failures.length - MOST_LISTED} more.`] : [];
    throw new UddiError(this.firstError.code, ['Nothing was imported.', ...listed, ...more].join(' '));
  }

  private refuse({ position, subject }: Omit<Candidate<T>, 'value'>, error: unknown): void {
    if (!(error instanceof UddiError)) throw error;
    this.firstError ??= error;
    this.failures.push({ position, subject, code: error.code, reason: error.message });
  }
}
