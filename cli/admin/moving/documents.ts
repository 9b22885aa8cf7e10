/** Writes members into one plain UDDI document for each part, as they come. */
import type { FileHandle } from 'node:fs/promises';
import type { Entry } from '../../../src/wire/admin/export.js';
import { V2_FORM, V3_FORM } from '../../../src/wire/admin/forms.js';
import { LISTS, PARTS, type PartName } from '../../../src/wire/admin/parts.js';
import { V2 } from '../../../src/wire/v2/index.js';
import { writeAttribute, XML_DECLARATION } from '../../../src/wire/xml-writer.js';

const BUFFERED = 256 * 1024;

interface Open {
  file: FileHandle;
  pending: string;
  end: string;
}

export class Documents {
  /** Whom a v2 document names as its operator. */
  operator = '';
  private readonly open = new Map<PartName, Open>();

  constructor(
    private readonly version: 2 | 3,
    private readonly create: (part: PartName) => Promise<FileHandle>,
  ) {}

  async add(entries: Entry[]): Promise<void> {
    for (const [part, text] of entries) {
      const document = await this.begin(part);
      document.pending += `${text}\n`;
      if (document.pending.length < BUFFERED) continue;
      await document.file.appendFile(document.pending);
      document.pending = '';
    }
  }

  /** A part has a document only once it has a member, or is begun. */
  async begin(part: PartName): Promise<Open> {
    const begun = this.open.get(part);
    if (begun) return begun;
    const [pending, end] = this.frameOf(part);
    const document = { file: await this.create(part), pending, end };
    this.open.set(part, document);
    return document;
  }

  /** Ends the documents. Their files stay open until `close`. */
  async finish(): Promise<Map<PartName, FileHandle>> {
    for (const { file, pending, end } of this.open.values()) await file.appendFile(pending + end);
    return new Map([...this.open].map(([part, { file }]) => [part, file]));
  }

  async close(): Promise<void> {
    for (const { file } of this.open.values()) await file.close();
  }

  private frameOf(part: PartName): [start: string, end: string] {
    const { kind } = PARTS[part];
    if (kind === 'owner') return ['key,owner\n', ''];
    const inV2 = kind === 'binding' || (this.version === 2 && kind !== 'operationalInfo');
    const { operator } = this;
    const attributes = inV2
      ? {
          xmlns: V2_FORM.namespace,
          generic: V2.generic,
          operator,
          ...(kind === 'assertion' && { authorizedName: operator }),
        }
      : { xmlns: V3_FORM.namespace };
    const [root] = LISTS[kind];
    const written = Object.entries(attributes).map(([name, value]) => writeAttribute(name, value));
    return [`${XML_DECLARATION}\n<${root}${written.join('')}>\n`, `</${root}>\n`];
  }
}
