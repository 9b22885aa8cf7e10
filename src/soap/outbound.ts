/** The one way to call an address that a publisher gave. */
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { codeOf, quote, UddiError } from '../model/errors.js';
import type { Properties } from '../model/properties.js';
import { displayUrl, TransportError, type Destination } from './http.js';

function hostOf(url: string): string {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url).hostname.replace(/^\[|\]$/g, '');
  throw new UddiError('E_unsupported', `${quote(displayUrl(url))} is not an http or https URL.`);
}

function notAllowed(host: string, why = ''): UddiError {
  const message = `The registry may not call ${host}${why}. An administrator can add it to the property outboundAllowList.`;
  return new UddiError('E_unsupported', message);
}

/** The system's resolver has no time limit that a caller could set. */
function lookUp(host: string, timeoutMs: number): Promise<LookupAddress[]> {
  return new Promise((resolve, reject) => {
    const timer = timeoutMs > 0 ? setTimeout(() => reject(new Error('no answer')), timeoutMs) : undefined;
    lookup(host, { all: true })
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}

/**
 * A destination that connects only to addresses that `outboundAllowList` allows: those that were looked up here.
 * Throws a UddiError if there is none, and a TransportError if a name that is listed cannot be looked up.
 */
export async function allowedDestination(properties: Properties, url: string, timeoutMs: number): Promise<Destination> {
  const [list, host] = [properties.get('outboundAllowList'), hostOf(url)];
  if (!list.mayAllow(host)) throw notAllowed(host);
  const found = isIP(host)
    ? [{ address: host, family: isIP(host) }]
    : await lookUp(host, timeoutMs).catch((cause: unknown) => {
        if (!list.names(host) && !list.inDomain(host)) throw notAllowed(host, ', whose address is not known');
        throw new TransportError(
          'connection',
          `The name ${host} cannot be looked up (${codeOf(cause) ?? 'no answer'}).`,
          {
            cause,
          },
        );
      });
  const addresses = found.filter(({ address }) => list.allows(host, address));
  if (addresses.length === 0) throw notAllowed(host);
  return { url, timeoutMs, addresses };
}
