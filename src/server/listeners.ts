import cluster from 'node:cluster';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { isIPv6, type Server } from 'node:net';
import { hostname } from 'node:os';
import { DEFAULT_CIPHERS, type SecureContextOptions } from 'node:tls';
import { codeOf, messageOf } from '../model/errors.js';
import { SETTINGS, type Settings } from './settings.js';
import { StartError } from './start-error.js';
import { answerWhileStarting } from './starting.js';

const MOST_CONNECTIONS = 4096;
const DRAIN_MS = 30_000;
/** These versions sign with MD5 and SHA-1, which OpenSSL allows only at its lowest security level. */
const OLD_TLS: SecureContextOptions = { minVersion: 'TLSv1', ciphers: `${DEFAULT_CIPHERS}:@SECLEVEL=0` };

export function portOf(server: Server): number {
  const address = server.address();
  return typeof address === 'object' && address ? address.port : 0;
}

/** The HTTP and HTTPS servers. They take their ports before the database starts, and turn callers away until it has. */
export class Listeners {
  private readonly http: http.Server;
  private readonly https: https.Server;
  private readonly tls: SecureContextOptions;
  private handler: http.RequestListener = answerWhileStarting;
  /** A worker that is starting is handed its share of the callers, whom the others could serve. So they wait. */
  private waiting: Parameters<http.RequestListener>[] | undefined = cluster.isWorker ? [] : undefined;
  private asksForCertificates = false;

  constructor(
    private readonly settings: Settings,
    tls: SecureContextOptions,
  ) {
    this.tls = settings.get('allowOldTls') ? { ...tls, ...OLD_TLS } : tls;
    const timeout = settings.get('requestTimeoutSeconds') * 1000;
    // Node's own limit on a whole request would cut a restore short, so `limitClient` stands in for it.
    const options = {
      requestTimeout: 0,
      headersTimeout: timeout,
      connectionsCheckingInterval: 1000,
      keepAliveTimeout: 30_000,
    };
    const handle: http.RequestListener = (request, response) => {
      limitClient(request, response, timeout);
      if (this.waiting) this.waiting.push([request, response]);
      else this.handler(request, response);
    };
    this.http = http.createServer(options, handle);
    this.https = https.createServer(
      { ...options, ...this.tls, handshakeTimeout: timeout, rejectUnauthorized: false },
      handle,
    );
    this.http.maxConnections = this.https.maxConnections = MOST_CONNECTIONS;
    // A client may close its half of the connection once it has sent the request, and still wait for the reply.
    for (const server of [this.http, this.https]) Object.assign(server, { httpAllowHalfOpen: true });
    this.https.on('secureConnection', (socket) => (socket.allowHalfOpen = true));
  }

  get urls(): { http: string; https: string } {
    const host = this.settings.get('host');
    const name = ['0.0.0.0', '::'].includes(host) ? hostname() : isIPv6(host) ? `[${host}]` : host;
    return { http: `http://${name}:${portOf(this.http)}`, https: `https://${name}:${portOf(this.https)}` };
  }

  /** How a program on this machine reaches the registry. Plain HTTP takes passwords only from loopback. */
  get localUrl(): string {
    const host = this.settings.get('host');
    const plain = /^(0\.0\.0\.0|::1?|127\.[\d.]+|localhost)$/.test(host) && !this.settings.find('requireHttps');
    const url = new URL(plain ? this.urls.http : this.urls.https);
    if (['0.0.0.0', '::'].includes(host)) url.hostname = '127.0.0.1';
    return url.origin;
  }

  async listen(): Promise<void> {
    await this.bind(this.http, 'httpPort');
    await this.bind(this.https, 'httpsPort');
  }

  serve(handler: http.RequestListener): void {
    const { waiting = [] } = this;
    this.handler = handler;
    this.waiting = undefined;
    for (const [request, response] of waiting) if (!request.destroyed) handler(request, response);
  }

  useKeyPair(pair: SecureContextOptions): void {
    this.https.setSecureContext({ ...this.tls, ...pair });
  }

  /** A client without a valid certificate still gets through: what it may do is decided for each request. */
  askForCertificates(requestCert: boolean): void {
    if (requestCert === this.asksForCertificates) return;
    this.asksForCertificates = requestCert;
    Object.assign(this.https, { requestCert });
    // A session from before could be resumed, and would have no certificate.
    this.https.setTicketKeys(randomBytes(48));
  }

  /** Stops listening, and waits for the requests in flight. */
  async close(): Promise<void> {
    this.serve(this.handler);
    const servers = [this.http, this.https].filter((server) => server.listening);
    const closeIdle = setInterval(() => servers.forEach((server) => server.closeIdleConnections()), 20);
    const giveUp = setTimeout(() => servers.forEach((server) => server.closeAllConnections()), DRAIN_MS);
    await Promise.all(servers.map((server) => once(server.close(), 'close')));
    clearInterval(closeIdle);
    clearTimeout(giveUp);
  }

  private async bind(server: Server, setting: 'httpPort' | 'httpsPort'): Promise<void> {
    const [host, port] = [this.settings.get('host'), this.settings.get(setting)];
    const { variable } = SETTINGS[setting];
    try {
      await once(server.listen(port, host), 'listening');
    } catch (error) {
      if (codeOf(error) === 'EADDRINUSE') {
        throw new StartError(`Port ${port} on ${host} is in use; free it, or set ${variable} to another.`);
      }
      throw new StartError(
        `Cannot listen on port ${port} of ${host} (${messageOf(error)}); change UDDI_HOST or ${variable}.`,
      );
    }
  }
}

const deadlines = new WeakMap<http.IncomingMessage, NodeJS.Timeout>();

/** Drops a client that is slow to send its request, or that stops reading the reply. */
function limitClient(request: http.IncomingMessage, response: http.ServerResponse, timeout: number): void {
  const deadline = setTimeout(() => request.complete || request.socket.destroy(), timeout).unref();
  deadlines.set(request, deadline);
  request.once('close', () => clearTimeout(deadline));
  response.setTimeout(timeout, () => response.writableLength > 0 && response.destroy());
}

/** For an administrator's upload, which may take as long as it needs. */
export function liftDeadline(request: http.IncomingMessage): void {
  clearTimeout(deadlines.get(request));
}
