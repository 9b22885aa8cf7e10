/** How a command finds its registry and its credentials, and how it ends. */
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { ClientOptions, UddiClient } from '../../src/client/index.js';
import type { KeyDirectory } from '../../src/client/key-directory.js';
import { WsdlError } from '../../src/wsdl/definitions.js';
import { isRefusal, messageOf, UddiError } from '../../src/model/errors.js';
import { DataFolder } from '../../src/server/data-folder.js';
import { Settings } from '../../src/server/settings.js';
import { DEFAULT_TIMEOUT_MS, faultOfLogin, TransportError, useProxies, type Destination } from '../../src/soap/http.js';
import { describeFailure, EXIT, exitCodeOf, UsageError } from '../exit.js';
import { proxyFromVariables } from '../proxy.js';
import { printable } from '../terminal.js';

const DEFAULT_URL = 'http://127.0.0.1:8080';
const DEFAULT_USER = 'uddi_publisher';

export interface ConnectionFlags {
  url?: string;
  inquiryUrl?: string;
  publishingUrl?: string;
  user?: string;
  password?: string;
  basic?: boolean;
  cacert?: string;
  timeout?: string;
  dataDir?: string;
}

/** Adds the flags that `withClient` reads. */
export function withConnectionOptions(command: Command): Command {
  return command
    .optionsGroup('Connection:')
    .option('--url <url>', 'the registry (UDDI_URL, default the one in the data folder)')
    .option('--inquiry-url <url>', "another vendor's inquiry endpoint (UDDI_INQUIRY_URL)")
    .option('--publishing-url <url>', 'its publishing endpoint (UDDI_PUBLISHING_URL)')
    .option('--user <name>', `who logs in (UDDI_USER, default ${DEFAULT_USER})`)
    .option('--password <password>', 'other users of this machine can see a flag, so prefer UDDI_PASSWORD')
    .option('--basic', 'also send the user and password as HTTP Basic, with every request')
    .option('--cacert <file>', 'PEM certificates to trust (UDDI_CACERT)')
    .option('--timeout <seconds>', 'how long a request may take; 0 is no limit (default 30)')
    .option('--data-dir <folder>', 'the data folder of a registry on this machine (UDDI_DATA_DIR)')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT.usage));
}

function given(flag: string | undefined, variable: string): string | undefined {
  return flag || process.env[variable] || undefined;
}

function originOf(url: string | undefined): string | undefined {
  return url !== undefined && URL.canParse(url) ? new URL(url).origin.replace('//localhost', '//127.0.0.1') : undefined;
}

function certificatesOf(flags: ConnectionFlags): string | undefined {
  const file = given(flags.cacert, 'UDDI_CACERT');
  if (file === undefined) return undefined;
  try {
    const pem = readFileSync(file, 'utf8');
    if (!pem.includes('-----BEGIN ')) throw new Error('it is not in PEM form');
    return pem;
  } catch (error) {
    throw new UsageError(`The certificate file ${file} cannot be read: ${messageOf(error)}.`);
  }
}

function timeoutOf({ timeout }: ConnectionFlags): number | undefined {
  if (timeout === undefined) return undefined;
  if (/^\d{1,6}(\.\d+)?$/.test(timeout)) return Math.ceil(Number(timeout) * 1000);
  throw new UsageError(`--timeout takes a number of seconds, not ${timeout}.`);
}

async function promptedPassword(user: string): Promise<string> {
  const { askSecret } = await import('../admin/session.js');
  return askSecret(
    `Password of ${user}:`,
    `Set UDDI_PASSWORD to the password of ${user}, or name another with --user.`,
  );
}

/** Flags, then variables, then the local data folder, then a prompt. */
async function optionsOf(flags: ConnectionFlags, logIn: boolean): Promise<ClientOptions> {
  const folder = new DataFolder(new Settings({ dataDir: given(flags.dataDir, 'UDDI_DATA_DIR') }).dataDir);
  const localUrl = folder.peek('url')?.trim() || DEFAULT_URL;
  // A flag outranks every variable, so that --url never ends up at the endpoint that a variable names.
  const named =
    flags.url || flags.inquiryUrl || flags.publishingUrl
      ? { url: flags.url, inquiryUrl: flags.inquiryUrl, publishingUrl: flags.publishingUrl }
      : {
          url: given(undefined, 'UDDI_URL'),
          inquiryUrl: given(undefined, 'UDDI_INQUIRY_URL'),
          publishingUrl: given(undefined, 'UDDI_PUBLISHING_URL'),
        };
  const addresses = Object.values(named).filter((url) => url !== undefined);
  const [fault] = addresses.flatMap((url) => faultOfLogin(url) ?? []);
  if (fault) throw new UsageError(fault);
  const urls = addresses.length === 0 ? { url: localUrl } : named;

  // The local registry's passwords are never sent to any other.
  const localPassword = (user: string): string | undefined => {
    if (addresses.some((url) => originOf(url) !== originOf(localUrl))) return undefined;
    const preset = /^uddi_publisher1?$/.test(user) ? given(undefined, 'UDDI_PUBLISHER_PASSWORD') : undefined;
    return folder.firstPasswords().get(user) ?? preset;
  };
  const credentials = async (): Promise<{ user: string; password: string }> => {
    const user = given(flags.user, 'UDDI_USER') ?? DEFAULT_USER;
    const password = given(flags.password, 'UDDI_PASSWORD') ?? localPassword(user) ?? (await promptedPassword(user));
    return { user, password };
  };

  const ca = certificatesOf(flags) ?? (addresses.length === 0 ? folder.peek('certificate') : undefined);
  const options = { ...urls, ca, timeoutMs: timeoutOf(flags) };
  const login = logIn ? await credentials() : undefined;
  return { ...options, ...login, basic: flags.basic ? login : undefined };
}

