/** Where a request really comes from. The forwarded address and scheme count only from a trusted proxy. */
import type { IncomingMessage } from 'node:http';
import { TLSSocket } from 'node:tls';
import proxyAddress from 'proxy-addr';
import { messageOf } from '../model/errors.js';
import { StartError } from './start-error.js';

export type Trust = (address: string, hop: number) => boolean;

export function trustIn(proxies: string | undefined): Trust {
  try {
    return proxyAddress.compile(proxies?.split(',').map((proxy) => proxy.trim()) ?? []);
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
    address: (proxied ? proxyAddress(request, trust) : remoteAddress).replace(/^::ffff:/, ''),
    https: scheme ? scheme === 'https' : socket instanceof TLSSocket,
  };
}
