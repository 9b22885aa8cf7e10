/** Validation against the official schemas, which are in the folder that UDDI_REFERENCE_DIR names. */
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { XmlDocument, XsdValidator } from 'libxml2-wasm';
import { xmlRegisterFsInputProviders } from 'libxml2-wasm/lib/nodejs.mjs';

/** Empty when there is none. Tests that need it use `skipIf(!REFERENCE_DIR)`. */
export const REFERENCE_DIR = process.env.UDDI_REFERENCE_DIR ? resolve(process.env.UDDI_REFERENCE_DIR) : '';

const FILES = {
  'urn:uddi-org:api_v3': 'uddi_v3.xsd',
  'urn:uddi-org:sub_v3': 'uddi_v3subscription.xsd',
  'urn:uddi-org:subr_v3': 'uddi_v3subscriptionListener.xsd',
  'urn:uddi-org:vs_v3': 'uddi_v3valueset.xsd',
  'urn:uddi-org:vscache_v3': 'uddi_v3valuesetcaching.xsd',
  'urn:uddi-org:custody_v3': 'uddi_v3custody.xsd',
  'urn:uddi-org:repl_v3': 'uddi_v3replication.xsd',
  'urn:uddi-org:api_v2': 'uddi_v2.xsd',
  'urn:uddi-org:repl': 'uddi_v2replication.xsd',
};
const validators = new Map<string, XsdValidator>();

function validatorFor(file: string) {
  if (validators.size === 0) xmlRegisterFsInputProviders();
  const url = join(REFERENCE_DIR, 'schemas', file);
  // libxml2 rejects the replication schema's `final` attributes, which constrain no document.
  const load = () => XmlDocument.fromString(readFileSync(url, 'utf8').replaceAll(' final="restriction"', ''), { url });
  const validator = validators.get(file) ?? XsdValidator.fromDoc(load());
  validators.set(file, validator);
  return validator;
}

/** Throws if the UDDI element in an envelope, a fault or a bare document is invalid. */
export function validateOfficially(xml: string) {
  if (!REFERENCE_DIR) return;
  const document = XmlDocument.fromString(xml);
  try {
    const inBody = "/*/*[local-name()='Body']/*";
    const message = document.get(`${inBody}/detail/*`) ?? document.get(inBody) ?? document.root;
    const file = FILES['namespaceUri' in message ? String(message.namespaceUri) : ''];
    if (!file) return;
    const alone = XmlDocument.fromString(message.canonicalizeToString());
    try {
      validatorFor(file).validate(alone);
    } finally {
      alone.dispose();
    }
  } finally {
    document.dispose();
  }
}