/** The scheme, host and port of the registry, unless only another vendor's endpoints are named. */
export async function registryOrigin(flags: ConnectionFlags): Promise<string | undefined> {
  const { url } = await optionsOf(flags, false);
  return url !== undefined && URL.canParse(url) ? new URL(url).origin : undefined;
}

async function connect(flags: ConnectionFlags, logIn: boolean): Promise<[UddiClient, KeyDirectory, ClientOptions]> {
  const all = await optionsOf(flags, logIn);
  const { UddiClient } = await import('../../src/client/index.js');
  const { KeyDirectory } = await import('../../src/client/key-directory.js');
  try {
    return [new UddiClient(all), KeyDirectory.at(all), all];
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

const HINTS: Partial<Record<TransportError['reason'], string>> = {
  certificate: ' Give its certificate with --cacert.',
  connection: ' Check that the registry is running, or name another with --url.',
};

function report(error: unknown): void {
  if (error instanceof WsdlError) {
    console.error(printable(error.message));
    // A host that answers "not found" was reached.
    const unreachable = error.cause instanceof TransportError && error.cause.reason !== 'status';
    process.exitCode = unreachable ? EXIT.noConnection : EXIT.refused;
  } else {
    console.error(describeFailure(error) + (error instanceof TransportError ? (HINTS[error.reason] ?? '') : ''));
    process.exitCode = exitCodeOf(error);
  }
}

/**
 * Runs a command's work with a client. A failure is one line on standard error and an exit code. Work that only
 * reads starts without credentials, and is run again with them if the registry protects inquiry.
 */
export async function withClient(
  flags: ConnectionFlags,
  purpose: 'inquiry' | 'publishing',
  work: (uddi: UddiClient, keys: KeyDirectory, options: ClientOptions) => Promise<void>,
): Promise<void> {
  useProxies(proxyFromVariables);
  const attempt = async (logIn: boolean): Promise<void> => {
    const [uddi, keys, options] = await connect(flags, logIn);
    try {
      await work(uddi, keys, options);
    } catch (error) {
      if (logIn || !(error instanceof UddiError) || error.code !== 'E_authTokenRequired') throw error;
      await attempt(true);
    } finally {
      // A token that cannot be discarded expires by itself.
      await uddi.discardAuthToken().catch(() => undefined);
    }
  };
  await attempt(purpose === 'publishing' || flags.basic === true).catch(report);
}

/** The same, for work with this registry's JSON API. `connection` is called once the arguments are checked. */
export async function withJsonApi(
  flags: ConnectionFlags,
  work: (connection: () => Promise<Destination>) => Promise<void>,
  purpose: 'inquiry' | 'publishing' = 'publishing',
): Promise<void> {
  useProxies(proxyFromVariables);
  const apiOf = async (logIn: boolean): Promise<Destination> => {
    const { url, user = '', password = '', ca, timeoutMs = DEFAULT_TIMEOUT_MS } = await optionsOf(flags, logIn);
    if (url === undefined) {
      throw new UsageError("This command is no part of UDDI, so it needs this registry's own --url.");
    }
    if (!/^https?:/i.test(url) || !URL.canParse(url)) throw new UsageError('--url takes an http or https URL.');
    const api = new URL(url);
    api.pathname = `${api.pathname.replace(/(\/uddi(\/.*)?|\/+)$/, '')}/api/v1`;
    return {
      url: api.href,
      basic: logIn ? { user, password } : undefined,
      tls: ca === undefined ? undefined : { ca },
      timeoutMs,
    };
  };
  const attempt = (logIn: boolean): Promise<void> =>
    work(() => apiOf(logIn)).catch((error: unknown) => {
      if (logIn || !isRefusal(error, 'E_authTokenRequired')) throw error;
      return attempt(true);
    });
  await attempt(purpose === 'publishing' || flags.basic === true).catch(report);
}
