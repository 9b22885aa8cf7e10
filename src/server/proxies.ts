/** Where a request really comes from. The forwarded address and scheme count only from a trusted proxy. */
import type { IncomingMessage } from 'node:http';
import { isIP, SocketAddress } from 'node:net';
import { TLSSocket } from 'node:tls';
import proxyAddress from 'proxy-addr';
import { messageOf } from '../model/errors.js';
import { StartError } from './start-error.js';

export type Trust = (address: string, hop: number) => boolean;

/** One spelling for each address. Some proxies add the client's port, with or without brackets, or write no address. */
function addressIn(hop: string): string {
  const address = isIP(hop) ? hop : hop.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  const family = isIP(address);
  if (family !== 6) return family === 4 ? address : 'unknown';
  return new SocketAddress({ address: address.replace(/%.*/, ''), family: 'ipv6' }).address.replace(
    /^::ffff:(?=.*\.)/,
    '',
  );
}

export function trustIn(proxies: string | undefined): Trust {
  try {
    const trust = proxyAddress.compile(proxies?.split(',').map((proxy) => proxy.trim()) ?? []);
    return proxies === undefined ? trust : (address, hop) => trust(addressIn(address), hop);
  } catch (error) {
    throw new StartError(`Set UDDI_TRUST_PROXY to addresses or subnets, separated by commas (${messageOf(error)}).`);
  }
}

export function originOf(request: IncomingMessage, trust: Trust): { address: string; https: boolean } {
  const { socket, headers } = request;
  const { remoteAddress = '' } = socket;
  const proxied = trust(remoteAddress, 0);
  const scheme = proxied ? headers['x-forwarded-proto']?.toString().split(',')[0]?.trim() : undefined;
  return {
    address: proxied ? addressIn(proxyAddress(request, trust)) : remoteAddress.replace(/^::ffff:/, ''),
    https: scheme ? scheme === 'https' : socket instanceof TLSSocket,
  };
}
