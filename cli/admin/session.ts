/** Which registry uddiadmin speaks to, and as whom: from the command line, the environment, the data folder or a prompt. */
import { readFileSync } from 'node:fs';
import { messageOf, quote } from '../../src/model/errors.js';
import { DataFolder } from '../../src/server/data-folder.js';
import { Settings } from '../../src/server/settings.js';
import { displayUrl, faultOfLogin, type Destination } from '../../src/soap/http.js';
import { call } from '../../src/soap/outgoing.js';
import type { Operation } from '../../src/wire/operations.js';
import { UsageError } from '../exit.js';
import type { CommandLine } from './command-line.js';

const ADMINISTRATOR = 'ias_admin';

export async function askSecret(prompt: string, whenNoTerminal: string): Promise<string> {
  if (!process.stdin.isTTY) throw new UsageError(whenNoTerminal);
  const { read } = await import('read');
  const secret = await read({ prompt, silent: true, output: process.stderr, terminal: true });
  process.stderr.write('\n');
  return secret;
}

function readCertificates(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new UsageError(`The certificate file ${path} cannot be read (${messageOf(error)}).`);
  }
}

export class Session {
  private destinationPromise: Promise<Destination> | undefined;

  constructor(
    private readonly line: CommandLine,
    private readonly environment: NodeJS.ProcessEnv,
  ) {}

  /** The admin endpoint, with credentials and trust. Worked out at first use, since some options need none. */
  destination(): Promise<Destination> {
    return (this.destinationPromise ??= this.locate());
  }

  async call<Request, Reply>(operation: Operation<Request, Reply>, request: Request): Promise<Reply> {
    return call(await this.destination(), operation, request);
  }

  private async locate(): Promise<Destination> {
    const { line, environment } = this;
    const { UDDI_ADMIN_URL, UDDI_URL, UDDI_ADMIN_USER, UDDI_ADMIN_PASSWORD, UDDI_CACERT, UDDI_DATA_DIR } = environment;
    const folder = new DataFolder(new Settings({ dataDir: line.general.get('-dataDir') }, { UDDI_DATA_DIR }).dataDir);
    const localUrl = folder.peek('url');
    const [given = UDDI_ADMIN_URL || UDDI_URL || localUrl, user = UDDI_ADMIN_USER || ADMINISTRATOR, typed] = line.login;
    if (given === undefined) {
      throw new UsageError(`Give the registry's URL, or set UDDI_ADMIN_URL: none has run from ${folder.path}.`);
    }
    const fault = faultOfLogin(given);
    if (fault) throw new UsageError(fault);
    if (!/^https?:\/\//i.test(given) || !URL.canParse(given)) {
      throw new UsageError(`${quote(displayUrl(given))} is not a URL such as http://127.0.0.1:8080/uddi/admin.`);
    }
    const url = new URL(given);
    if (/^\/(uddi\/?)?$/.test(url.pathname)) url.pathname = '/uddi/admin';

    // What the data folder holds is for the registry that runs from it, and is sent to no other.
    const local = url.origin.replace('//localhost', '//127.0.0.1') === localUrl?.replace('//localhost', '//127.0.0.1');
    const password =
      typed ??
      (UDDI_ADMIN_PASSWORD || undefined) ??
      (local ? folder.firstPasswords().get(user) : undefined) ??
      (await askSecret(`Password of ${user}:`, `Give the password of ${user}, or set UDDI_ADMIN_PASSWORD.`));
    const cacert = line.general.get('-cacert') ?? UDDI_CACERT;
    const ca = cacert ? readCertificates(cacert) : local ? folder.peek('certificate') : undefined;
    return { url: url.href, basic: { user, password }, tls: { ca }, timeoutMs: 0 };
  }
}
