/** UDDI v1 over real HTTP. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DtdValidator, XmlDocument, XmlDtd } from 'libxml2-wasm';
import { expect } from 'vitest';
import { REFERENCE_DIR } from './official-schemas.js';
import { envelope } from './soap.js';

const NAMESPACE = 'urn:uddi-org:api';
const dtd =
  REFERENCE_DIR && new DtdValidator(XmlDtd.fromBuffer(readFileSync(join(REFERENCE_DIR, 'schemas/uddi_1.dtd'))));

/** Every answer must be in v1's namespace, and valid against its DTD where that is at hand. */
export function inV1(reply) {
  const [message = '', , root] =
    /<((\w+)) generic="1\.0"[^>]* xmlns="urn:uddi-org:api"(\/>|.*<\/\2>)/s.exec(reply.text) ?? [];
  expect(root, reply.text).toBeDefined();
  if (dtd) dtd.validate(XmlDocument.fromString(message.replace(` xmlns="${NAMESPACE}"`, '')));
  return reply;
}

export const v1 = (call: string, content = '', attributes = '') =>
  envelope(`<${call} generic="1.0" xmlns="${NAMESPACE}" ${attributes}>${content}</${call}>`);
