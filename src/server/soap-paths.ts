export type EndpointName =
  | 'inquiry'
  | 'publishing'
  | 'admin'
  | 'replication'
  | `v3 ${'inquiry' | 'publishing' | 'security' | 'custody' | 'subscription' | 'replication'}`;

export const SOAP_PATHS = new Map<string, EndpointName>([
  ['/uddi/inquiry', 'inquiry'],
  ['/uddi/publishing', 'publishing'],
  ['/uddi/v3/inquiry', 'v3 inquiry'],
  ['/uddi/v3/publishing', 'v3 publishing'],
  ['/uddi/v3/custody', 'v3 custody'],
  ['/uddi/v3/security', 'v3 security'],
  ['/uddi/v3/subscription', 'v3 subscription'],
  ['/uddi/v3/replication', 'v3 replication'],
  ['/uddi/admin', 'admin'],
  ['/uddirepl/replication', 'replication'],
  ['/uddirepl/admin/wallet', 'admin'],
  // jUDDI's, so that a client that moves here changes only the host's name.
  ['/juddi/inquiry', 'inquiry'],
  ['/juddi/publish', 'publishing'],
  ['/juddiv3/services/inquiryv2', 'inquiry'],
  ['/juddiv3/services/publishv2', 'publishing'],
  ['/juddiv3/services/inquiry', 'v3 inquiry'],
  ['/juddiv3/services/publish', 'v3 publishing'],
  ['/juddiv3/services/custody-transfer', 'v3 custody'],
  ['/juddiv3/services/security', 'v3 security'],
  ['/juddiv3/services/subscription', 'v3 subscription'],
]);

/** The path of a request's target, as Express would match it: whatever its case, its query or a slash at its end. */
export function pathOf(target = ''): string {
  if (SOAP_PATHS.has(target)) return target;
  return target.replace(/^https?:\/\/[^/?]*|\/?(\?.*)?$/gis, '').toLowerCase();
}
