/** Reads WSDL from files that are already at hand. Nothing is fetched, whatever they import. */
import { readXml } from '../wire/decode.js';
import { bundleOf, type Bundle } from './contract/bundle.js';
import { WsdlError, type Wsdl } from './definitions.js';
import { attribute, definitionsIn, isSchema, linksIn, type Link } from './document.js';
import { fileNameOf, readWsdl, type ReadOptions, type WsdlLoader } from './read.js';

export interface Upload {
  name: string;
  bytes: Buffer;
}

interface File extends Upload {
  location: URL;
  /** Undefined if it is neither. The reader says what is wrong with one that it needs. */
  kind?: 'wsdl' | 'schema';
  namespace?: string;
  links: Link[];
}

const FOLDER = 'file:///uploads/';

function fileOf(upload: Upload): File {
  // A query that is written as part of a name, `Orders.svc?wsdl`, stays part of it.
  const location = new URL(FOLDER);
  location.pathname += upload.name.replace(/^.*[/\\]/s, '').replaceAll('%', '%25');
  try {
    const root = readXml(upload.bytes);
    if (!isSchema(root)) definitionsIn(root, undefined);
    const kind = isSchema(root) ? 'schema' : 'wsdl';
    return { ...upload, location, kind, namespace: attribute(root, 'targetNamespace'), links: linksIn(root) };
  } catch {
    return { ...upload, location, links: [] };
  }
}

/**
 * The file that each import stands for, by the import's location. A browser sends a name without its folder, so only
 * the location's last step counts. The namespace counts for more, since two folders may hold one name.
 */
function importsOf(importer: File, files: File[]): [href: string, file: File][] {
  const others = files.filter((file) => file !== importer);
  return importer.links.flatMap(({ holder, namespace, location }): [string, File][] => {
    if (!URL.canParse(location, importer.location.href)) return [];
    const url = new URL(location, importer.location);
    const name = (fileNameOf(url) + url.search).toLowerCase();
    const inNamespace = others.filter(
      (one) => one.kind === (holder === 'location' ? 'wsdl' : 'schema') && one.namespace === namespace,
    );
    const isNamed = (one: File): boolean => fileNameOf(one.location).toLowerCase() === name;
    const file = inNamespace.find(isNamed) ?? (inNamespace.length === 1 ? inNamespace[0] : others.find(isNamed));
    return file ? [[url.href, file]] : [];
  });
}

/** Of the WSDL files that no other imports, one that imports the rest is the likeliest. */
function mainOf(files: File[], imported: File[]): File | undefined {
  const documents = files.filter(({ kind }) => kind === 'wsdl');
  const roots = documents.filter((file) => !imported.includes(file));
  return (
    roots.find(({ links }) => links.some(({ holder }) => holder === 'location')) ?? roots[0] ?? documents[0] ?? files[0]
  );
}

/** `unused` are the files of a kind that the loader has not been asked for. */
function folderOf(uploads: Upload[]): { main: File; load: WsdlLoader; unused: (kind: File['kind']) => string[] } {
  const files = uploads.map(fileOf);
  const imported = new Map(files.flatMap((file) => importsOf(file, files)));
  const main = mainOf(files, [...imported.values()]);
  if (!main) throw new WsdlError('Choose a WSDL file.');

  const used = new Set<File>();
  const load: WsdlLoader = (location) => {
    const file = used.size === 0 ? main : imported.get(location.href);
    if (!file) throw new WsdlError('It is not among the files.');
    used.add(file);
    return file;
  };
  return {
    main,
    load,
    unused: (kind) => files.flatMap((file) => (file.kind === kind && !used.has(file) ? file.name : [])),
  };
}

/** The files are a WSDL document and its imports, in any order. */
export async function readUploadedWsdl(uploads: Upload[], options: ReadOptions = {}): Promise<Wsdl> {
  const { main, load, unused } = folderOf(uploads);
  const wsdl = await readWsdl(main.location, load, options);
  for (const name of unused('wsdl')) {
    wsdl.skipped.push({ kind: 'import', name, reason: `${main.name} does not import it. Publish it by itself.` });
  }
  return wsdl;
}

export async function bundleOfUploads(uploads: Upload[]): Promise<Bundle> {
  const { main, load, unused } = folderOf(uploads);
  const { files, warnings } = await bundleOf(main.location, load);
  return {
    files,
    warnings: [...warnings, ...unused('schema').map((name) => `Nothing imports ${name}, so it is not stored.`)],
  };
}
