/** What the administration messages share. Within the namespace, one element name has one shape. */
import type { EntityRef } from '../../model/entities.js';
import { parseGivenKey } from '../../model/given-keys.js';
import { strip } from '../../model/text.js';
import { parseTime } from '../../model/time.js';
import { mapped, Vocabulary, type Element, type Fields } from '../elements.js';
import { attribute, ifAny, many } from '../fields.js';
import type { Operation } from '../operations.js';
import { anyText, enumeration, type Scalar } from '../scalars.js';

/** A file travels as its bytes, so that the registry alone decides how to read them. */
export { base64 } from '../scalars.js';

export const admin = new Vocabulary('urn:uddi-registry:admin');

export function operation<Request = object, Reply = Done>(
  name: string,
  reply: Element<Reply>,
  fields: NoInfer<Fields<Request>>,
): Operation<Request, Reply> {
  return { request: admin.struct<Request>(name, fields), reply };
}

/** The reply to a change. */
export interface Done {
  /** A sentence that says what was done. */
  summary: string;
  /** What the administrator should know besides. */
  warnings: string[];
}

export const warnings = many(admin.simple('warning', anyText));

/** The named keys of the entities that a reply speaks of by their v2 keys. */
export const namedKeys = ifAny(many(admin.simple('namedKey', anyText)));

export const done = admin.struct<Done>('done', { summary: attribute('summary', anyText), warnings });

export const instant: Scalar<string> = { xsd: 'string', parse: (text) => parseTime(strip(text)), format: String };

export const entityRef = mapped(
  admin.struct<EntityRef>('entity', {
    kind: attribute('kind', enumeration(['business', 'service', 'binding', 'tModel'])),
    key: attribute('key', anyText),
  }),
  ({ kind, key }): EntityRef => ({ kind, key: parseGivenKey(kind, key) }),
  (ref) => ref,
);
