/** The console over plain HTTP, as a browser without JavaScript would use it. */
import { UddiClient } from '../../src/client/index.js';
import { PASSWORDS } from '../support/basics.js';
import type { TestRegistry } from '../support/registry.js';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };

const decode = (html: string) => html.replace(/&(amp|lt|gt|quot);/g, (_all, name) => ENTITIES[name]);

function attribute(tag: string, name: string) {
  const found = new RegExp(`\\s${name}(?:="([^"]*)")?(?=[\\s/>])`).exec(tag);
  return found ? decode(found.at(1) ?? '') : undefined;
}

export class Shown {
  constructor(
    readonly path: string,
    readonly status: number,
    readonly headers: Headers,
    readonly html: string,
  ) {}

  get main() {
    const main = /<main.*<\/main>/s.exec(this.html)?.[0] ?? '';
    // So that the first > ends a tag.
    return main.replace(/="[^"]*"/g, (value) => value.replaceAll('>', '&gt;'));
  }

  get text() {
    return decode(this.main.replace(/<\/?bdi[^>]*>/g, '').replace(/<[^>]*>/g, ' ')).replace(/\s+/g, ' ');
  }

  /** The key in the page's own address. */
  get key() {
    return this.path.split(/[/?]/)[3];
  }

  /** The address of each link, in order, with its text. */
  get links() {
    return [...this.main.matchAll(/(<a [^>]*>)(.*?)<\/a>/gs)].map(([, tag, inside]) => ({
      text: decode(inside.replace(/<[^>]*>/g, '')),
      href: attribute(tag, 'href') ?? '',
    }));
  }

  href(text: string) {
    const link = this.links.find((one) => one.text.startsWith(text));
    if (!link) throw new Error(`No link starts with ${text} in: ${this.text}`);
    return link.href;
  }

  /** The names of the entities that are listed. */
  get rows() {
    return [...this.main.matchAll(/class="row-title"><a [^>]*><bdi>(.*?)<\/bdi>/gs)].map(([, name]) =>
      decode(name.replace(/<\/?mark>/g, '')),
    );
  }

  /** The names of the fields that are marked as refused. */
  get marked() {
    return [...this.main.matchAll(/<\w+ [^>]*aria-invalid[^>]*>/g)].map(([tag]) => attribute(tag, 'name'));
  }

  /** The first form that posts and whose markup holds `containing`, with what a browser would send of it. */
  form(containing = '') {
    const markup = this.main.match(/<form method="post".*?<\/form>/gs)?.find((one) => one.includes(containing));
    if (!markup) throw new Error(`No form holds ${containing} in: ${this.text}`);
    const fields = new URLSearchParams();
    for (const [whole, tag, inside = ''] of markup.matchAll(
      /<input [^>]*>|(<(?:select|textarea) [^>]*>)(.*?)<\/(?:select|textarea)>/gs,
    )) {
      const name = attribute(tag || whole, 'name') ?? '';
      const options = [...inside.matchAll(/<option[^>]*>/g)].map(([option]) => option);
      const chosen = options.find((option) => attribute(option, 'selected') !== undefined) ?? options.at(0);
      if (attribute(whole, 'type') === 'file') continue;
      if (attribute(whole, 'type') === 'checkbox' && attribute(whole, 'checked') === undefined) continue;
      const value = tag && !chosen ? decode(inside) : (attribute(chosen ?? whole, 'value') ?? '');
      fields.append(name, value.replace(/\r\n?|\n/g, '\r\n'));
    }
    const action = attribute(/<form[^>]*>/.exec(markup)?.[0] ?? '', 'action') ?? '';
    return { action: action.startsWith('/') ? action : this.path, fields, markup };
  }

  /** What the button with this text or label adds to its form. */
  button(label: string) {
    const buttons = [...this.main.matchAll(/(<button[^>]*>)(.*?)<\/button>/gs)];
    const found = buttons.find(([, tag, inside]) =>
      (attribute(tag, 'aria-label') ?? inside.replace(/<[^>]*>/g, '')).startsWith(label),
    );
    if (!found) throw new Error(`No button starts with ${label} in: ${this.text}`);
    return { [attribute(found[1], 'name') ?? '']: attribute(found[1], 'value') ?? '' };
  }
}

export class User {
  readonly cookies = new Map<string, string>();
  readonly setCookies: string[] = [];

  constructor(readonly url: string) {}

  /** Follows redirects. */
  async open(path: string, init: { method?: string; body?: URLSearchParams | FormData; headers?: object } = {}) {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(this.url + path, {
      ...init,
      headers: { cookie, ...init.headers },
      redirect: 'manual',
    });
    for (const line of response.headers.getSetCookie()) {
      const [name, value] = line.split(/[=;]/);
      this.cookies.set(name, value);
      this.setCookies.push(line);
    }
    const shown = new Shown(path, response.status, response.headers, await response.text());
    const location = response.headers.get('location');
    const next: Shown = location ? await this.open(location) : shown;
    return next;
  }

  submit(page: Shown, changes: Record<string, string | string[]> = {}, containing = '', headers = {}) {
    const { action, fields } = page.form(containing);
    for (const [name, values] of Object.entries(changes)) {
      fields.delete(name);
      for (const value of [values].flat()) fields.append(name, value);
    }
    return this.open(action, { method: 'POST', body: fields, headers });
  }

  upload(page: Shown, files: Record<string, string | Buffer>, changes: Record<string, string> = {}) {
    const { action, fields } = page.form();
    const body = new FormData();
    for (const [name, value] of fields) if (!(name in changes)) body.append(name, value);
    for (const [name, value] of Object.entries(changes)) body.append(name, value);
    for (const [name, content] of Object.entries(files)) {
      body.append('files', new Blob([Uint8Array.from(Buffer.from(content))]), name);
    }
    return this.open(action, { method: 'POST', body });
  }

  async logIn(user: string, password: string = PASSWORDS[user] ?? 'secret') {
    const page = await this.submit(await this.open('/uddi/login'), { user, password });
    if (page.status !== 200) throw new Error(page.text);
    return this;
  }
}

export function clientOf(registry: TestRegistry, user = 'uddi_publisher') {
  return new UddiClient({ url: registry.url, user, password: PASSWORDS[user] ?? 'secret' });
}

/** A new user, logged in to the console, with a SOAP client in the same name. */
export async function newUser(registry: TestRegistry, name?: string, groups?: string[]) {
  const { user } = await registry.newPublisher(name, groups);
  return Object.assign(await new User(registry.url).logIn(user), { uddi: clientOf(registry, user) });
}

export const wsdlOf = (name: string, address: string) => `<?xml version="1.0"?>
<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
    xmlns:tns="urn:example:${name}" targetNamespace="urn:example:${name}">
  <portType name="${name}PortType"/>
  <binding name="${name}Binding" type="tns:${name}PortType">
    <soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
  </binding>
  <service name="${name}">
    <documentation>Prévisions à cinq jours</documentation>
    <port name="${name}Port" binding="tns:${name}Binding"><soap:address location="${address}"/></port>
  </service>
</definitions>`;
