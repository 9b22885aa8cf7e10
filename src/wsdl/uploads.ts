/** Reads WSDL from files that are already at hand. Nothing is fetched, whatever they import. */
import { readXml } from '../wire/decode.js';
import { WsdlError, type Wsdl } from './definitions.js';
import { definitionsIn, type WsdlDocument } from './document.js';
import { fileNameOf, readWsdl, type ReadOptions, type WsdlLoader } from './read.js';

export interface Upload {
  name: string;
  bytes: Buffer;
}

interface File extends Upload {
  location: URL;
  /** Undefined if it is no WSDL: a schema, perhaps. The reader says what is wrong with one that it needs. */
  document: WsdlDocument | undefined;
}

const FOLDER = 'file:///uploads/';

function fileOf(upload: Upload): File {
  // A query that is written as part of a name, `Orders.svc?wsdl`, stays part of it.
  const location = new URL(FOLDER);
  location.pathname += upload.name.replace(/^.*[/\\]/s, '').replaceAll('%', '%25');
  try {
    return { ...upload, location, document: definitionsIn(readXml(upload.bytes), undefined) };
  } catch {
    return { ...upload, location, document: undefined };
  }
}

/**
 * The file that each import stands for, by the import's location. A browser sends a name without its folder, so only
 * the location's last step counts. The namespace counts for more, since two folders may hold one name.
 */
function importsOf(importer: File, files: File[]): [href: string, file: File][] {
  const others = files.filter((file) => file !== importer);
  return (importer.document?.imports ?? []).flatMap(({ namespace, location }): [string, File][] => {
    if (!URL.canParse(location, importer.location.href)) return [];
    const url = new URL(location, importer.location);
    const name = (fileNameOf(url) + url.search).toLowerCase();
    const inNamespace = others.filter(({ document }) => document?.namespace === namespace);
    const isNamed = (one: File): boolean => fileNameOf(one.location).toLowerCase() === name;
    const file = inNamespace.find(isNamed) ?? (inNamespace.length === 1 ? inNamespace[0] : others.find(isNamed));
    return file ? [[url.href, file]] : [];
  });
}

/** Of the WSDL files that no other imports, one that imports the rest is the likeliest. */
function mainOf(files: File[], imported: File[]): File | undefined {
  const documents = files.filter(({ document }) => document);
  const roots = documents.filter((file) => !imported.includes(file));
  return roots.find(({ document }) => document?.imports.length) ?? roots[0] ?? documents[0] ?? files[0];
}

/** The files are a WSDL document and its imports, in any order. */
export async function readUploadedWsdl(uploads: Upload[], options: ReadOptions = {}): Promise<Wsdl> {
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
  const wsdl = await readWsdl(main.location, load, options);
  for (const { name } of files.filter((file) => file.document && !used.has(file))) {
    wsdl.skipped.push({ kind: 'import', name, reason: `${main.name} does not import it. Publish it by itself.` });
  }
  return wsdl;
}
