import type { ServerResponse } from 'node:http';
import type { Layout } from '../wire/elements.js';
import { isVoid, type UddiVersion } from '../wire/operations.js';
import { V2 } from '../wire/v2/index.js';
import { VERSIONS } from '../wire/versions.js';
import { XML_DECLARATION } from '../wire/xml-writer.js';
import { Schemas, tag, XML_SCHEMA } from '../wire/xsd.js';
import type { Call } from './calls.js';

export const XML_SCHEMA_PATH = '/uddi/xml.xsd';

/** The one document that a WSDL imports. It is served as a WSDL is, and takes no calls. */
export const XML_SCHEMA_ROUTE = {
  wsdl: (): string => XML_DECLARATION + XML_SCHEMA,
  post: (_request: unknown, response: ServerResponse): void => void response.writeHead(405, { Allow: 'GET' }).end(),
};

/** On the host that the client asked. That is the client's own text, and need not make a valid URL. */
function xmlSchemaBeside(location: string): string {
  return `${location.split('/', 3).join('/')}${XML_SCHEMA_PATH}?wsdl`;
}

/** A WSDL 1.1 document for an endpoint, which refers to no other host. It describes one version of UDDI. */
export function writeWsdl(name: string, allCalls: Call<never>[], location: string, version: UddiVersion = V2): string {
  const calls = allCalls.filter(
    ({ request }) => !VERSIONS.some((one) => one !== version && one.namespace === request.namespace),
  );
  const fault: Layout = version.dispositionReport;
  const roots = new Map(
    [fault, ...calls.flatMap(({ request, reply }) => [request, reply])].map((root) => [root.name, root]),
  );
  const schemas = new Schemas([...roots.values()].filter((root) => !isVoid(root)));
  const messageOf = (root: Layout): string => (isVoid(root) ? 'success' : root.name);
  const targetNamespace = `urn:uddi-registry:${name}${version === V2 ? '' : '_v3'}`;
  const literal = tag('soap:body', { use: 'literal' });

  const abstractOperations = calls.map(({ request, reply }) =>
    tag(
      'operation',
      { name: request.name },
      tag('input', { message: `tns:${request.name}` }),
      tag('output', { message: `tns:${messageOf(reply)}` }),
      tag('fault', { name: 'error', message: `tns:${fault.name}` }),
    ),
  );
  const boundOperations = calls.map(({ request }) =>
    tag(
      'operation',
      { name: request.name },
      tag('soap:operation', { soapAction: request.name, style: 'document' }),
      tag('input', {}, literal),
      tag('output', {}, literal),
      tag('fault', { name: 'error' }, tag('soap:fault', { name: 'error', use: 'literal' })),
    ),
  );
  const definitions = tag(
    'definitions',
    {
      name,
      targetNamespace,
      xmlns: 'http://schemas.xmlsoap.org/wsdl/',
      'xmlns:soap': 'http://schemas.xmlsoap.org/wsdl/soap/',
      'xmlns:tns': targetNamespace,
      ...schemas.declarations,
    },
    tag('types', {}, ...schemas.write(xmlSchemaBeside(location))),
    ...[...roots.values()].map((root) =>
      tag(
        'message',
        { name: messageOf(root) },
        isVoid(root) ? '' : tag('part', { name: 'body', element: schemas.nameOf(root) }),
      ),
    ),
    tag('portType', { name }, ...abstractOperations),
    tag(
      'binding',
      { name: `${name}Soap`, type: `tns:${name}` },
      tag('soap:binding', { style: 'document', transport: 'http://schemas.xmlsoap.org/soap/http' }),
      ...boundOperations,
    ),
    tag(
      'service',
      { name: `${name}Service` },
      tag('port', { name: `${name}Port`, binding: `tns:${name}Soap` }, tag('soap:address', { location })),
    ),
  );
  return XML_DECLARATION + definitions;
}
