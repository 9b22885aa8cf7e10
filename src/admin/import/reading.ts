/** Goes through the parts of an upload, and makes a member of each entity and assertion in them. */
import type { Actor } from '../../context/registry.js';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { Dating } from '../../model/changes.js';
import type { Entity } from '../../model/entities.js';
import { keyOf, withDescendants } from '../../model/entity-tree.js';
import { badRequest, UddiError } from '../../model/errors.js';
import { strip } from '../../model/text.js';
import type { StreamOptions } from '../../wire/admin/import.js';
import { PARTS, type ImportKind, type Part, type PartName } from '../../wire/admin/parts.js';
import { V3_FORM } from '../../wire/admin/forms.js';
import { describe, LARGEST_MEMBER_MB, readDocument, type Found } from './document.js';
import { MemberReader, type Member } from './member.js';
import type { Notes } from './notes.js';
import type { Owners } from './owners.js';
import type { ScratchFile } from './scratch.js';

/** A part, and where it lies in the upload. The one file of a plain import has no name. */
export interface Stretch extends Part {
  name?: PartName;
  start: number;
  end: number;
}

export function stretchesOf({ parts = [], kind, hidden, fromSide, toSide }: StreamOptions, size: number): Stretch[] {
  let end = 0;
  const stretches = parts.map(({ name, bytes }): Stretch => ({
    ...PARTS[name],
    name,
    start: end,
    end: (end += bytes),
  }));
  if (kind ? end > size : end !== size) {
    throw badRequest(`The parts should have ${end} bytes, and ${size} came. Nothing was imported.`);
  }
  return kind ? [...stretches, { kind, hidden, fromSide, toSide, start: end, end: size }] : stretches;
}

/** Gives the members a few at a time, with the share of the upload that has been read. */
export async function* readStretch(
  file: ScratchFile,
  { name, kind, start, end }: Stretch,
  warn: (warning: string) => void,
): AsyncGenerator<[Found[], number]> {
  let at = start;
  async function* chunks(): AsyncGenerator<Buffer> {
    at = start;
    for await (const chunk of file.chunks(start, end)) {
      at += chunk.length;
      yield chunk;
    }
  }
  try {
    for await (const piece of readDocument(chunks, kind, warn, { mayBeEmpty: name !== undefined })) {
      yield [piece, at / file.size];
    }
  } catch (error) {
    if (!name || !(error instanceof UddiError)) throw error;
    throw new UddiError(error.code, `In the file of ${name}: ${error.message}`, error.details);
  }
}

export class Reading {
  constructor(
    private readonly actor: Actor,
    private readonly options: StreamOptions,
    private readonly notes: Notes,
    private readonly owners: Owners,
  ) {}

  member(
    { xml, repairs, tooLarge }: Found,
    kind: ImportKind,
    { hidden, standIn, fromSide, toSide }: Stretch,
    position: number,
  ): Member {
    const { line } = xml;
    if (tooLarge) {
      throw new UddiError('E_messageTooLarge', `It is larger than ${LARGEST_MEMBER_MB} MB (at line ${line}).`);
    }
    const { properties } = this.actor.registry.node;
    const stated = strip(xml.attributes.get('authorizedName') ?? '');
    const draft = {
      position,
      subject: describe(xml, kind),
      line,
      repairs,
      inV3: xml.namespace === V3_FORM.namespace,
      names: {},
    };
    const reader = new MemberReader(xml, draft, properties.get('defaultLang'));
    if (kind === 'assertion') return { ...draft, content: reader.assertion(), fromSide, toSide };

    const content = reader.entity(kind);
    const say = (problem: string): unknown => repairs.push({ problem, detail: '', line });
    if (this.dropOperatorCategory(content)) {
      say('A business is no operator here, so it loses its uddi-org:operators category');
    }
    if (
      repairs.some((repair) => !('unless' in repair)) &&
      withDescendants(content).some(({ value }) => value.signatures)
    ) {
      say('It had to be changed, so a signature over what changed is void, and its publisher should sign again');
    }
    const owner = standIn ? undefined : this.owners.of(keyOf(content), stated);
    if (standIn) say('The source does not return it, so it gets a hidden stand-in');
    else if (!owner && (this.options.keepOwners || this.options.parts?.some(({ name }) => name === 'owners'))) {
      say('No owner is known, so it goes to the importer');
    }
    for (const { kind: one, value } of withDescendants(content)) {
      if (one === 'binding' && value.accessPoint && draft.inV3) {
        value.accessPoint.URLType = this.notes.urlTypeOf(value.bindingKey) ?? 'other';
      }
    }
    const isHidden = content.kind === 'tModel' && (!!hidden || !!content.value.deleted);
    return { ...draft, content, owner, standIn, hidden: isHidden, dating: this.datingOf(content) };
  }

  /** The business that stood for the other registry is an ordinary one here. */
  private dropOperatorCategory({ kind, value }: Entity): boolean {
    if (kind !== 'business' || value.businessKey === this.actor.registry.node.businessKey) return false;
    const { length } = value.categoryBag;
    value.categoryBag = value.categoryBag.filter(({ tModelKey }) => tModelKey !== CANONICAL.operators);
    return value.categoryBag.length < length;
  }

  private datingOf(entity: Entity): Dating | undefined {
    const own = this.notes.timesOf(keyOf(entity));
    if (!own) return undefined;
    const childTimes: Dating['childTimes'] = {};
    for (const key of withDescendants(entity).slice(1).map(keyOf)) {
      const times = this.notes.timesOf(key);
      if (times) childTimes[key] = times;
    }
    return { ...own, childTimes };
  }
}
