/** Gathers a WSDL with all that it imports into one folder's worth of files, which refer to each other by name. */
import { MAIN_FILE } from '../../model/contracts.js';
import { quote } from '../../model/errors.js';
import { strip } from '../../model/text.js';
import { displayUrl } from '../../soap/http.js';
import { decodeXml } from '../../wire/decode.js';
import { writeAttribute } from '../../wire/xml-writer.js';
import { parseXml, type XmlElement } from '../../wire/xml.js';
import { WsdlError } from '../definitions.js';
import { addressOf, attribute, childrenOf, definitionsIn, isSchema, linksIn } from '../document.js';
import { fileNameOf, idOf, importedFrom, isOnTheWeb, MOST_DOCUMENTS, sentence, withLogin } from '../read.js';
import type { Loaded, WsdlLoader } from '../read.js';

export interface ContractFile {
  name: string;
  text: string;
}

export interface Bundle {
  /** The main one is first. */
  files: ContractFile[];
  warnings: string[];
}

export interface BundleOptions {
  addresses?: Readonly<Record<string, string>>;
}

/** The new value of one attribute. */
type Edits = Map<XmlElement, [name: string, value: string]>;

/** Toolkits know these by heart, and their hosts do not want to be asked. */
const WELL_KNOWN =
  /^http:\/\/(schemas\.xmlsoap\.org\/(soap\/(encoding|envelope)|wsdl)\/|www\.w3\.org\/(XML\/1998\/namespace|2001\/XMLSchema|2003\/05\/soap-(encoding|envelope)))$/;
const MARKUP = /<!--[^]*?-->|<!\[CDATA\[[^]*?]]>|<\?[^]*?\?>|(<[^/][^"'>]*(?:(?:"[^"]*"|'[^']*')[^"'>]*)*>)/g;
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g;

const PROLOG = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"|'[^']*'|<!DOCTYPE|<[^!]|[[\]>]/g;

/** W3C's schemas have one that they do not need. Nothing in it is applied or fetched, so a text that uses its entities fails to parse. */
function withoutDoctype(text: string): string {
  let start: number | undefined;
  let inSubset = false;
  for (const { 0: token, index } of text.matchAll(PROLOG)) {
    if (token === '<!DOCTYPE') start ??= index;
    else if (token === '[' || token === ']') inSubset = token === '[';
    else if (token === '>' && !inSubset && start !== undefined) return text.slice(0, start) + text.slice(index + 1);
    else if (/^<[^!?]/.test(token)) break;
  }
  return text;
}

function* inOrder(element: XmlElement): Generator<XmlElement, undefined> {
  yield element;
  for (const child of element.children) yield* inOrder(child);
}

/** All else stays as it was written, comments and layout too. */
function edited(text: string, root: XmlElement, edits: Edits): string {
  const elements = inOrder(root);
  return text
    .replace(/^(\s*<\?xml[^>]*\sencoding\s*=\s*["'])(?!utf-8["'])[^"']*/i, '$1UTF-8')
    .replace(MARKUP, (markup, startTag?: string) => {
      const element = startTag === undefined ? undefined : elements.next().value;
      const edit = element && edits.get(element);
      return edit
        ? markup.replace(ATTRIBUTE, (old, name) => (name === edit[0] ? writeAttribute(...edit) : old))
        : markup;
    });
}

class Gatherer {
  readonly files: ContractFile[] = [];
  readonly warnings: string[] = [];
  private readonly names = new Map<string, string>();
  private asked = 0;

  constructor(
    private readonly first: URL,
    private readonly load: WsdlLoader,
    private readonly addresses: Map<string, string>,
  ) {}

  /** Returns the document's name in the folder. */
  async add(location: URL): Promise<string> {
    const known = this.names.get(idOf(location));
    if (known !== undefined) return known;
    if (++this.asked > MOST_DOCUMENTS) throw new WsdlError(`At most ${MOST_DOCUMENTS} documents are read.`);
    const { bytes, charset, location: found = location } = await this.load(withLogin(location, [this.first]));
    const moved = this.names.get(idOf(found));
    if (moved !== undefined) return moved;
    const original = decodeXml(bytes, charset);
    const text = withoutDoctype(original);
    const root = parseXml(text);
    // Whatever else a location leads to is not for publishing.
    if (!isSchema(root)) definitionsIn(root, undefined);

    const file = { name: this.nameFor(found, isSchema(root) ? 'xsd' : 'wsdl'), text };
    this.files.push(file);
    if (text !== original) this.warnings.push(`${file.name} is stored without its DOCTYPE.`);
    this.names.set(idOf(location), file.name).set(idOf(found), file.name);
    const edits = this.addressEdits(root);
    for (const { element, holder, namespace, location: written } of linksIn(root)) {
      if (WELL_KNOWN.test(namespace) && URL.canParse(written)) continue;
      try {
        edits.set(element, [holder, await this.add(importedFrom(found, written))]);
      } catch (error) {
        this.warnings.push(`The stored WSDL lacks ${quote(displayUrl(written))}, which it imports. ${sentence(error)}`);
        // Beside the copy, a relative location would lead nowhere.
        if (isOnTheWeb(found) && !URL.canParse(written) && URL.canParse(written, found.href)) {
          edits.set(element, [holder, idOf(new URL(written, found))]);
        }
      }
    }
    file.text = edited(text, root, edits);
    return file.name;
  }

  private nameFor(location: URL, extension: string): string {
    if (this.files.length === 0) return MAIN_FILE;
    const words = fileNameOf(location).replace(/\.\w*$/, '') + location.search;
    const stem =
      words
        .replace(/[^\w-]+/g, '-')
        .slice(0, 60)
        .replace(/^-+|-+$/g, '') || 'import';
    for (let count = 1; ; count++) {
      const name = `${stem}${count === 1 ? '' : `-${count}`}.${extension}`;
      if (!this.files.some((file) => file.name.toLowerCase() === name.toLowerCase())) return name;
    }
  }

  /** A client that is built from the stored WSDL must call the address that was published. */
  private addressEdits(root: XmlElement): Edits {
    const edits: Edits = new Map();
    for (const port of childrenOf(root, 'service').flatMap((service) => childrenOf(service, 'port'))) {
      const [element, address] = [addressOf(port), this.addresses.get(attribute(port, 'name'))];
      if (element && address !== undefined) edits.set(element, ['location', strip(address)]);
    }
    return edits;
  }
}

/** Asks for each document once, so that what is stored is what was published. */
export function remembering(load: WsdlLoader): WsdlLoader {
  const loaded = new Map<string, Loaded | Promise<Loaded>>();
  return (location) => {
    const one = loaded.get(idOf(location)) ?? load(location);
    loaded.set(idOf(location), one);
    return one;
  };
}

/** An import that cannot be read is left where it is, with a warning. */
export async function bundleOf(location: URL, load: WsdlLoader, options: BundleOptions = {}): Promise<Bundle> {
  const gatherer = new Gatherer(location, load, new Map(Object.entries(options.addresses ?? {})));
  await gatherer.add(location);
  return { files: gatherer.files, warnings: [...new Set(gatherer.warnings)] };
}
