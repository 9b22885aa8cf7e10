/** The basic types of UDDI v2 replication. */
import { badRequest, quote } from '../../model/errors.js';
import type { ChangeID } from '../../model/replication.js';
import { strip } from '../../model/text.js';
import { Vocabulary, type Element } from '../elements.js';
import { child, many } from '../fields.js';
import type { Scalar } from '../scalars.js';

export const repl = new Vocabulary('urn:uddi-org:repl');
/** What this registry's nodes say beyond the standard. */
export const extension = new Vocabulary('urn:uddi-registry:replication');

const LARGEST_USN = 2n ** 63n - 1n;

export const usn: Scalar<bigint> = {
  xsd: 'long',
  parse(text) {
    const value = /^\+?\d{1,40}$/.test(strip(text)) ? BigInt(strip(text)) : undefined;
    if (value !== undefined && value <= LARGEST_USN) return value;
    throw badRequest(`${quote(text)} is not a USN, which is a whole number from 0 to ${LARGEST_USN.toString()}.`);
  },
  format: String,
};

export const nodeID: Scalar<string> = {
  xsd: 'string',
  parse(text) {
    if (strip(text).length === 36) return strip(text);
    throw badRequest(`${quote(text)} is not a node ID, which has 36 characters: a UUID with no prefix.`);
  },
  format: String,
};

export const operatorNodeID = repl.simple('operatorNodeID', nodeID);

export function changeID(name: string): Element<ChangeID> {
  return repl.struct<ChangeID>(name, {
    nodeID: child(repl.simple('nodeID', nodeID)),
    originatingUSN: child(repl.simple('originatingUSN', usn)),
  });
}

export function vector(name: string): Element<ChangeID[]> {
  return repl.wrapper(name, many(changeID('highWaterMark')));
}
