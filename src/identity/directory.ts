/** Users in an LDAP directory: search for the entry, bind as it, and read its groups. */
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Client, EqualityFilter, Filter, OrFilter, ResultCodeError, type Entry } from 'ldapts';
import { busy, UddiError } from '../model/errors.js';
import { Gate } from '../support/gate.js';
import { cut } from '../model/text.js';
import type { EntryIdentity } from '../store/accounts/directory-accounts.js';
import { isXmlText } from '../wire/well-formed.js';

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

export interface DirectoryUser extends EntryIdentity {
  /** The name that was typed, as the directory spells it. */
  login: string;
  /** The login names that find this entry alone, with `login` first. */
  ownNames: string[];
  /** Those that find others too, such as a team's mail address. */
  sharedNames: string[];
  authorizedName: string;
  groups: string[];
}

const TIMEOUT_MS = 5000;
/** Each takes a search. */
const MOST_NAMES = 64;
/** Where directories keep an entry's lasting identifier. */
const TEXT_IDS = ['entryUUID', 'nsUniqueId', 'orclGUID', 'ibm-entryUUID'];
const BINARY_IDS = ['objectGUID', 'GUID'];
/** A wrong password is 49. The others are how directories refuse an account that is locked, disabled or expired. */
const REFUSED_BINDS = [19, 48, 49, 50, 53];

/** As directories usually compare names. */
function fold(name: string): string {
  return name.normalize('NFKC').toLowerCase().trim().replace(/\s+/g, ' ');
}

function rawValuesOf(entry: Entry, attribute: string): (string | Buffer)[] {
  const name = Object.keys(entry).find((key) => key.toLowerCase() === attribute.toLowerCase());
  return [entry[name ?? ''] ?? []].flat();
}

function valuesOf(entry: Entry, attribute: string): string[] {
  return rawValuesOf(entry, attribute).map(String);
}

function identityOf(entry: Entry): EntryIdentity {
  const [id] = [...TEXT_IDS, ...BINARY_IDS].flatMap((attribute) => rawValuesOf(entry, attribute));
  return { id: (Buffer.isBuffer(id) ? id.toString('hex') : id?.toLowerCase()) ?? null, dn: entry.dn.toLowerCase() };
}

/** ldapts sets no time limit on the handshake of StartTLS. */
function inTime(handshake: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error('The TLS handshake timed out.')), TIMEOUT_MS);
    handshake.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

export class Directory {
  private readonly logins = new Gate('directory logins', 8, 100, busy);

  constructor(private readonly options: DirectoryOptions) {}

  /**
   * Undefined for an unknown user, a wrong password or a locked account. Any other failure is E_busy. Those of the
   * `earlierNames` that are other spellings of the name count among the user's.
   */
  async authenticate(name: string, password: string, earlierNames: string[]): Promise<DirectoryUser | undefined> {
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
        return await this.searchThenBind(client, name, password, earlierNames);
      } catch (cause) {
        if (cause instanceof UddiError) throw cause;
        throw busy('The LDAP directory is not available, so the password could not be checked. Try again later.', {
          cause,
        });
      } finally {
        await client.unbind().catch(() => undefined);
      }
    });
  }

  private async searchThenBind(
    client: Client,
    typed: string,
    password: string,
    earlierNames: string[],
  ): Promise<DirectoryUser | undefined> {
    const { bindDn, bindPassword, userAttribute, nameAttribute } = this.options;
    if (bindDn !== undefined) await client.bind(bindDn, bindPassword);
    const [entry, namesake] = await this.entriesNamed(client, typed, [
      userAttribute,
      nameAttribute,
      ...TEXT_IDS,
      ...BINARY_IDS,
    ]);
    if (!entry || namesake) return undefined;
    const names = await this.namesOf(client, entry, typed, earlierNames);
    // A refusal is kept back until the password is proved, or it would tell anyone that the user exists.
    const groups = await this.groupsOf(client, entry.dn, names.ownNames).catch((error: unknown) => {
      if (error instanceof ResultCodeError) return error;
      throw error;
    });
    try {
      await client.bind(entry.dn, password);
    } catch (error) {
      if (error instanceof ResultCodeError && REFUSED_BINDS.includes(error.code)) return undefined;
      throw error;
    }
    if (groups instanceof Error) {
      throw busy(
        'The LDAP directory refused the search for groups. An administrator should check UDDI_LDAP_GROUP_BASE.',
        { cause: groups },
      );
    }
    const authorizedName = cut(valuesOf(entry, nameAttribute)[0] ?? names.login, 255);
    return { ...identityOf(entry), ...names, authorizedName, groups };
  }

  /** Two at most. */
  private async entriesNamed(client: Client, name: string, attributes: string[]): Promise<Entry[]> {
    const { userBase, userAttribute, userFilter } = this.options;
    const { searchEntries } = await client.search(userBase, {
      filter: `(&${userFilter}(${userAttribute}=${Filter.escape(name)}))`,
      attributes,
      explicitBufferAttributes: BINARY_IDS,
      sizeLimit: 2,
    });
    return searchEntries;
  }

  /** The directory is asked whose each name is, since it may let the attribute be searched and not read. */
  private async namesOf(
    client: Client,
    entry: Entry,
    typed: string,
    earlierNames: string[],
  ): Promise<Pick<DirectoryUser, 'login' | 'ownNames' | 'sharedNames'>> {
    const values = valuesOf(entry, this.options.userAttribute).filter(isXmlText).sort();
    const folded = fold(typed);
    const isTyped = (name: string): boolean => fold(name) === folded;
    const spellings = values.includes(typed)
      ? [typed]
      : [...values.filter(isTyped), ...(values.length > 0 ? values : [folded, typed])];
    const [own, sharedNames]: [string[], string[]] = [[], []];
    for (const name of [...new Set([...spellings, ...earlierNames.filter(isTyped), ...values])].slice(0, MOST_NAMES)) {
      const found = name === typed ? [entry] : await this.entriesNamed(client, name, ['1.1']);
      if (found.length > 1) sharedNames.push(name);
      else if (found[0]?.dn === entry.dn) own.push(name);
    }
    const [login = typed, ...aliases] = own;
    return { login, ownNames: [login, ...aliases], sharedNames };
  }

  private async groupsOf(client: Client, dn: string, names: string[]): Promise<string[]> {
    const filters = [
      ...['member', 'uniqueMember'].map((attribute) => new EqualityFilter({ attribute, value: dn })),
      ...names.map((value) => new EqualityFilter({ attribute: 'memberUid', value })),
    ];
    const { searchEntries } = await client.search(this.options.groupBase, {
      filter: new OrFilter({ filters }),
      attributes: ['cn'],
    });
    return searchEntries.flatMap((group) => valuesOf(group, 'cn')).sort();
  }
}
