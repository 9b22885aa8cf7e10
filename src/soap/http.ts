/** Outgoing HTTP. Redirects are never followed. */
import type { LookupAddress } from 'node:dns';
import {
  request as httpRequest,
  type Agent,
  type ClientRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
} from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { Readable } from 'node:stream';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { codeOf, messageOf } from '../model/errors.js';

export interface Destination {
  url: string;
  /** HTTP Basic credentials. */
  basic?: { user: string; password: string };
  tls?: Pick<RequestOptions, 'ca' | 'cert' | 'key' | 'pfx' | 'passphrase' | 'allowPartialTrustChain'>;
  /** Go on with one that cannot be verified. Only for a request that tells nothing and trusts nothing that it hears. */
  anyCertificate?: true;
  /** For the whole exchange. 0 is no limit. */
  timeoutMs: number;
  signal?: AbortSignal;
  /** Connect to one of these, on a connection of its own, whatever the host's name leads to by then. */
  addresses?: LookupAddress[];
}

export const DEFAULT_TIMEOUT_MS = 30_000;

/** No usable answer arrived. */
export class TransportError extends Error {
  override readonly name = 'TransportError';
  /** The HTTP status of an answer that held no SOAP message. */
  readonly status?: number;

  constructor(
    readonly reason: 'connection' | 'certificate' | 'timeout' | 'status' | 'garbled',
    message: string,
    options?: { cause?: unknown; status?: number },
  ) {
    super(message, options);
    this.status = options?.status;
  }
}

/** Why the password in a URL cannot be read as it was typed, if so. The sentence holds none of it. */
export function faultOfLogin(url: string): string | undefined {
  const advice = (character: string): string =>
    `The user or password in the URL holds a ${character}, which must be written as ${encodeURIComponent(character)}.`;
  // Each of these ends the host, so that the user would be taken for the host, and the password for its port.
  const [, stop] = /^\w+:\/\/[^/?#:]*:[^/?#]*([/?#]).*@/s.exec(url) ?? [];
  if (stop !== undefined && (stop === '#' || !URL.canParse(url))) return advice(stop);
  try {
    decodeURIComponent(/^\w+:\/\/([^/?#]*)@/.exec(url)?.[1] ?? '');
    return undefined;
  } catch {
    return advice('%');
  }
}

/** A URL as it may be shown: without any password in it. */
export function displayUrl(url: string): string {
  return url.replace(faultOfLogin(url) ? /^(\w+:\/\/).*@/s : /^(\w+:\/\/)[^/]*@/, '$1');
}

export interface Proxy {
  /** As it may be shown. */
  name: string;
  /** The signal ends its connection. */
  agent(signal: AbortSignal): Promise<Agent>;
}

let proxyFor: (url: URL) => Proxy | undefined = () => undefined;

/** For the whole process. Only the commands call this, so a server's own calls always go direct. */
export function useProxies(choose: typeof proxyFor): void {
  proxyFor = choose;
}

export interface HttpRequest {
  method: 'GET' | 'POST' | 'PUT';
  headers?: OutgoingHttpHeaders;
  body?: string | Buffer | Readable;
}

function asTransportError(error: unknown, url: string): TransportError {
  if (error instanceof TransportError) return error;
  if (/CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET)/.test(codeOf(error) ?? '') && !/ALERT/.test(codeOf(error) ?? '')) {
    return new TransportError('certificate', `The certificate of ${url} is not trusted: ${messageOf(error)}.`, {
      cause: error,
    });
  }
  return new TransportError('connection', `Cannot reach ${url}: ${messageOf(error).trim()}.`, { cause: error });
}

async function send<T>(
  to: Destination,
  { method, headers, body }: HttpRequest,
  read: (response: IncomingMessage) => Promise<T>,
  route?: RequestOptions,
): Promise<T> {
  const url = displayUrl(to.url);
  const auth = to.basic && { auth: `${to.basic.user}:${to.basic.password}` };
  const options = {
    method,
    headers,
    signal: to.signal,
    rejectUnauthorized: !to.anyCertificate,
    ...auth,
    ...to.tls,
    ...route,
  };
  let timer: NodeJS.Timeout | undefined;
  let request: ClientRequest | undefined;
  try {
    return await new Promise<T>((resolve, reject) => {
      const fail = (error: unknown): void => reject(asTransportError(error, url));
      if (to.timeoutMs > 0) {
        timer = setTimeout(
          () => fail(new TransportError('timeout', `${url} did not answer within ${to.timeoutMs} ms.`)),
          to.timeoutMs,
        );
      }
      request = (/^https:/i.test(to.url) ? httpsRequest : httpRequest)(to.url, options, (response) => {
        read(response.on('error', fail)).then(resolve, reject);
      });
      request.on('error', fail);
      // A proxy's refusal of a tunnel would otherwise be read as the answer of the host behind it.
      request.on('proxyConnect', ({ statusCode = 200 }: { statusCode?: number }) => {
        if (statusCode !== 200) fail(new Error(`the proxy answered with HTTP ${statusCode}`));
      });
      if (body instanceof Readable) body.on('error', reject).pipe(request);
      else request.end(body);
    });
  } catch (error) {
    request?.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

function pinnedTo(addresses: LookupAddress[]): RequestOptions {
  return {
    agent: false,
    lookup(_host, { all }, done) {
      if (all) done(null, addresses);
      else done(null, addresses[0]?.address ?? '', addresses[0]?.family);
    },
  };
}

/** Sends a request, and lets `read` consume the response within the time limit. */
export async function exchange<T>(
  to: Destination,
  request: HttpRequest,
  read: (response: IncomingMessage) => Promise<T>,
): Promise<T> {
  const fault = faultOfLogin(to.url);
  if (fault !== undefined || !/^https?:/i.test(to.url) || !URL.canParse(to.url)) {
    throw new TransportError('connection', fault ?? `${displayUrl(to.url)} is not an http or https URL.`);
  }
  const url = new URL(to.url);
  const proxy = proxyFor(url);
  if (to.addresses) return send(to, request, read, pinnedTo(to.addresses));
  if (!proxy) return send(to, request, read);

  const failed = new AbortController();
  try {
    return await send(to, request, read, {
      agent: await proxy.agent(failed.signal),
      // In a tunnel to an IP address, the certificate would be compared with the proxy's name.
      checkServerIdentity: (_name: string, certificate: PeerCertificate) =>
        checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate),
    });
  } catch (error) {
    failed.abort();
    if (!(error instanceof TransportError)) throw error;
    const message = `${error.message} The request went by way of ${proxy.name}.`;
    throw new TransportError(error.reason, message, { cause: error.cause });
  }
}
