/** XML signatures, which the registry keeps as they came and never verifies. */
import { UddiError } from '../../model/errors.js';
import { describeSize } from '../../model/text.js';
import type { Element } from '../elements.js';
import { at, ifAny, many, type Field } from '../fields.js';
import { SIGNATURE_NAMESPACE, standingAlone, type XmlElement } from '../xml.js';

const MOST_SIGNATURES = 10;
const LARGEST_SIGNATURE = 65_536;

function unacceptable(xml: XmlElement, reason: string): UddiError {
  return at(xml, new UddiError('E_unacceptableSignature', reason));
}

const signature: Element<string> = {
  namespace: SIGNATURE_NAMESPACE,
  name: 'Signature',
  parts: [],
  open: true,
  read(xml, rules) {
    if (xml.markup === undefined) {
      throw unacceptable(xml, `<Signature> belongs in the namespace ${SIGNATURE_NAMESPACE}.`);
    }
    const markup = standingAlone(xml);
    if (rules.keepWhole === 'all' || Buffer.byteLength(markup) <= LARGEST_SIGNATURE) return markup;
    throw unacceptable(xml, `A Signature may take up to ${describeSize(LARGEST_SIGNATURE)}.`);
  },
  write: String,
};

const all = ifAny(many(signature));

export const signatures: Field<string[] | undefined> = {
  ...all,
  read(xml, rules) {
    const found = all.read(xml, rules);
    if (rules.keepWhole === 'all' || (found?.length ?? 0) <= MOST_SIGNATURES) return found;
    throw unacceptable(xml, `<${xml.name}> may hold up to ${MOST_SIGNATURES} signatures.`);
  },
};
