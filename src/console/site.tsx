/** From a request to a page: who is visiting, whether they may, and what is sent back. */
import type { Request, RequestHandler, Response } from 'express';
import helmet from 'helmet';
import { renderToString } from 'preact-render-to-string';
import { GROUP, isAdministrator, mayPublish, type Account } from '../model/accounts.js';
import { UddiError } from '../model/errors.js';
import type { Registry } from '../context/registry.js';
import { BodyBudget } from '../soap/body.js';
import { publicError } from '../soap/fault.js';
import type { Gatekeeper, HttpsScope } from '../context/gatekeeper.js';
import { errorPage } from './pages/error.js';
import { loginFirst } from './pages/login.js';
import { cleaned, LARGEST_FORM, readPosted } from './posted.js';
import { Session } from './session.js';
import { Layout } from './views/layout.js';
import {
  attempt,
  VisitorContext,
  type Handler,
  type Member,
  type Outcome,
  type Page,
  type Visitor,
} from './visitor.js';

const SELF = ["'self'"];

const securityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      scriptSrc: SELF,
      styleSrc: SELF,
      imgSrc: SELF,
      fontSrc: SELF,
      connectSrc: SELF,
      formAction: SELF,
      baseUri: ["'none'"],
      frameAncestors: ["'none'"],
    },
  },
  xFrameOptions: { action: 'deny' },
  // Both would outlast or outreach this registry: it may share a host name, and it serves plain HTTP too.
  strictTransportSecurity: false,
  originAgentCluster: false,
  crossOriginOpenerPolicy: false,
});

function notInGroup({ name }: Account, group: string): UddiError {
  return new UddiError('E_userMismatch', `The user ${name} is not in the group ${group}.`);
}

function send(response: Response, visitor: Visitor, outcome: Outcome): void {
  response.set('Cache-Control', 'no-store');
  if ('redirect' in outcome) response.redirect(303, outcome.redirect);
  else if ('type' in outcome) {
    response.set(outcome.headers ?? {});
    response.type(outcome.type).send(outcome.text);
  } else response.status(outcome.status ?? 200).send(render(visitor, outcome));
}

function render(visitor: Visitor, page: Page): string {
  const html = renderToString(
    <VisitorContext.Provider value={visitor}>
      <Layout page={page} />
    </VisitorContext.Provider>,
  );
  return `<!doctype html>${html}`;
}

/** Each method admits one kind of visitor to a page. Every POST must carry its CSRF token. */
export class Site {
  private readonly budget = new BodyBudget(2 * LARGEST_FORM);

  constructor(
    private readonly registry: Registry,
    private readonly access: Gatekeeper,
  ) {}

  anyone(scope: HttpsScope, handler: Handler): RequestHandler {
    return (request, response) => this.serve(request, response, scope, handler);
  }

  reader(handler: Handler): RequestHandler {
    return this.anyone('inquiry', (visitor) => {
      if (this.access.mayRead(visitor.account)) return handler(visitor);
      if (visitor.account) throw notInGroup(visitor.account, GROUP.guest);
      return loginFirst(visitor);
    });
  }

  /** A reader of an address that programs use too: without a session, HTTP Basic is asked for. */
  basicReader(handler: Handler): RequestHandler {
    return async (request, response) => {
      const session = new Session(request, response, this.registry.node.businessKey);
      if (!this.access.mayRead(await this.accountOf(request, session))) await this.access.reader(request);
      await this.serve(request, response, 'inquiry', handler);
    };
  }

  publisher(handler: Handler<Member>): RequestHandler {
    return this.member('publishing', GROUP.publisher, mayPublish, handler);
  }

  administrator(handler: Handler<Member>): RequestHandler {
    return this.member('admin', GROUP.admin, isAdministrator, handler);
  }

  private member(
    scope: HttpsScope,
    group: string,
    belongs: (account: Account) => boolean,
    handler: Handler<Member>,
  ): RequestHandler {
    return this.anyone(scope, (visitor) => {
      const { account } = visitor;
      if (!account) return loginFirst(visitor);
      if (!belongs(account)) throw notInGroup(account, group);
      return handler({ ...visitor, account });
    });
  }

  private async accountOf(request: Request, { token }: Session): Promise<Account | undefined> {
    if (!token) return undefined;
    const found = await attempt(() => this.registry.identity.accountOf(token, this.access.callerOf(request)));
    if (!(found instanceof UddiError)) return found;
    if (found.details.serverFault) throw found;
    return undefined;
  }

  private async serve(request: Request, response: Response, scope: HttpsScope, handler: Handler): Promise<void> {
    const { registry, access } = this;
    const { key } = request.params;
    const visitor: Visitor = {
      registry,
      caller: access.callerOf(request),
      session: new Session(request, response, registry.node.businessKey),
      url: request.originalUrl,
      origin: `${request.protocol}://${request.host}`,
      accept: request.get('accept') ?? '',
      key: typeof key === 'string' ? key : '',
      query: cleaned(new URLSearchParams(/\?.*/s.exec(request.originalUrl)?.[0])),
      form: new URLSearchParams(),
      files: [],
    };
    securityHeaders(request, response, () => undefined);
    const held = this.budget.open();
    try {
      visitor.registry = access.visit(request, scope).registry;
      visitor.account = await this.accountOf(request, visitor.session);
      // Someone who may have just saved must see it, and a read replica can lag.
      if (visitor.account) visitor.registry = { ...visitor.registry, inquiryDb: registry.db };
      if (request.method === 'POST') {
        Object.assign(visitor, await readPosted(request, held.charge));
        if (!visitor.session.vouchesFor(visitor.form)) {
          const reason = 'This form is from another site or an earlier login. Go back, reload it and try again.';
          throw new UddiError('E_userMismatch', reason);
        }
      }
      send(response, visitor, await handler(visitor));
    } catch (error) {
      send(response, visitor, errorPage(publicError(error, registry.log, visitor.caller)));
    } finally {
      held.close();
    }
  }
}
