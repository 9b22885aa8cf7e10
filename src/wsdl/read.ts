/** The first step: reads a WSDL document and its imports. Only the loader touches files or the network. */
import { unescape } from 'node:querystring';
import { messageOf, quote } from '../model/errors.js';
import { displayUrl, faultOfLogin } from '../soap/http.js';
import { readXml } from '../wire/decode.js';
import { WsdlError, type Wsdl } from './definitions.js';
import { definitionsIn, isSchema, type WsdlDocument } from './document.js';

export interface Loaded {
  bytes: Buffer;
  /** From the HTTP Content-Type. */
  charset?: string;
  /** Where it was found, if not where it was sought. Its imports are relative to this. */
  location?: URL;
}

/** Gives the document at a location, or throws an error whose message says why it cannot. */
export type WsdlLoader = (location: URL) => Loaded | Promise<Loaded>;

export interface ReadOptions {
  /** Where others can fetch the first document, for the tModels' overviewURL. By default its location, if on the web. */
  wsdlUrl?: string;
}

interface Pending {
  location: URL;
  documentUrl: URL | undefined;
  /** As the importing document wrote it. */
  written?: string;
}

export const MOST_DOCUMENTS = 100;

export function isOnTheWeb(url: URL): boolean {
  return url.protocol === 'http:' || url.protocol === 'https:';
}

/** A local path means nothing to others, and a password is not theirs to see. */
function publicUrl(url: URL | undefined): string | undefined {
  return url && isOnTheWeb(url) ? Object.assign(new URL(url), { username: '', password: '' }).href : undefined;
}

/** A user and password go to the origin for which they were given, and to no other. */
export function withLogin(url: URL, given: (URL | undefined)[]): URL {
  const hasLogin = ({ username, password }: URL): boolean => username !== '' || password !== '';
  const login = hasLogin(url) ? undefined : given.find((one) => one?.origin === url.origin && hasLogin(one));
  return login ? Object.assign(new URL(url), { username: login.username, password: login.password }) : url;
}

/** Few pages are well-formed XML, so this goes by the first tag, in any encoding. */
function refuseWebPage(bytes: Buffer, location: URL): void {
  const start = bytes
    .toString('latin1', 0, 8192)
    .replaceAll('\0', '')
    .replace(/<!--[^]*?(-->|$)/g, '');
  if (!/^[^<]*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body|title|meta|h[1-6]|p|div|br)[\s/>]/i.test(start)) {
    return;
  }
  const advice =
    isOnTheWeb(location) && !/wsdl/i.test(location.search)
      ? `Try ${publicUrl(new URL('?wsdl', location)) ?? ''}`
      : 'A service gives its WSDL at its address with ?wsdl added';
  throw new WsdlError(`It is an HTML page, such as a service's help page or a login form. ${advice}`);
}

function parsed(text: string, base?: URL): URL | undefined {
  return URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
}

export function fileNameOf({ pathname }: URL): string {
  // Unlike decodeURIComponent, this takes a stray % as it is.
  return unescape(pathname.slice(pathname.lastIndexOf('/') + 1));
}

/** What tells one document from another. */
export function idOf(url: URL): string {
  return publicUrl(url) ?? url.href;
}

export function importedFrom(importer: URL, written: string): URL {
  const location = parsed(written, importer);
  if (!location) throw new WsdlError('Its location is not a URL.');
  if (isOnTheWeb(importer) && !isOnTheWeb(location)) {
    throw new WsdlError('A document on the web may import only from the web.');
  }
  return location;
}

export function sentence(error: unknown): string {
  return messageOf(error).replace(/\.?$/, '.');
}

class Reader {
  readonly wsdl: Wsdl = { portTypes: [], bindings: [], services: [], skipped: [] };
  private readonly seen = new Set<string>();

  constructor(
    private readonly load: WsdlLoader,
    /** The URLs that the publisher gave, which may hold a password. */
    private readonly given: (URL | undefined)[],
  ) {}

  async read({ location, documentUrl, written }: Pending): Promise<void> {
    if (this.seen.has(idOf(location))) return;
    if (this.seen.size >= MOST_DOCUMENTS) throw new WsdlError(`At most ${MOST_DOCUMENTS} documents are read.`);
    this.seen.add(idOf(location));
    const { bytes, charset, location: found = location } = await this.load(withLogin(location, this.given));
    if (idOf(found) !== idOf(location) && this.seen.has(idOf(found))) return;
    this.seen.add(idOf(found));

    refuseWebPage(bytes, location);
    const root = readXml(bytes, charset);
    // Older toolkits bring schemas in with wsdl:import.
    if (written !== undefined && isSchema(root)) return;
    const document = definitionsIn(root, publicUrl(documentUrl));
    this.add(document);
    const base = documentUrl?.href === location.href && isOnTheWeb(found) ? found : documentUrl;
    for (const one of document.imports) await this.import(one.location, found, base);
  }

  private add({ portTypes, bindings, services }: WsdlDocument): void {
    const { wsdl } = this;
    wsdl.portTypes = wsdl.portTypes.concat(portTypes);
    wsdl.bindings = wsdl.bindings.concat(bindings);
    wsdl.services = wsdl.services.concat(services);
  }

  private async import(written: string, from: URL, fromUrl: URL | undefined): Promise<void> {
    try {
      await this.read({ location: importedFrom(from, written), documentUrl: parsed(written, fromUrl), written });
    } catch (error) {
      this.wsdl.skipped.push({ kind: 'import', name: displayUrl(written), reason: sentence(error) });
    }
  }
}

/** Throws a WsdlError if the first document cannot be read. An import that cannot be read is listed as skipped. */
export async function readWsdl(location: URL, load: WsdlLoader, { wsdlUrl }: ReadOptions = {}): Promise<Wsdl> {
  const fault = faultOfLogin(wsdlUrl ?? '');
  if (fault) throw new WsdlError(fault);
  const documentUrl = wsdlUrl ? parsed(wsdlUrl) : location;
  if (wsdlUrl && !publicUrl(documentUrl)) {
    throw new WsdlError(`The WSDL's URL, ${quote(displayUrl(wsdlUrl))}, is not an http or https URL.`);
  }
  const reader = new Reader(load, [location, documentUrl]);
  try {
    await reader.read({ location, documentUrl });
  } catch (error) {
    throw new WsdlError(
      `${publicUrl(location) ?? fileNameOf(location)} cannot be read as WSDL. ${sentence(error)}`,
      error,
    );
  }
  return reader.wsdl;
}
