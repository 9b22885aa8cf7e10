/** One check of one address: a GET without credentials, of whose answer only the head is read. */
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { TLSSocket } from 'node:tls';
import { codeOf, UddiError } from '../../model/errors.js';
import type { Finding } from '../../model/health.js';
import type { Properties } from '../../model/properties.js';
import { exchange, TransportError } from '../../soap/http.js';
import { allowedDestination } from '../../soap/outbound.js';

const PATIENCE_SECONDS = 5;
/** Nothing is there, or a gateway finds nothing behind it. A SOAP service may answer a GET with any other status. */
const DEAD_STATUSES = [404, 410, 502, 503, 504];
const EXAMPLE_HOST = /(^|\.)example(\.(com|net|org))?\.?$/;
const REQUEST = { method: 'GET', headers: { 'User-Agent': 'uddi-registry endpoint check' } } as const;

/** Any reader sees the reason, so it never tells where a name led. */
const FAILURES: Record<string, string> = {
  ECONNREFUSED: 'The connection was refused.',
  ECONNRESET: 'The connection was closed without an answer.',
  ENOTFOUND: 'The name of its host is not known.',
  EAI_AGAIN: 'The name of its host could not be looked up.',
};

/** What would be asked for an access point. Undefined unless it is an HTTP address. */
export function urlToCheck(address: string | null): URL | undefined {
  if (address === null || !/^https?:\/\//i.test(address) || !URL.canParse(address)) return undefined;
  return Object.assign(new URL(address), { username: '', password: '', hash: '' });
}

/** False where that is certain without looking a name up. A name that is reserved for examples, as the demo's are, must be listed. */
export function mayCheck(properties: Properties, { hostname }: URL): boolean {
  const [list, host] = [properties.get('outboundAllowList'), hostname.replace(/^\[|\]$/g, '')];
  if (isIP(host)) return list.allows(host, host);
  return EXAMPLE_HOST.test(host) ? list.names(host) || list.inDomain(host) : list.mayAllow(host);
}

function findingOf({ statusCode = 0, socket }: IncomingMessage): Finding {
  const finding = { answered: !DEAD_STATUSES.includes(statusCode), reason: `It answered with HTTP ${statusCode}.` };
  if (!(socket instanceof TLSSocket)) return finding;
  const expires = new Date(socket.getPeerX509Certificate()?.validTo ?? NaN);
  const distrust = socket.authorized
    ? ''
    : ` Its certificate is not trusted here (${String(socket.authorizationError)}).`;
  const year = expires.getUTCFullYear();
  return {
    ...finding,
    reason: finding.reason + distrust,
    certificateExpires: year >= 1 ? expires.toISOString() : undefined,
  };
}

function failureOf({ reason, cause }: TransportError): string {
  if (reason === 'timeout') return `It did not answer within ${PATIENCE_SECONDS} seconds.`;
  const code = codeOf(cause) ?? 'no answer';
  return FAILURES[code] ?? `It could not be reached (${code}).`;
}

/** Undefined if `outboundAllowList` does not allow it. */
export async function probe(properties: Properties, url: URL, signal: AbortSignal): Promise<Finding | undefined> {
  try {
    const to = await allowedDestination(properties, url.href, 1000 * PATIENCE_SECONDS);
    signal.throwIfAborted();
    return await exchange({ ...to, signal, anyCertificate: true }, REQUEST, (response) => {
      const finding = findingOf(response);
      response.destroy();
      return Promise.resolve(finding);
    });
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof UddiError) return undefined;
    if (error instanceof TransportError) return { answered: false, reason: failureOf(error) };
    throw error;
  }
}
