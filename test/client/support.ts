import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { UddiClient, UddiV3Client } from '../../src/client/index.js';
import { portOf } from '../../src/server/listeners.js';
import { writeEnvelope } from '../../src/soap/envelope.js';
import { scratchFolder, type TestRegistry } from '../support/registry.js';
import { domainHolder } from '../v3/support.js';

export async function newClient(registry: TestRegistry, groups?: string[]) {
  const { user } = await registry.newPublisher(undefined, groups);
  return Object.assign(new UddiClient({ url: registry.url, user, password: 'secret' }), { user });
}

/** Its user holds a domain, in which `key('x')` is a key. `inV2` is the same user's v2 client. */
export async function newV3Client(registry: TestRegistry) {
  const { user, key } = await domainHolder(registry);
  const options = { url: registry.url, user, password: 'secret' };
  return Object.assign(new UddiV3Client(options), { user, key, inV2: new UddiClient(options) });
}

export type Received = Pick<IncomingMessage, 'headers'> & { path: string; body: string };

/** A web server for one test. A string that the handler returns is the reply's body. */
export async function webServer(handle: (request: Received, response: ServerResponse) => unknown) {
  const requests: Received[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      const received = { path: request.url ?? '', headers: request.headers, body };
      requests.push(received);
      const reply = handle(received, response);
      if (typeof reply === 'string') response.end(reply);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${portOf(server)}`, requests };
}

export function reply(name: string, content: string, attributes = '') {
  return writeEnvelope(
    `<${name} xmlns="urn:uddi-org:api_v2" generic="2.0" operator="other" ${attributes}>${content}</${name}>`,
  );
}

export const SOAP_OVER_HTTP = '<soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>';

export function definitions(namespace: string, ...content: string[]) {
  const target = namespace && `targetNamespace="${namespace}" xmlns:tns="${namespace}"`;
  return `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
    xmlns:soap12="http://schemas.xmlsoap.org/wsdl/soap12/" xmlns:http="http://schemas.xmlsoap.org/wsdl/http/" ${target}>
    ${content.join('\n')}</definitions>`;
}

export const portType = (name = 'Orders', content = '') => `<portType name="${name}">${content}</portType>`;
export const binding = (name = 'OrdersSoap', extension = SOAP_OVER_HTTP, type = 'tns:Orders') =>
  `<binding name="${name}" type="${type}">${extension}</binding>`;
export const port = (name = 'Main', address = 'https://orders.example/soap', of = 'tns:OrdersSoap') =>
  `<port name="${name}" binding="${of}"><soap:address location="${address}"/></port>`;
export const service = (...ports: string[]) => `<service name="OrderService">${ports.join('')}</service>`;
export const imports = (location: string) => `<import namespace="urn:any" location="${location}"/>`;

export function fileWith(content: string | Buffer, name = 'orders.wsdl', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
