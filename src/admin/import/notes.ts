/** What an import is told about its entities apart from them: owners, times and URLTypes. It waits on disk. */
import type { Times } from '../../model/changes.js';
import { URL_TYPES, type URLType } from '../../model/entities.js';
import { quote } from '../../model/errors.js';
import { uuidOf } from '../../model/keys.js';
import { strip } from '../../model/text.js';
import { anyImportedKey, tryImportedKey } from '../../model/v3-keys.js';
import { tryDateTime } from '../../model/xsd-time.js';
import type { NoteKind, Part } from '../../wire/admin/parts.js';
import { childNamed } from '../../wire/quirks.js';
import type { XmlElement } from '../../wire/xml.js';
import { checkName } from '../administer.js';
import { ScratchIndex, type ScratchFile } from './scratch.js';

/** A line of a mapping, of 24 bytes at least, is noted once more when it is asked for. */
const SHORTEST_NOTE = 12;
/** Three times, and a name of 255 characters. */
const LONGEST_RECORD = 1200;

const attributeOf = (xml: XmlElement | undefined, name: string): string => strip(xml?.attributes.get(name) ?? '');
const uuidFor = (text: string): string => anyImportedKey('business', text);
const mappedAs = (of: string): string => tryImportedKey('business', of) ?? of;

export class Notes {
  private readonly index: ScratchIndex;
  private readonly record = Buffer.alloc(LONGEST_RECORD);
  private size = 0;

  /** `bytes` is the size of the documents that the notes come from. */
  constructor(
    private readonly file: ScratchFile,
    indexFile: ScratchFile,
    bytes: number,
  ) {
    this.index = new ScratchIndex(indexFile, Math.ceil(bytes / SHORTEST_NOTE));
  }

  add(kind: NoteKind, xml: XmlElement, warn: (warning: string) => void, { earlier }: Part): void {
    if (kind === 'binding') {
      const type = URL_TYPES.find((one) => one === attributeOf(childNamed(xml, 'accessPoint'), 'URLType'));
      if (type) this.put(`type ${uuidFor(attributeOf(xml, 'bindingKey'))}`, [type]);
    } else if (kind === 'owner') {
      const [of, user] = [attributeOf(xml, 'of'), attributeOf(xml, 'user')];
      checkName('name of an owner', user);
      this.put(`${earlier ? 'earlier' : 'owner'} ${mappedAs(of)}`, [user]);
    } else {
      const textOf = (name: string): string => strip(childNamed(xml, name)?.text ?? '');
      const times = ['created', 'modified', 'modifiedIncludingChildren'].map(textOf).map((text) => {
        const time = tryDateTime(text);
        if (text !== '' && time === undefined) warn(`${quote(text)} is no time, and is left out.`);
        return time ?? '';
      });
      const name = textOf('authorizedName');
      if (name !== '') checkName('authorizedName', name);
      this.put(`info ${uuidFor(attributeOf(xml, 'entityKey'))}`, [...times, name]);
    }
  }

  /** The user that a mapping gives to a key or, failing that, to the name of an earlier owner. */
  userFor(key: string, names: string[]): string | undefined {
    const users = [uuidOf(key), ...names.map(mappedAs)].flatMap((of) => {
      const user = this.get(`owner ${of}`);
      if (user) this.put(`asked ${of}`, []);
      return user ?? [];
    });
    return users[0];
  }

  wasAskedFor(of: string): boolean {
    return this.get(`asked ${mappedAs(strip(of))}`) !== undefined;
  }

  earlierOwnerOf(key: string): string | undefined {
    return this.get(`earlier ${uuidOf(key)}`)?.[0];
  }

  authorizedNameOf(key: string): string | undefined {
    return this.get(`info ${uuidOf(key)}`)?.[3] || undefined;
  }

  timesOf(key: string): Times | undefined {
    const [created, modified, withChildren] = this.get(`info ${uuidOf(key)}`) ?? [];
    const updatedAt = modified || withChildren || created;
    if (!updatedAt) return undefined;
    return { createdAt: created || updatedAt, updatedAt, childrenChangedAt: withChildren || undefined };
  }

  urlTypeOf(bindingKey: string): URLType | undefined {
    const [type] = this.get(`type ${bindingKey}`) ?? [];
    return URL_TYPES.find((one) => one === type);
  }

  /** The first note on a subject holds. */
  private put(subject: string, fields: string[]): void {
    if (this.index.claim(subject, this.size + 1, () => true) !== undefined) return;
    const bytes = Buffer.from(`${fields.join('\t')}\n`);
    this.file.poke(bytes, this.size);
    this.size += bytes.length;
  }

  private get(subject: string): string[] | undefined {
    const place = this.size > 0 ? this.index.get(subject) : undefined;
    if (place === undefined) return undefined;
    this.file.peek(this.record, place - 1);
    return this.record.toString('utf8', 0, this.record.indexOf('\n')).split('\t');
  }
}
