import { setTimeout as sleep } from 'node:timers/promises';
import { busy } from '../model/errors.js';
import { Gate } from '../support/gate.js';

const FREE_FAILURES = 3;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 4000;
const LONGEST_WAIT_MS = 15_000;
const FORGET_MS = 15 * 60_000;
const MOST_TRACKED = 10_000;
const CHECKS_PER_ADDRESS = 4;
const WAITING_PER_ADDRESS = 64;

interface Failures {
  count: number;
  /** Attempts that are not decided yet. They count as failures, so that sending many at once gains nothing. */
  pending: number;
  last: number;
  /** When the latest attempt may start. */
  turn: number;
}

/** The pause before a login, after so many failures. */
function delayAfter(failures: number): number {
  return failures < FREE_FAILURES ? 0 : Math.min(FIRST_DELAY_MS * 2 ** (failures - FREE_FAILURES), LONGEST_DELAY_MS);
}

/** An IPv6 host picks its own address within a /64, and a proxy's unbracketed port looks like the last group. */
function networkOf(address: string): string {
  if (!address.includes(':')) return address;
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}

/** A directory ignores case and spacing in a name, so those must not buy more attempts. */
function idOf(address: string, user: string): string {
  return `${address} ${user.replace(/\s/g, '').slice(0, 255).normalize('NFKC').toLowerCase()}`;
}

/** Slows guessing. It counts by address and user together, so a stranger slows only their own attempts. */
export class LoginThrottle {
  private readonly failures = new Map<string, Failures>();
  private readonly addresses = new Map<string, { gate: Gate; attempts: number }>();

  /** Runs `check` when its turn comes. It gives undefined for a wrong password; if it throws, nothing is counted. */
  async attempt<T>(
    address: string,
    user: string,
    check: () => Promise<T | undefined>,
  ): Promise<{ found: T | undefined; failuresInARow: number }> {
    const network = networkOf(address);
    const id = idOf(network, user);
    const failures = this.failuresOf(id);
    const delay = delayAfter(failures.count + failures.pending);
    const wait = delay && Math.max(0, failures.turn - Date.now()) + delay;
    if (wait > LONGEST_WAIT_MS) throw busy('Too many logins from this address have failed. Try again shortly.');
    failures.turn = Date.now() + wait;
    failures.pending++;
    try {
      if (wait > 0) await sleep(wait);
      const found = await this.withinShareOf(network, check);
      failures.count = found === undefined ? failures.count + 1 : 0;
      return { found, failuresInARow: failures.count };
    } finally {
      // Only failures are kept, so attempts that were turned away cannot push them out.
      if (--failures.pending + failures.count === 0) this.failures.delete(id);
      const [oldest = ''] = this.failures.keys();
      if (failures.count > 0 && this.failures.size > MOST_TRACKED) this.failures.delete(oldest);
    }
  }

  /** One address cannot fill the queue that everyone's passwords wait in, whatever names it tries. */
  private async withinShareOf<T>(address: string, check: () => Promise<T>): Promise<T> {
    const share = this.addresses.get(address) ?? {
      gate: new Gate('logins from this address', CHECKS_PER_ADDRESS, WAITING_PER_ADDRESS, busy),
      attempts: 0,
    };
    this.addresses.set(address, share);
    share.attempts++;
    try {
      return await share.gate.run(check);
    } finally {
      if (--share.attempts === 0) this.addresses.delete(address);
    }
  }

  /** The map is kept in order of use, so that the longest unused record is the one to go. */
  private failuresOf(id: string): Failures {
    const known = this.failures.get(id);
    const failures = known && Date.now() - known.last < FORGET_MS ? known : { count: 0, pending: 0, last: 0, turn: 0 };
    failures.last = Date.now();
    this.failures.delete(id);
    this.failures.set(id, failures);
    return failures;
  }
}
