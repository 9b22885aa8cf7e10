import { setTimeout as sleep } from 'node:timers/promises';
import { busy } from '../model/errors.js';

const FREE_FAILURES = 3;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 4000;
const LONGEST_WAIT_MS = 15_000;
const FORGET_MS = 15 * 60_000;
const MOST_TRACKED = 10_000;

interface Failures {
  count: number;
  last: number;
  /** When the next attempt may start. */
  nextTurn: number;
}

/** The pause before a login, after so many failures. */
export function delayAfter(failures: number): number {
  return failures < FREE_FAILURES ? 0 : Math.min(FIRST_DELAY_MS * 2 ** (failures - FREE_FAILURES), LONGEST_DELAY_MS);
}

/** Slows guessing. It counts by address and user together, so a stranger slows only their own attempts. */
export class LoginThrottle {
  private readonly failures = new Map<string, Failures>();

  /** Attempts take turns, so sending many at once gains nothing. */
  async waitForTurn(address: string, user: string): Promise<void> {
    const failures = this.recent(address, user);
    const delay = delayAfter(failures?.count ?? 0);
    if (!failures || delay === 0) return;
    const turn = Math.max(Date.now(), failures.nextTurn) + delay;
    if (turn - Date.now() > LONGEST_WAIT_MS) {
      throw busy('Too many logins from this address have failed. Try again shortly.');
    }
    failures.nextTurn = turn;
    await sleep(turn - Date.now());
  }

  /** Returns how many attempts in a row have now failed. */
  failed(address: string, user: string): number {
    const { count = 0, nextTurn = 0 } = this.recent(address, user) ?? {};
    this.forget(address, user);
    this.failures.set(idOf(address, user), { count: count + 1, last: Date.now(), nextTurn });
    const [oldest = ''] = this.failures.keys();
    if (this.failures.size > MOST_TRACKED) this.failures.delete(oldest);
    return count + 1;
  }

  forget(address: string, user: string): void {
    this.failures.delete(idOf(address, user));
  }

  private recent(address: string, user: string): Failures | undefined {
    const failures = this.failures.get(idOf(address, user));
    return failures && Date.now() - failures.last < FORGET_MS ? failures : undefined;
  }
}

/** A directory ignores case and spacing in a name, so those must not buy more attempts. */
function idOf(address: string, user: string): string {
  return `${address} ${user.slice(0, 255).normalize('NFKC').toLowerCase().replace(/\s/g, '')}`;
}
