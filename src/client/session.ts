/** Sends calls to one registry, and keeps the login. */
import { isRefusal, UddiError, type ErrorCode } from '../model/errors.js';
import type { AuthInfo, Keys, Truncatable } from '../model/messages.js';
import type { QuotaReport } from '../model/quota-report.js';
import { DEFAULT_TIMEOUT_MS, type Destination } from '../soap/http.js';
import { call } from '../soap/outgoing.js';
import type { Operation } from '../wire/operations.js';
import type { ReadRules } from '../wire/scalars.js';
import { isLoopbackUrl, type Keeper } from '../wsdl/contract/keeper.js';
import type { Dialect, Endpoint, Urls } from './dialects.js';
import { askKeeper, sendContract } from './keeper.js';
import { askQuota } from './quota.js';

export interface ClientOptions {
  /** The registry's address, such as `https://registry.example:8443`. Its endpoints are under /uddi. */
  url?: string;
  /** For a registry whose endpoints are elsewhere. These outrank `url`. */
  inquiryUrl?: string;
  publishingUrl?: string;
  /** The publisher, who is logged in at the first publishing call. */
  user?: string;
  password?: string;
  /** A token obtained elsewhere, used until it expires. */
  authInfo?: string;
  /** HTTP Basic credentials, sent with every request. */
  basic?: { user: string; password: string };
  /** PEM certificates to trust, in place of the usual public ones. */
  ca?: string | Buffer | (string | Buffer)[];
  /** For each request. 30 seconds unless given; 0 is no limit. */
  timeoutMs?: number;
  /** Aborts every request of this client. */
  signal?: AbortSignal;
  /** Hears of each thing that was mended or left out, in a reply that breaks the schema. */
  onRepair?: (repair: { problem: string; detail: string; line: number }) => void;
}

/** Keys are kept as the registry spelled them, since another vendor's may not know any other spelling. */
const AS_SPELLED: ReadRules = { strict: false, keepWhole: 'all', emptyChoice: true, readKey: (_kind, text) => text };

/** Some registries forget an expired token, and then call it unknown. */
const STALE_TOKEN: ErrorCode[] = ['E_authTokenExpired', 'E_authTokenRequired'];

export class Session {
  // These hold secrets, and # keeps them out of whatever prints a client.
  readonly #options: ClientOptions;
  readonly #urls: Urls;
  #token: Promise<string> | undefined;
  #inquiryIsProtected = false;

