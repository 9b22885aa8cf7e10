export type EndpointName = 'inquiry' | 'publishing' | 'admin' | 'replication';

export const SOAP_PATHS = new Map<string, EndpointName>([
  ['/uddi/inquiry', 'inquiry'],
  ['/uddi/publishing', 'publishing'],
  ['/uddi/admin', 'admin'],
  ['/uddirepl/replication', 'replication'],
  ['/uddirepl/admin/wallet', 'admin'],
  // jUDDI 2's, and those of jUDDI 3 for UDDI v2, so that a client that moves here changes only the host's name.
  ['/juddi/inquiry', 'inquiry'],
  ['/juddi/publish', 'publishing'],
  ['/juddiv3/services/inquiryv2', 'inquiry'],
  ['/juddiv3/services/publishv2', 'publishing'],
]);

/** The path of a request's target, as Express would match it: whatever its case, its query or a slash at its end. */
export function pathOf(target = ''): string {
  if (SOAP_PATHS.has(target)) return target;
  return target.replace(/^https?:\/\/[^/?]*|\/?(\?.*)?$/gis, '').toLowerCase();
}
