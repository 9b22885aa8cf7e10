/** How a process is started. Each setting is a flag and a variable; docs/settings.md is made from this table. */
import { resolve } from 'node:path';
import envPaths from 'env-paths';
import { quote } from '../model/errors.js';
import { flag, matching, oneOf, wholeNumber, type ValueType } from '../model/value-types.js';
import { HTTPS_SCOPES, type HttpsScope } from '../context/gatekeeper.js';
import { StartError } from './start-error.js';

export interface Setting<T> {
  variable: string;
  effect: string;
  type: ValueType<T>;
  /** The default, as it would be typed. */
  initial?: string;
  /** Its value is never shown. */
  secret?: boolean;
}

type Preset<T> = Setting<T> & { initial: string };

const text = matching(/./, 'any text');
const path: ValueType<string> = { allowed: 'a path', parse: (given) => resolve(given) };
const port = wholeNumber(0, 65_535);
const postgresUrl = matching(/^(postgres(ql)?|socket):/i, 'a URL such as postgres://user:password@host/database');
const smtpUrl = matching(
  /^smtps?:\/\/([^\s/@]+@)?([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?\/?(\?\S*)?$/i,
  'an smtp:// or smtps:// URL',
);
const attribute = matching(/^[a-z][\w-]*$/i, 'the name of an LDAP attribute');

const scopes: ValueType<HttpsScope[]> = {
  allowed: `all, or some of ${HTTPS_SCOPES.join(', ')}, separated by commas`,
  parse(given) {
    const named =
      given === 'all' ? [...HTTPS_SCOPES] : given.split(',').map((name) => oneOf(...HTTPS_SCOPES).parse(name.trim()));
    return named.every((name) => name !== undefined) ? named : undefined;
  },
};

function setting<T>(variable: string, type: ValueType<T>, effect: string): Setting<T> {
  return { variable, type, effect };
}

function secret(variable: string, effect: string, type = text): Setting<string> {
  return { variable, type, effect, secret: true };
}

function preset<T>(variable: string, type: ValueType<T>, initial: string, effect: string): Preset<T> {
  return { variable, type, initial, effect };
}

// prettier-ignore
export const SETTINGS = {
  databaseUrl: secret('DATABASE_URL',
    'PostgreSQL 15 or later. Unset, an embedded PostgreSQL runs in the data folder.', postgresUrl),
  readDatabaseUrl: secret('UDDI_READ_DATABASE_URL',
    'A read replica that answers inquiry.', postgresUrl),
  dataDir: setting('UDDI_DATA_DIR', path,
    'Holds the embedded database, the certificate and the first passwords. By default a per-user folder.'),
  host: preset('UDDI_HOST', text, '127.0.0.1',
    'The address to listen on.'),
  httpPort: preset('UDDI_HTTP_PORT', port, '8080',
    'The HTTP port. 0 picks a free one.'),
  httpsPort: preset('UDDI_HTTPS_PORT', port, '8443',
    'The HTTPS port. 0 picks a free one.'),
  workers: preset('UDDI_WORKERS', wholeNumber(1, 64), '1',
    'How many processes answer requests. Each uses one core.'),
  tlsCert: setting('UDDI_TLS_CERT', path,
    'A PEM certificate chain. By default a self-signed one, made once and kept in the data folder.'),
  tlsKey: setting('UDDI_TLS_KEY', path,
    'Its PEM private key.'),
  allowOldTls: preset('UDDI_ALLOW_OLD_TLS', flag, 'false',
    'Admit TLS 1.0 and 1.1 with their weaker algorithms, for clients such as Java 6.'),
  adminPassword: secret('UDDI_ADMIN_PASSWORD',
    'The password of ias_admin, at the first start. By default a generated one.'),
  publisherPassword: secret('UDDI_PUBLISHER_PASSWORD',
    'The same for uddi_publisher and uddi_publisher1.'),
  replicatorPassword: secret('UDDI_REPLICATOR_PASSWORD',
    'The same for uddi_replicator. At every start, also the password that this node sends to its peers.'),
  allowPlainHttp: preset('UDDI_ALLOW_PLAIN_HTTP', flag, 'false',
    'Accept passwords and tokens over plain HTTP from other machines, not only from loopback.'),
  requireHttps: setting('UDDI_REQUIRE_HTTPS', scopes,
    'The endpoints that refuse plain HTTP, even from loopback.'),
  trustProxy: setting('UDDI_TRUST_PROXY', text,
    'The proxies whose X-Forwarded headers count: addresses, subnets or `loopback`, separated by commas.'),
  protectInquiry: preset('UDDI_PROTECT_INQUIRY', flag, 'false',
    'Inquiry, the JSON API and the console are only for the groups uddiguest, uddipublisher and uddiadmin.'),
  maxRows: preset('UDDI_MAX_ROWS', wholeNumber(1, 1_000_000), '1000',
    'The most rows that a find returns.'),
  maxRequestBytes: preset('UDDI_MAX_REQUEST_BYTES', wholeNumber(1024, 2 ** 28), String(10 * 2 ** 20),
    'The largest request, before and after decompression.'),
  maxReplyBytes: preset('UDDI_MAX_REPLY_BYTES', wholeNumber(65_536, 2 ** 28), String(16 * 2 ** 20),
    'The most data in one reply or page, and in all the large ones that are being sent at once.'),
  requestTimeoutSeconds: preset('UDDI_REQUEST_TIMEOUT_SECONDS', wholeNumber(1, 86_400), '60',
    'How long a client may take to send a request, or stall while reading a reply.'),
  tokenSeconds: preset('UDDI_TOKEN_SECONDS', wholeNumber(1, 31_536_000), '86400',
    'How long a token or a console login lasts.'),
  auditDays: preset('UDDI_AUDIT_DAYS', wholeNumber(0, 36_500), '365',
    'How long audit entries are kept. 0 keeps them for ever.'),
  historyDays: preset('UDDI_HISTORY_DAYS', wholeNumber(0, 36_500), '90',
    'How long changes and earlier versions are kept. 0 keeps them for ever.'),
  smtpUrl: secret('UDDI_SMTP_URL',
    'The mail relay for notifications by e-mail, as in `smtps://user:password@mail.example.org`.', smtpUrl),
  mailFrom: preset('UDDI_MAIL_FROM', text, 'uddi-registry@localhost',
    'The sender of those messages.'),
  logLevel: preset('UDDI_LOG_LEVEL', oneOf('debug', 'info', 'warn', 'error', 'silent'), 'info',
    '`debug` adds a line for every request.'),
  ldapUrl: setting('UDDI_LDAP_URL', matching(/^ldaps?:\/\/[^/\s]+\/?$/i, 'an ldap:// or ldaps:// URL'),
    'A directory that holds users beside the local ones.'),
  ldapStartTls: preset('UDDI_LDAP_START_TLS', flag, 'false',
    'Encrypt an ldap:// connection with StartTLS.'),
  ldapCa: setting('UDDI_LDAP_CA', path,
    "PEM certificates that the directory's must chain to. By default the usual public ones."),
  ldapBindDn: setting('UDDI_LDAP_BIND_DN', text,
    'Who searches the directory. Unset, searches are anonymous.'),
  ldapBindPassword: secret('UDDI_LDAP_BIND_PASSWORD',
    'Its password.'),
  ldapUserBase: setting('UDDI_LDAP_USER_BASE', text,
    'The subtree that holds the users.'),
  ldapUserAttribute: preset('UDDI_LDAP_USER_ATTRIBUTE', attribute, 'uid',
    'The attribute that holds the login name.'),
  ldapUserFilter: preset('UDDI_LDAP_USER_FILTER', matching(/^\(.+\)$/, 'an LDAP filter in brackets'), '(objectClass=*)',
    "A filter that a user's entry must match too."),
  ldapNameAttribute: preset('UDDI_LDAP_NAME_ATTRIBUTE', attribute, 'cn',
    'The attribute that holds the authorizedName.'),
  ldapGroupBase: setting('UDDI_LDAP_GROUP_BASE', text,
    'The subtree that holds the groups. By default `cn=uddi_groups` under the user base.'),
  replicationCa: setting('UDDI_REPLICATION_CA', path,
    "PEM certificates that peers' server and client certificates may chain to."),
  walletPassword: secret('UDDI_WALLET_PASSWORD',
    'Opens the wallet at every start, in place of `uddiadmin -setWalletPassword`.'),
  allowAnonymousPeers: preset('UDDI_ALLOW_ANONYMOUS_PEERS', flag, 'false',
    'Answer replication calls that carry neither a password nor a certificate.'),
};

export type SettingName = keyof typeof SETTINGS;

type ValueOf<S> = S extends Preset<infer T> ? T : S extends Setting<infer T> ? T | undefined : never;

const TYPED: { [N in SettingName]: Setting<NonNullable<ValueOf<(typeof SETTINGS)[N]>>> } = SETTINGS;

export const SETTING_NAMES: SettingName[] = Object.keys(SETTINGS).filter(
  (name): name is SettingName => name in SETTINGS,
);

export function flagOf(name: SettingName): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

type PresetName = { [N in SettingName]: (typeof SETTINGS)[N] extends { initial: string } ? N : never }[SettingName];
type Value<N extends SettingName> = NonNullable<ValueOf<(typeof SETTINGS)[N]>>;

/** A flag outranks its variable, and an empty value counts as none. */
export class Settings {
  constructor(
    private readonly flags: Partial<Record<SettingName, string>>,
    private readonly environment: NodeJS.ProcessEnv = {},
  ) {
    for (const name of SETTING_NAMES) this.find(name);
  }

  /** Undefined if it is not given and has no default. */
  find<N extends SettingName>(name: N): Value<N> | undefined {
    const { variable, initial, type, secret } = TYPED[name];
    const given = this.flags[name] || this.environment[variable] || initial;
    if (given === undefined) return undefined;
    const value = type.parse(given);
    if (value !== undefined) return value;
    throw new StartError(
      `Set ${variable} (${flagOf(name)}) to ${type.allowed}${secret ? '' : `, not ${quote(given)}`}.`,
    );
  }

  get<N extends PresetName>(name: N): Value<N> {
    const value = this.find(name);
    if (value === undefined) throw new Error(`The setting ${name} has no default.`);
    return value;
  }

  get dataDir(): string {
    return this.find('dataDir') ?? envPaths('uddi-registry', { suffix: '' }).data;
  }
}
