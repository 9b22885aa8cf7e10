/** Users in an LDAP directory: search for the entry, bind as it, and read its groups. */
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Client, EqualityFilter, Filter, InvalidCredentialsError, OrFilter, type Entry } from 'ldapts';
import type { Account } from '../model/accounts.js';
import { busy } from '../model/errors.js';
import { Gate } from '../model/gate.js';

export interface DirectoryOptions {
  url: string;
  startTls: boolean;
  /** PEM certificates to trust, in place of the system's. */
  ca?: Buffer;
  /** Who searches. Without it, searches are anonymous. */
  bindDn?: string;
  bindPassword?: string;
  userBase: string;
  /** The attribute that holds the login name. */
  userAttribute: string;
  /** A filter that a user's entry must match as well. */
  userFilter: string;
  /** The attribute that holds the authorizedName. */
  nameAttribute: string;
  groupBase: string;
}

const TIMEOUT_MS = 5000;

function valuesOf(entry: Entry, attribute: string): string[] {
  const name = Object.keys(entry).find((key) => key.toLowerCase() === attribute.toLowerCase());
  return [entry[name ?? ''] ?? []].flat().map(String);
}

/** ldapts sets no time limit on the handshake of StartTLS. */
function inTime(handshake: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('The TLS handshake timed out.')), TIMEOUT_MS);
    handshake.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

export class Directory {
  private readonly logins = new Gate('directory logins', 8, 100);

  constructor(private readonly options: DirectoryOptions) {}

  /** Undefined for an unknown user or a wrong password. Any other failure is E_busy. */
  async authenticate(name: string, password: string): Promise<Account | undefined> {
    // To a directory, a bind with no password is an anonymous one, and succeeds.
    if (name === '' || password === '') return undefined;
    return this.logins.run(async () => {
      const { url, ca, startTls } = this.options;
      const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
      const tls: ConnectionOptions = { ca, host, servername: isIP(host) ? undefined : host, rejectUnauthorized: true };
      const secure = /^ldaps:/i.test(url);
      const client = new Client({
        url,
        timeout: TIMEOUT_MS,
        connectTimeout: TIMEOUT_MS,
        tlsOptions: secure ? tls : undefined,
      });
      try {
        if (startTls && !secure) await inTime(client.startTLS(tls));
        return await this.searchThenBind(client, name, password);
      } catch (cause) {
        throw busy('The LDAP directory is not available, so the password could not be checked. Try again later.', {
          cause,
        });
      } finally {
        await client.unbind().catch(() => undefined);
      }
    });
  }

  private async searchThenBind(client: Client, login: string, password: string): Promise<Account | undefined> {
    const { bindDn, bindPassword, userBase, userAttribute, userFilter, nameAttribute } = this.options;
    if (bindDn !== undefined) await client.bind(bindDn, bindPassword);
    const { searchEntries } = await client.search(userBase, {
      filter: `(&${userFilter}(${userAttribute}=${Filter.escape(login)}))`,
      attributes: [userAttribute, nameAttribute],
      sizeLimit: 2,
    });
    const [entry, namesake] = searchEntries;
    if (!entry || namesake) return undefined;
    // The directory's spelling, so that "Alice" and "alice" are one publisher.
    const [name = login] = valuesOf(entry, userAttribute).sort();
    const groups = await this.groupsOf(client, entry.dn, name);
    try {
      await client.bind(entry.dn, password);
    } catch (error) {
      if (error instanceof InvalidCredentialsError) return undefined;
      throw error;
    }
    return { name, authorizedName: valuesOf(entry, nameAttribute)[0] ?? name, groups };
  }

  private async groupsOf(client: Client, dn: string, name: string): Promise<string[]> {
    const filters = Object.entries({ member: dn, uniqueMember: dn, memberUid: name }).map(
      ([attribute, value]) => new EqualityFilter({ attribute, value }),
    );
    const { searchEntries } = await client.search(this.options.groupBase, {
      filter: new OrFilter({ filters }),
      attributes: ['cn'],
    });
    return searchEntries.flatMap((group) => valuesOf(group, 'cn')).sort();
  }
}
