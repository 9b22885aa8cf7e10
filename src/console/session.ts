/** A session is a registry token in a cookie, so any process can serve it. */
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { parse } from 'cookie';
import type { CookieOptions, Request, Response } from 'express';

export const CSRF_FIELD = 'csrf';

type Purpose = 'session' | 'login';

export class Session {
  private readonly cookies: Record<string, string | undefined>;

  constructor(
    private readonly request: Request,
    private readonly response: Response,
    private readonly nodeKey: string,
  ) {
    this.cookies = parse(request.headers.cookie ?? '');
  }

  get token(): string | undefined {
    return this.cookies[this.nameOf('session')] || undefined;
  }

  start(token: string): void {
    this.set('session', token);
  }

  end(): void {
    this.response.clearCookie(this.nameOf('session'), this.options);
  }

  /** For a form to carry. Before login there is no token to derive it from, so a random cookie stands in. */
  csrfToken(): string {
    return derive(this.secret ?? this.set('login', randomBytes(32).toString('hex')));
  }

  /** Whether a posted form came from one of this visitor's own pages. */
  vouchesFor(form: URLSearchParams): boolean {
    const { secret } = this;
    const site = this.request.get('sec-fetch-site');
    if (!secret || site === 'cross-site' || site === 'same-site') return false;
    const expected = Buffer.from(derive(secret));
    const given = Buffer.from(form.get(CSRF_FIELD) ?? '');
    return given.length === expected.length && timingSafeEqual(given, expected);
  }

  private get secret(): string | undefined {
    return this.token ?? (this.cookies[this.nameOf('login')] || undefined);
  }

  private get options(): CookieOptions {
    return { httpOnly: true, sameSite: 'lax', secure: this.request.secure, path: '/' };
  }

  /** Browsers share cookies between ports, so the name tells apart the registries of one host. */
  private nameOf(purpose: Purpose): string {
    return `${this.request.secure ? '__Host-' : ''}uddi-${purpose}-${this.nodeKey.slice(-8)}`;
  }

  private set(purpose: Purpose, value: string): string {
    this.cookies[this.nameOf(purpose)] = value;
    this.response.cookie(this.nameOf(purpose), value, this.options);
    return value;
  }
}

function derive(secret: string): string {
  return createHmac('sha256', secret).update('csrf').digest('base64url');
}
