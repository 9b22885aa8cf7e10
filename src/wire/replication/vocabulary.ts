/** The basic types of replication, in both versions. */
import { badRequest, quote } from '../../model/errors.js';
import type { ChangeID, Format } from '../../model/replication.js';
import { strip } from '../../model/text.js';
import { flawInV3Key } from '../../model/v3-keys.js';
import { Vocabulary, type Element } from '../elements.js';
import { child, excused, many, type Field } from '../fields.js';
import type { Scalar } from '../scalars.js';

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

const v2NodeID: Scalar<string> = {
  xsd: 'string',
  parse(text) {
    if (strip(text).length === 36) return strip(text);
    throw badRequest(`${quote(text)} is not a node ID, which has 36 characters: a UUID with no prefix.`);
  },
  format: String,
};

const v3NodeID: Scalar<string> = {
  xsd: 'string',
  parse(text) {
    const flaw = flawInV3Key(strip(text));
    if (flaw === undefined) return strip(text).toLowerCase();
    throw badRequest(`${quote(text)} is not a node ID, which is the v3 key of the node's business: ${flaw}.`);
  },
  format: String,
};

/** What the two versions spell alike, but for their namespaces and node IDs. */
export class Terms {
  readonly operatorNodeID: Element<string>;

  constructor(
    readonly repl: Vocabulary,
    /** For this registry's own calls, since an endpoint tells calls apart by name and namespace. */
    readonly ownCalls: Vocabulary,
    readonly nodeID: Scalar<string>,
    private readonly originatingUSN: Field<bigint>,
  ) {
    this.operatorNodeID = repl.simple('operatorNodeID', nodeID);
  }

  changeID(name: string): Element<ChangeID> {
    const { repl, nodeID, originatingUSN } = this;
    return repl.struct<ChangeID>(name, { nodeID: child(repl.simple('nodeID', nodeID)), originatingUSN });
  }

  vector(name: string): Element<ChangeID[]> {
    return this.repl.wrapper(name, many(this.changeID('highWaterMark')));
  }
}

const [v2, v3] = [new Vocabulary('urn:uddi-org:repl'), new Vocabulary('urn:uddi-org:repl_v3')];
const optionalUsn = excused(child(v3.simple('originatingUSN', usn)), () => 0n);

export const TERMS: Record<Format, Terms> = {
  v2: new Terms(v2, extension, v2NodeID, child(v2.simple('originatingUSN', usn))),
  v3: new Terms(v3, new Vocabulary(`${extension.namespace}_v3`), v3NodeID, optionalUsn),
};

/** That of a message or a record, by its namespace. */
export function formatOf({ namespace }: { namespace: string }): Format {
  return [v3.namespace, TERMS.v3.ownCalls.namespace].includes(namespace) ? 'v3' : 'v2';
}
