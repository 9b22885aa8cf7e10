/** A UDDI v2 registry under test, ours or anyone's, and what has been published to it. */
import { text } from 'node:stream/consumers';
import { writeEnvelope, XML_CONTENT_TYPE } from '../src/soap/envelope.js';
import { exchange } from '../src/soap/http.js';
import { writeAttribute } from '../src/wire/xml-writer.js';
import { businessXml, INTERFACES } from './data.js';

const BATCH = 50;
const FILLERS = 3;

export const HEADERS = { 'Content-Type': XML_CONTENT_TYPE, SOAPAction: '""' };

export function message(call: string, content: string, attributes = ''): string {
  return writeEnvelope(`<${call} generic="2.0" xmlns="urn:uddi-org:api_v2"${attributes}>${content}</${call}>`);
}

/** The first group of every match. */
export function matches(reply: string, pattern: RegExp): string[] {
  return Array.from(reply.matchAll(pattern), ([, group = '']) => group);
}

export function post(url: string, body: string): Promise<string> {
  return exchange({ url, timeoutMs: 0 }, { method: 'POST', headers: HEADERS, body }, async (response) => {
    const reply = await text(response);
    if (response.statusCode !== 200) throw new Error(`${url} answered with a fault: ${reply}`);
    return reply;
  });
}

export class Target {
  readonly tokens: string[] = [];
  readonly interfaces: string[] = [];
  /** By the business's number. */
  readonly businessKeys: string[] = [];

  constructor(
    public inquiryUrl: string,
    public publishingUrl: string,
  ) {}

  async logIn(user: string, password: string): Promise<void> {
    const credentials = writeAttribute('userID', user) + writeAttribute('cred', password);
    const reply = await post(this.publishingUrl, message('get_authToken', '', credentials));
    this.tokens.push(...matches(reply, /authInfo[^>]*>([^<]+)<\//g));
  }

  /** The publishers take turns. */
  authInfo(turn: number): string {
    return `<authInfo>${this.tokens[turn % this.tokens.length] ?? ''}</authInfo>`;
  }

  saving(call: string, turn: number, content: string): string {
    return message(call, this.authInfo(turn) + content);
  }

  async fill(size: number): Promise<void> {
    while (this.interfaces.length < INTERFACES) {
      const tModel = `<tModel tModelKey=""><name>bench:interface-${this.interfaces.length}</name></tModel>`;
      const reply = await post(this.publishingUrl, this.saving('save_tModel', 0, tModel));
      this.interfaces.push(...matches(reply, /tModelKey="([^"]+)"/g));
    }
    const missing = Array.from({ length: size }, (_, n) => n).filter((n) => this.businessKeys[n] === undefined);
    let [next, turn] = [0, 0];
    const filler = async (): Promise<void> => {
      while (next < missing.length) {
        const numbers = missing.slice(next, (next += BATCH));
        const businesses = numbers.map((n) => businessXml(n, this.interfaces));
        const reply = await post(this.publishingUrl, this.saving('save_business', turn++, businesses.join('')));
        // A slice of a string keeps the whole reply alive, so each key is copied.
        matches(reply, /businessEntity [^>]*?businessKey="([^"]+)"/g).forEach((key, index) => {
          this.businessKeys[numbers[index] ?? 0] = Buffer.from(key).toString();
        });
      }
    };
    await Promise.all(Array.from({ length: FILLERS }, filler));
  }
}
