/** Turns a password or a token into an account. */
import { createHash, randomBytes } from 'node:crypto';
import type { Account } from '../model/accounts.js';
import { sharing } from '../support/batches.js';
import type { Caller } from '../model/caller.js';
import { busy, UddiError } from '../model/errors.js';
import { readAccount, type StoredAccount } from '../store/accounts/accounts.js';
import { insertAuditEntries } from '../store/accounts/audit.js';
import type { Database } from '../store/database/database.js';
import { readUntiedNames } from '../store/accounts/directory-accounts.js';
import { deleteToken, insertToken, readTokens } from '../store/accounts/tokens.js';
import { isXmlText } from '../wire/well-formed.js';
import { accountOfEntry } from './directory-account.js';
import type { Directory } from './directory.js';
import { verifyPassword } from './passwords.js';
import { LoginThrottle } from './throttle.js';

function hashOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

function requireConfidential(caller: Caller): void {
  if (caller.confidential) return;
  const reason =
    'Passwords and tokens are not accepted over plain HTTP from another machine. Use HTTPS, or set UDDI_ALLOW_PLAIN_HTTP.';
  throw new UddiError('E_userMismatch', reason);
}

function unknownUser(): UddiError {
  return new UddiError('E_unknownUser', 'The user name or the password is wrong.');
}

function invalidToken(): UddiError {
  return new UddiError('E_authTokenRequired', 'The authInfo is not a valid token. Call get_authToken for one.');
}

export class Identity {
  private readonly throttle = new LoginThrottle();
  private readonly loginsInProgress = new Map<string, Promise<StoredAccount>>();
  /** Each call gets a read that began after it came, so a discarded token never holds. */
  private readonly readTokens = sharing('calls', busy, (hashes: Buffer[]) => readTokens(this.db, hashes));

  constructor(
    private readonly db: Database,
    private readonly tokenSeconds: number,
    private readonly directory?: Directory,
  ) {}

  /** A failure is audited, and slows the next attempt. */
  async logIn(name: string, password: string, caller: Caller): Promise<StoredAccount> {
    requireConfidential(caller);
    // A client's parallel calls carry the same password, and are one attempt.
    const id = JSON.stringify([caller.address, name, password]);
    const login =
      this.loginsInProgress.get(id) ??
      this.attemptLogin(name, password, caller).finally(() => this.loginsInProgress.delete(id));
    this.loginsInProgress.set(id, login);
    return login;
  }

  async issueToken(account: StoredAccount): Promise<string> {
    const token = randomBytes(32).toString('hex');
    if (await insertToken(this.db, hashOf(token), account, this.tokenSeconds)) return token;
    throw unknownUser();
  }

  async accountOf(token: string, caller: Caller): Promise<Account> {
    requireConfidential(caller);
    const hash = hashOf(token);
    const found = (await this.readTokens(hash)).get(hash.toString('hex'));
    if (!found) throw invalidToken();
    const { expired, ...account } = found;
    if (expired) throw new UddiError('E_authTokenExpired', 'The token has expired. Call get_authToken for a new one.');
    return account;
  }

  /** An expired token can be discarded too. */
  async discardToken(token: string, caller: Caller): Promise<void> {
    requireConfidential(caller);
    if (!(await deleteToken(this.db, hashOf(token)))) throw invalidToken();
  }

  private async attemptLogin(name: string, password: string, caller: Caller): Promise<StoredAccount> {
    const { address, requestId } = caller;
    const { found, failuresInARow } = await this.throttle.attempt(address, name, async () =>
      isXmlText(name) ? this.verify(name, password, caller) : undefined,
    );
    if (found) return found;
    await insertAuditEntries(this.db, [
      {
        user: name,
        address,
        requestId,
        action: 'login',
        keys: [],
        outcome: 'E_unknownUser',
        detail: `Failure ${failuresInARow} in a row from this address.`,
      },
    ]);
    throw unknownUser();
  }

  /** A local account hides a directory user of the same name, so an administrator can log in while LDAP is down. */
  private async verify(name: string, password: string, caller: Caller): Promise<StoredAccount | undefined> {
    const local = await readAccount(this.db, name);
    if (local?.passwordHash || !this.directory) {
      return (await verifyPassword(password, local?.passwordHash ?? undefined)) ? local : undefined;
    }
    const untiedNames = await readUntiedNames(this.db);
    const user = await this.directory.authenticate(name, password, untiedNames);
    if (!user || (await readAccount(this.db, user.login))?.passwordHash) return undefined;
    // Recorded here, so that tokens and entities have an account to belong to.
    return accountOfEntry(this.db, user, untiedNames, caller);
  }
}
