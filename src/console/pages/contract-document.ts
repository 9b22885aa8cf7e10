/** A stored WSDL or schema. It is a publisher's XML at the console's origin, so no browser may take it for a page. */
import { getDocument } from '../../catalogue/contracts/read.js';
import type { ContractRef } from '../../model/contracts.js';
import { quote, UddiError } from '../../model/errors.js';
import { isUuid, keyFromUuid } from '../../model/keys.js';
import { parseEitherKey } from '../keys.js';
import type { Outcome, Visitor } from '../visitor.js';

const HEADERS = { 'Content-Security-Policy': "sandbox; default-src 'none'; frame-ancestors 'none'", Vary: 'Accept' };

export async function contractDocument(
  { registry, key, url, accept }: Visitor,
  kind: ContractRef['kind'],
): Promise<Outcome> {
  const [, version, name] = /^(?:\/[^/?]+){4}\/(?:(\d{1,9})\/)?([\w.-]+)(?:\?|$)/.exec(url) ?? [];
  if (name === undefined) throw new UddiError('E_invalidKeyPassed', `No document has the address ${quote(url)}.`);
  const text = await getDocument(
    registry,
    { kind, key: isUuid(key) ? keyFromUuid(kind, key) : parseEitherKey(kind, key) },
    version === undefined ? undefined : Number(version),
    name,
  );
  // A browser would render the XHTML or SVG that XML can hold, so it is given the same bytes as plain text.
  return { type: accept.includes('application/xhtml+xml') ? 'text/plain' : 'text/xml', text, headers: HEADERS };
}
