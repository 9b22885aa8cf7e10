/** Reads WSDL from files that are already at hand. Nothing is fetched, whatever they import. */
import { readXml } from '../../wire/decode.js';
import { WsdlError, type Wsdl } from './definitions.js';
import { definitionsIn } from './document.js';
import { fileNameOf, readWsdl, type ReadOptions, type WsdlLoader } from './read.js';

export interface Upload {
  name: string;
  bytes: Buffer;
}

const FOLDER = 'file:///uploads/';

function locationOf({ name }: Upload): URL {
  return new URL(FOLDER + encodeURIComponent(name.replace(/^.*[/\\]/s, '')));
}

/** A browser sends a file's name without its folder, so only the last step of a location counts. */
function fileAt(files: Upload[], location: URL): Upload | undefined {
  const name = fileNameOf(location).toLowerCase();
  return files.find((file) => fileNameOf(locationOf(file)).toLowerCase() === name);
}

function importsOf(file: Upload): URL[] | undefined {
  try {
    const { imports } = definitionsIn(readXml(file.bytes), undefined);
    return imports.flatMap((written) => (URL.canParse(written, FOLDER) ? new URL(written, FOLDER) : []));
  } catch {
    return undefined;
  }
}

/** The WSDL file that no other imports. */
function mainOf(files: Upload[]): Upload | undefined {
  const documents = files.map((file) => ({ file, imports: importsOf(file) })).filter(({ imports }) => imports);
  const imported = new Set(
    documents.flatMap(({ file, imports = [] }) =>
      imports.map((url) => fileAt(files, url)).filter((one) => one !== file),
    ),
  );
  const roots = documents.filter(({ file }) => !imported.has(file));
  return (roots.find(({ imports = [] }) => imports.length > 0) ?? roots[0] ?? documents[0])?.file ?? files[0];
}

/** The files are a WSDL document and its imports, in any order. */
export async function readUploadedWsdl(files: Upload[], options: ReadOptions = {}): Promise<Wsdl> {
  const main = mainOf(files);
  if (!main) throw new WsdlError('Choose a WSDL file.');
  const used = new Set<Upload>();
  const load: WsdlLoader = (location) => {
    const file = used.size === 0 ? main : fileAt(files, location);
    if (!file) throw new WsdlError('It is not among the files. Add it to them, under the name that ends its location.');
    used.add(file);
    return { bytes: file.bytes, location: locationOf(file) };
  };
  const wsdl = await readWsdl(locationOf(main), load, options);
  for (const file of files.filter((one) => !used.has(one) && importsOf(one))) {
    wsdl.skipped.push({
      kind: 'import',
      name: file.name,
      reason: `${main.name} does not import it. Publish it by itself.`,
    });
  }
  return wsdl;
}
