/** Outgoing HTTP. Certificates are always verified, and redirects are never followed. */
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { codeOf, messageOf } from '../model/errors.js';

export interface Destination {
  url: string;
  /** HTTP Basic credentials. */
  basic?: { user: string; password: string };
  tls?: Pick<https.RequestOptions, 'ca' | 'cert' | 'key' | 'pfx' | 'passphrase' | 'allowPartialTrustChain'>;
  /** For the whole exchange. 0 is no limit. */
  timeoutMs: number;
  signal?: AbortSignal;
}

/** No usable answer arrived. */
export class TransportError extends Error {
  override readonly name = 'TransportError';

  constructor(
    readonly reason: 'connection' | 'certificate' | 'timeout' | 'status' | 'garbled',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A URL as it may be shown: without any password in it. */
export function displayUrl(url: string): string {
  return url.replace(/^(\w+:\/\/)[^/]*@/, '$1');
}

export interface HttpRequest {
  method: 'GET' | 'POST' | 'PUT';
  headers?: http.OutgoingHttpHeaders;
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

/** Sends a request, and lets `read` consume the response within the time limit. */
export async function exchange<T>(
  to: Destination,
  { method, headers, body }: HttpRequest,
  read: (response: IncomingMessage) => Promise<T>,
): Promise<T> {
  const url = displayUrl(to.url);
  if (!/^https?:/i.test(to.url) || !URL.canParse(to.url)) {
    throw new TransportError('connection', `${url} is not an http or https URL.`);
  }
  const auth = to.basic && { auth: `${to.basic.user}:${to.basic.password}` };
  const options = { method, headers, signal: to.signal, rejectUnauthorized: true, ...auth, ...to.tls };
  let timer: NodeJS.Timeout | undefined;
  let request: http.ClientRequest | undefined;
  try {
    return await new Promise<T>((resolve, reject) => {
      const fail = (error: unknown): void => reject(asTransportError(error, url));
      if (to.timeoutMs > 0) {
        timer = setTimeout(
          () => fail(new TransportError('timeout', `${url} did not answer within ${to.timeoutMs} ms.`)),
          to.timeoutMs,
        );
      }
      request = (/^https:/i.test(to.url) ? https : http).request(to.url, options, (response) => {
        read(response.on('error', fail)).then(resolve, reject);
      });
      request.on('error', fail);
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
