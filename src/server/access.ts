/** Who is calling over HTTP, and whether they may. */
import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import passport from 'passport';
import { BasicStrategy } from 'passport-http';
import { GROUP, type Account } from '../model/accounts.js';
import type { Caller } from '../model/caller.js';
import { busy, UddiError } from '../model/errors.js';
import { turnAway } from '../publish/write.js';
import type { Actor, Registry, Visit } from '../context/registry.js';
import { ReplyBudget } from '../support/reply-budget.js';
import type { Gatekeeper, HttpsScope } from '../context/gatekeeper.js';
import { originOf, trustIn, type Trust } from './proxies.js';
import type { Settings } from './settings.js';

const ROUTES: [start: RegExp, route: string][] = [
  [/^\/uddi(repl)?\/admin\b/i, 'uddiadmin'],
  [/^\/api\//i, 'JSON API'],
];

const READERS: string[] = [GROUP.guest, GROUP.publisher, GROUP.admin];

/**
 * The header with its user and password percent-encoded. As they come, passport-http would cut a password at its first
 * colon, and misread the Latin-1 that older clients send.
 */
function escapeCredentials(authorization: string): string {
  const [scheme = '', encoded = ''] = authorization.split(/ +/);
  const bytes = Buffer.from(encoded, 'base64');
  const escaped = encodeURIComponent(bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')).replace('%3A', ':');
  return `${scheme} ${Buffer.from(escaped).toString('base64')}`;
}

export class Access implements Gatekeeper {
  private readonly passport = new passport.Passport();
  private readonly callers = new WeakMap<object, Caller>();
  private readonly views = new WeakMap<object, Registry>();
  private readonly replies: ReplyBudget;
  private readonly processId = randomBytes(4).toString('hex');
  private requests = 0;
  private readonly allowPlainHttp: boolean;
  private readonly httpsOnly: HttpsScope[];
  readonly inquiryIsProtected: boolean;
  readonly trust: Trust;

  constructor(
    private readonly registry: Registry,
    settings: Settings,
  ) {
    this.replies = new ReplyBudget(registry.room.limit, busy);
    this.trust = trustIn(settings.find('trustProxy'));
    this.allowPlainHttp = settings.get('allowPlainHttp');
    this.httpsOnly = settings.find('requireHttps') ?? [];
    this.inquiryIsProtected = settings.get('protectInquiry');
    this.passport.use(
      new BasicStrategy({ passReqToCallback: true }, (request, user, password, done) => {
        registry.identity
          .logIn(decodeURIComponent(user), decodeURIComponent(password), this.callerOf(request))
          .then((account) => done(null, account), done);
      }),
    );
  }

  /** Gives the request room for its reply, until that has been sent. */
  admit(request: IncomingMessage, response: ServerResponse): void {
    const room = this.replies.open();
    // Now, since Express cuts the path as it routes.
    this.callerOf(request);
    this.views.set(request, { ...this.registry, room });
    response.on('close', () => room.close());
  }

  callerOf(request: IncomingMessage): Caller {
    const known = this.callers.get(request);
    if (known) return known;
    const { address, https } = originOf(request, this.trust);
    const confidential = https || this.allowPlainHttp || address === '::1' || /^127\.[\d.]+$/.test(address);
    const route = ROUTES.find(([start]) => start.test(request.url ?? ''))?.[1];
    const caller = { requestId: `${this.processId}-${++this.requests}`, address, https, confidential, route };
    this.callers.set(request, caller);
    return caller;
  }

  visit(request: IncomingMessage, scope: HttpsScope): Visit {
    const caller = this.callerOf(request);
    if (!caller.https && this.httpsOnly.includes(scope)) {
      throw new UddiError(
        'E_userMismatch',
        `This registry offers ${scope} over HTTPS only, as UDDI_REQUIRE_HTTPS says.`,
      );
    }
    return {
      registry: this.views.get(request) ?? this.registry,
      caller,
      basicAccount: () => this.basicAccount(request),
    };
  }

  async member(request: IncomingMessage, scope: HttpsScope, groups: string[], token?: string): Promise<Actor> {
    const visit = this.visit(request, scope);
    const account = await (token ? visit.registry.identity.accountOf(token, visit.caller) : visit.basicAccount());
    const group = groups[0] ?? '';
    if (!account) {
      const how = token === undefined ? 'Log in with HTTP Basic' : 'Send an authInfo or log in with HTTP Basic';
      const cause = scope === 'inquiry' ? ' UDDI_PROTECT_INQUIRY asks for that.' : '';
      throw new UddiError('E_authTokenRequired', `${how}, as a user in the group ${group}.${cause}`);
    }
    const actor = { registry: visit.registry, caller: visit.caller, account };
    if (groups.some((one) => account.groups.includes(one))) return actor;
    return turnAway(
      actor,
      scope,
      new UddiError('E_userMismatch', `The user ${account.name} is not in the group ${group}.`),
    );
  }

  /** `token` is asked for only if inquiry is protected and the request has no HTTP credentials. */
  async reader(request: IncomingMessage, token?: () => Promise<string | undefined>): Promise<Registry> {
    const { registry } = this.visit(request, 'inquiry');
    if (!this.inquiryIsProtected) return registry;
    await this.member(request, 'inquiry', READERS, request.headers.authorization ? undefined : await token?.());
    return registry;
  }

  mayRead(account: Account | undefined): boolean {
    return !this.inquiryIsProtected || READERS.some((group) => account?.groups.includes(group));
  }

  private basicAccount(request: IncomingMessage): Promise<Account | undefined> {
    return new Promise((resolve, reject) => {
      const settle = (error?: Error | null, account?: Account | false): void =>
        error ? reject(error) : resolve(account || undefined);
      const standIn = { headers: { authorization: escapeCredentials(request.headers.authorization ?? '') } };
      this.callers.set(standIn, this.callerOf(request));
      const middleware: unknown = this.passport.authenticate('basic', { session: false }, settle);
      if (typeof middleware === 'function') Reflect.apply(middleware, undefined, [standIn, undefined, settle]);
    });
  }
}
