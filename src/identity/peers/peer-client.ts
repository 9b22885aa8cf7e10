import { badRequest } from '../../model/errors.js';
import type { Operator } from '../../model/replication.js';
import { displayUrl, type Destination } from '../../soap/http.js';
import { call } from '../../soap/outgoing.js';
import type { NodeCache } from '../../store/node/node-cache.js';
import type { Operation } from '../../wire/operations.js';
import { certificatesOf } from './certificates.js';
import type { Wallet } from './wallet.js';

export const REPLICATOR = 'uddi_replicator';

export interface PeerSettings {
  /** For HTTP Basic. */
  password(): string | undefined;
  ca: Buffer | undefined;
  allowPlainHttp: boolean;
}

export interface PeerCallOptions {
  /** Present the client certificate, opened with this, whatever the properties say. */
  walletPassword?: string;
  signal?: AbortSignal;
}

export function isConfidential(url: string): boolean {
  const { protocol, hostname } = new URL(url);
  return protocol === 'https:' || /^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname);
}

/** Calls other nodes, with this node's credentials. */
export class PeerClient {
  constructor(
    private readonly node: NodeCache,
    readonly wallet: Wallet,
    private readonly settings: PeerSettings,
  ) {}

  async call<Request, Reply>(
    peer: Pick<Operator, 'url' | 'certificates'>,
    operation: Operation<Request, Reply>,
    request: Request,
    { walletPassword, signal }: PeerCallOptions = {},
  ): Promise<Reply> {
    const { properties } = this.node;
    const method = properties.get('replication.soapRequestAuthMethod');
    const identity = method === 'CLIENT-CERT' || walletPassword !== undefined ? this.wallet.open(walletPassword) : {};
    const anchors = [...certificatesOf(peer).map(String), ...(this.settings.ca ? [this.settings.ca] : [])];
    const destination: Destination = {
      url: peer.url,
      basic: method === 'BASIC' ? this.basicFor(peer.url) : undefined,
      // The peer's own certificate is anchor enough, whoever issued it.
      tls: anchors.length > 0 ? { ...identity, ca: anchors, allowPartialTrustChain: true } : identity,
      timeoutMs: properties.get('replication.soapRequestTimeout'),
      signal,
    };
    return call(destination, operation, request);
  }

  private basicFor(url: string): Destination['basic'] {
    const password = this.settings.password();
    if (password === undefined) throw badRequest('This node has no password to send. Set UDDI_REPLICATOR_PASSWORD.');
    if (isConfidential(url) || this.settings.allowPlainHttp) return { user: REPLICATOR, password };
    throw badRequest(
      `No password is sent to ${displayUrl(url)} over plain HTTP. Use HTTPS, or set UDDI_ALLOW_PLAIN_HTTP.`,
    );
  }
}
