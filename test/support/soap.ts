/** SOAP over real HTTP, read with libxml2 and not with the registry's own XML code. */
import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { XmlDocument } from 'libxml2-wasm';
import { validateOfficially } from './official-schemas.js';

export const envelope = (body: string) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`;

/** A UDDI v2 request element. */
export const v2 = (call: string, content = '', attributes = '') =>
  `<${call} generic="2.0" xmlns="urn:uddi-org:api_v2" ${attributes}>${content}</${call}>`;

export class Reply {
  constructor(
    readonly status: number,
    readonly headers: http.IncomingHttpHeaders,
    readonly text: string,
  ) {}

  /** The text of each match of an XPath, which is written without default namespaces. */
  all(path: string) {
    const document = XmlDocument.fromString(this.text.replace(/ xmlns="[^"]*"/g, ''));
    try {
      return document.find(path).map((node) => node.content);
    } finally {
      document.dispose();
    }
  }

  one(path: string) {
    const first = this.all(path).at(0);
    if (first === undefined) throw new Error(`Nothing matches ${path} in ${this.text}`);
    return first;
  }

  /** E_success for any reply that is not a fault. */
  get code() {
    return this.status === 200 ? 'E_success' : this.one('//errInfo/@errCode');
  }

  get reason() {
    return this.one('//faultstring');
  }

  /** Itself, if it is not a fault. */
  get ok() {
    if (this.status !== 200) throw new Error(`HTTP ${this.status}: ${this.text}`);
    return this;
  }
}

export async function request(url: string, options: https.RequestOptions = {}, body?: string | Buffer) {
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    (url.startsWith('https') ? https : http).request(url, options, resolve).on('error', reject).end(body);
  });
  return new Reply(response.statusCode ?? 0, response.headers, (await buffer(response)).toString());
}

/** Posts a document as it is. The reply is validated against the official schemas. */
export async function post(url: string, body: string | Buffer, headers = {}, options: https.RequestOptions = {}) {
  const reply = await request(
    url,
    { method: 'POST', headers: { 'content-type': 'text/xml', ...headers }, ...options },
    body,
  );
  validateOfficially(reply.text);
  return reply;
}