  constructor(
    options: ClientOptions,
    private readonly dialect: Dialect,
  ) {
    this.#options = options;
    this.#urls = dialect.urlsOf(options);
    if (!this.#urls.inquiry && !this.#urls.publishing) throw new TypeError("The client needs the registry's url.");
    if (options.authInfo !== undefined) this.#token = Promise.resolve(options.authInfo);
  }

  /** What may be reused for a request to some other host: no credentials. */
  get anonymous(): Pick<ClientOptions, 'ca' | 'timeoutMs' | 'signal'> {
    const { ca, timeoutMs, signal } = this.#options;
    return { ca, timeoutMs, signal };
  }

  send<Request, Reply>(
    endpoint: Endpoint,
    operation: Operation<Request, Reply>,
    request: Request,
    basic = this.#options.basic,
  ): Promise<Reply> {
    const url = this.#urls[endpoint]?.href;
    if (url === undefined) {
      const option = endpoint === 'inquiry' ? endpoint : 'publishing';
      return Promise.reject(new TypeError(`${operation.request.name} needs the ${option}Url.`));
    }
    const { onRepair = () => undefined } = this.#options;
    return call(this.destination(url, basic), operation, request, { rules: AS_SPELLED, onRepair });
  }

  async quota(): Promise<QuotaReport | undefined> {
    const url = this.#urls.publishing?.href;
    return url === undefined ? undefined : askQuota(this.destination(url, this.#options.basic), await this.token());
  }

  /** Undefined if the registry keeps no WSDL, as another vendor's does not. */
  async keeper(): Promise<Keeper | undefined> {
    const url = this.#urls.publishing?.href;
    if (url === undefined) return undefined;
    const to = this.destination(url, this.#options.basic);
    const facts = await askKeeper(to);
    if (!facts) return undefined;
    const isMisnamed = isLoopbackUrl(facts.baseUrl) && !isLoopbackUrl(url);
    return { ...facts, isMisnamed, store: (request) => this.withToken((token) => sendContract(to, token, request)) };
  }

  /** A registry that protects inquiry gets the publisher's password or token, but only at the origin that it was meant for. */
  async inquire<Request, Reply>(operation: Operation<Request, Reply>, request: Request): Promise<Reply> {
    const { user, password = '', basic, authInfo } = this.#options;
    const { inquiry, publishing: meantFor = inquiry } = this.#urls;
    const { tokenInInquiry } = this.dialect;
    const canProve = user !== undefined || (tokenInInquiry && authInfo !== undefined);
    if (!canProve || (basic && !tokenInInquiry) || inquiry?.origin !== meantFor?.origin) {
      return this.send('inquiry', operation, request);
    }
    try {
      if (!this.#inquiryIsProtected) return await this.send('inquiry', operation, request);
    } catch (error) {
      if (!isRefusal(error, 'E_authTokenRequired')) throw error;
      this.#inquiryIsProtected = true;
    }
    if (!tokenInInquiry) return this.send('inquiry', operation, request, { user: user ?? '', password });
    return this.withToken((token) => this.send('inquiry', operation, { ...request, authInfo: token }));
  }

  /** A registry may truncate a reply, so the rest is asked for until every key is answered. */
  async details<Detail extends Truncatable, Entity>(
    operation: Operation<Keys, Detail>,
    keys: string[],
    entitiesIn: (reply: Detail) => Entity[],
  ): Promise<Entity[]> {
    if (keys.length === 0) return [];
    const reply = await this.inquire(operation, { keys });
    const entities = entitiesIn(reply);
    if (!reply.truncated || entities.length === 0) return entities;
    return entities.concat(await this.details(operation, keys.slice(entities.length), entitiesIn));
  }

  async delete(operation: Operation<AuthInfo & Keys, unknown>, keys: string[], endpoint?: Endpoint): Promise<void> {
    if (keys.length > 0) await this.publish(operation, { keys }, endpoint);
  }

  publish<Request, Reply>(
    operation: Operation<AuthInfo & Request, Reply>,
    request: Request,
    endpoint: Endpoint = 'publishing',
  ): Promise<Reply> {
    return this.withToken((authInfo) => this.send(endpoint, operation, { ...request, authInfo }));
  }

  /** Calls that run side by side share one login. With only HTTP Basic credentials, the token is empty. */
  token(): Promise<string> {
    if (this.#token) return this.#token;
    const { user, password = '', basic } = this.#options;
    if (user === undefined) {
      if (basic) return Promise.resolve('');
      return Promise.reject(new UddiError('E_authTokenRequired', 'Publishing needs a user and a password.'));
    }
    const login = this.send('security', this.dialect.security.get_authToken, { userID: user, cred: password });
    const token = login.then(({ authInfo }) => authInfo);
    token.catch(() => this.forget(token));
    return (this.#token = token);
  }

  async logOut(): Promise<void> {
    const token = this.#token;
    this.#token = undefined;
    const authInfo = await token?.catch(() => undefined);
    if (authInfo === undefined) return;
    await this.send('security', this.dialect.security.discard_authToken, { authInfo }).catch((error: unknown) => {
      if (!isRefusal(error, ...STALE_TOKEN)) throw error;
    });
  }

  /** A call that was refused for its token changed nothing, so it is safe to send again. */
  private async withToken<Reply>(send: (authInfo: string) => Promise<Reply>): Promise<Reply> {
    const token = this.token();
    const authInfo = await token;
    try {
      return await send(authInfo);
    } catch (error) {
      if (this.#options.user === undefined || !isRefusal(error, ...STALE_TOKEN)) throw error;
      this.forget(token);
      return send(await this.token());
    }
  }

  private destination(url: string, basic: Destination['basic']): Destination {
    const { ca, timeoutMs = DEFAULT_TIMEOUT_MS, signal } = this.#options;
    return { url, basic, tls: ca === undefined ? undefined : { ca }, timeoutMs, signal };
  }

  private forget(token: Promise<string>): void {
    if (this.#token === token) this.#token = undefined;
  }
}
