/** The first step: reads a WSDL document and its imports. Only the loader touches files or the network. */
import { unescape } from 'node:querystring';
import { messageOf, quote } from '../../model/errors.js';
import { readXml } from '../../wire/decode.js';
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

const MOST_DOCUMENTS = 100;

export function isOnTheWeb(url: URL): boolean {
  return url.protocol === 'http:' || url.protocol === 'https:';
}

/** A local path means nothing to others, and a password is not theirs to see. */
function publicUrl(url: URL | undefined): string | undefined {
  return url && isOnTheWeb(url) ? Object.assign(new URL(url), { username: '', password: '' }).href : undefined;
}

function parsed(text: string, base?: URL): URL | undefined {
  return URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
}

export function fileNameOf({ pathname }: URL): string {
  // Unlike decodeURIComponent, this takes a stray % as it is.
  return unescape(pathname.slice(pathname.lastIndexOf('/') + 1));
}

function sentence(error: unknown): string {
  return messageOf(error).replace(/\.?$/, '.');
}

class Reader {
  readonly wsdl: Wsdl = { portTypes: [], bindings: [], services: [], skipped: [] };
  private readonly seen = new Set<string>();

  constructor(private readonly load: WsdlLoader) {}

  async read({ location, documentUrl, written }: Pending): Promise<void> {
    if (this.seen.has(location.href)) return;
    if (this.seen.size >= MOST_DOCUMENTS) throw new WsdlError(`At most ${MOST_DOCUMENTS} documents are read.`);
    this.seen.add(location.href);
    const { bytes, charset, location: found = location } = await this.load(location);
    if (found.href !== location.href && this.seen.has(found.href)) return;
    this.seen.add(found.href);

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
      const location = parsed(written, from);
      if (!location) throw new WsdlError('Its location is not a URL.');
      if (isOnTheWeb(from) && !isOnTheWeb(location)) {
        throw new WsdlError('A document on the web may import only from the web.');
      }
      await this.read({ location, documentUrl: parsed(written, fromUrl), written });
    } catch (error) {
      this.wsdl.skipped.push({ kind: 'import', name: written, reason: sentence(error) });
    }
  }
}

/** Throws a WsdlError if the first document cannot be read. An import that cannot be read is listed as skipped. */
export async function readWsdl(location: URL, load: WsdlLoader, { wsdlUrl }: ReadOptions = {}): Promise<Wsdl> {
  const documentUrl = wsdlUrl ? parsed(wsdlUrl) : location;
  if (wsdlUrl && !publicUrl(documentUrl)) {
    throw new WsdlError(`The WSDL's URL, ${quote(wsdlUrl)}, is not an http or https URL.`);
  }
  const reader = new Reader(load);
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
