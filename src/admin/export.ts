/** Writes one consistent view of the registry's content as plain UDDI, in either version. */
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Actor } from '../context/registry.js';
import { namesOf, spellInV3 } from '../keys/spelling.js';
import { isCanonical } from '../model/canonical-tmodels.js';
import type { BusinessEntity, Entity } from '../model/entities.js';
import { keyOf, withDescendants } from '../model/entity-tree.js';
import { keyFromUuid, uuidOf } from '../model/keys.js';
import { markRepeats, V3_PARTS, v3PartsIn } from '../model/v3-parts.js';
import { audited } from '../publish/write.js';
import { holdsContracts } from '../store/contracts/versions.js';
import type { Queryable } from '../store/database/database.js';
import { assertionsOfBusinesses } from '../store/entities/assertions.js';
import { readWhole } from '../store/entities/details.js';
import { countContent, everyAssertion, everyEntity } from '../store/entities/everything.js';
import { readOperationalInfos } from '../store/entities/times.js';
import { sidesOf, urlTypesOf, writeExportLine, type ExportLine } from '../wire/admin/export.js';
import { formIn, V2_FORM, V3_FORM, type Form } from '../wire/admin/forms.js';
import type { Element } from '../wire/elements.js';
import { v2 } from '../wire/v2/structures.js';
import { v3 } from '../wire/v3/parts.js';
import { operationalInfo } from '../wire/v3/replies.js';
import { parseXml } from '../wire/xml.js';
import { firstDifference } from './import/difference.js';
import { LARGEST_MEMBER_MB } from './import/document.js';

const quoted = (cell: string): string => `"${cell.replaceAll('"', '""')}"`;

const MOST_WARNINGS = 100;
/** These travel beside a v3 document, or belong to the registry. An import fills in a parent's key that a signer left out. */
const APART = / (URLType|operator|authorizedName|businessKey|serviceKey)="[^"]*"/g;

/** The first place where a v2 client would see something else after a trip through v3, which has stricter types. */
function changeInV3<T>(inV2: Element<T>, inV3: Element<T>, value: T): string | undefined {
  const rules = { strict: false, keepWhole: 'all' } as const;
  const back = inV3.read(parseXml(inV3.write(value, ''), Infinity), rules);
  // v2 shows only the first text in a language.
  if (v3PartsIn(value).includes(V3_PARTS.repeated ?? '')) markRepeats(back);
  const [before = '', after = ''] = [value, back].map((one) => inV2.write(one, '').replace(APART, ''));
  return before === after ? undefined : firstDifference(parseXml(before, Infinity), parseXml(after, Infinity))?.path;
}

class Export {
  private readonly counts = { tModel: 0, business: 0, assertion: 0 };
  private readonly leftOut = new Map<string, number>();
  private readonly warnings: string[] = [];
  private warned = 0;
  private readonly form: Form;
  private readonly inV3: boolean;

  constructor(
    private readonly db: Queryable,
    private readonly actor: Actor,
    private readonly version: 2 | 3,
  ) {
    this.inV3 = version === 3;
    this.form = formIn((this.inV3 ? v3 : v2).namespace);
  }

  async *lines(): AsyncGenerator<ExportLine[]> {
    const { db, counts } = this;
    const total = await countContent(db);
    let done = 0;
    const progress = ({ length }: unknown[]): ExportLine => [
      'progress',
      String(Math.floor(((done += length) * 1000) / total)),
    ];
    yield [['operator', this.actor.registry.node.properties.get('operatorName')]];
    for (const kind of ['tModel', 'business'] as const) {
      for await (const batch of everyEntity(db, kind)) {
        const owners = new Map(batch.map(({ uuid, owner }) => [keyFromUuid(kind, uuid), owner]));
        const keys = [...owners.keys()].filter((key) => !isCanonical(key));
        for await (const entities of readWhole(db, kind, keys)) yield await this.entities(entities, owners);
        yield [progress(batch)];
      }
    }
    for await (const batch of everyAssertion(db)) {
      counts.assertion += batch.length;
      const sides = batch.flatMap(({ assertion, fromSide, toSide, fromSigned, toSigned }) => {
        if (!this.inV3 && (fromSigned ?? toSigned)) this.leaveOut('a Signature');
        const saved = (signed: typeof fromSigned): typeof assertion =>
          structuredClone((this.inV3 && signed) || assertion);
        return sidesOf(fromSide ? saved(fromSigned) : undefined, toSide ? saved(toSigned) : undefined);
      });
      if (this.inV3) await spellInV3(db, sides);
      for (const [, one] of this.inV3 ? sides : []) {
        this.noteChange(
          `assertion from ${one.fromKey} to ${one.toKey}`,
          changeInV3(V2_FORM.assertion, V3_FORM.assertion, one),
        );
      }
      yield [
        ...sides.map(([part, one]): ExportLine => [part, this.form.assertion.write(one, this.form.namespace)]),
        progress(batch),
      ];
    }
    yield [...this.leftOut].map(([what, count]) => [
      'warning',
      `UDDI v2 has no place for ${what}, so ${count} of the exported go without.`,
    ]);
    if (await holdsContracts(db)) {
      yield [['warning', 'Stored WSDL is left out. A backup has it; at another registry, publish each WSDL again.']];
    }
    const more = this.warned - this.warnings.length;
    yield [...this.warnings, ...(more > 0 ? [`And ${more} more like that.`] : [])].map((one) => ['warning', one]);
    const held = `tModels: ${counts.tModel}, businesses: ${counts.business}, assertions: ${counts.assertion}`;
    yield [['summary', `Exported in UDDI v${this.version} (${held}).`]];
  }

  private async entities(read: Entity[], owners: Map<string, string | null>): Promise<ExportLine[]> {
    const { db, form } = this;
    const entities: Entity[] = [];
    for (const one of read) if (one.kind !== 'business' || !(await this.isOnlyThisNode(one.value))) entities.push(one);
    const owned = entities.map((one) => owners.get(keyOf(one)));
    const keys = entities.flatMap(withDescendants).map(keyOf);
    const infos = await spellInV3(db, await readOperationalInfos(db, keys));
    const lines = infos.map((info): ExportLine => ['operational-infos', operationalInfo.write(info, v3.namespace)]);
    if (this.inV3) {
      for (const { kind, value } of entities) {
        if (kind === 'business') for (const line of urlTypesOf(value)) lines.push(line);
      }
      await spellInV3(db, entities);
      for (const entity of entities) this.noteWhatV3Changes(entity);
    } else {
      const names = await namesOf(db, keys);
      for (const key of keys) if (names.has(uuidOf(key))) this.leaveOut('a named key');
      for (const part of entities.flatMap(v3PartsIn)) this.leaveOut(part);
    }
    for (const [index, entity] of entities.entries()) {
      const { kind, value } = entity;
      this.counts[kind === 'tModel' ? kind : 'business']++;
      const text = form.write(entity, form.namespace);
      lines.push([kind !== 'tModel' ? 'businesses' : value.deleted ? 'hidden-tmodels' : 'tmodels', text]);
      if (text.length > LARGEST_MEMBER_MB * 2 ** 20) {
        this.warn(`The ${kind} ${keyOf(entity)} is larger than the ${LARGEST_MEMBER_MB} MB that -import takes.`);
      }
      const owner = owned[index];
      if (owner) lines.push(['owners', [keyOf(entity), owner].map(quoted).join()]);
    }
    return lines;
  }

  /** Every registry has a business that stands for itself. It is content only once it has been put to use. */
  private async isOnlyThisNode({ businessKey, businessServices, contacts }: BusinessEntity): Promise<boolean> {
    if (businessKey !== this.actor.registry.node.businessKey || businessServices.length + contacts.length > 0) {
      return false;
    }
    return (await assertionsOfBusinesses(this.db, [businessKey])).length === 0;
  }

  private noteWhatV3Changes({ kind, value }: Entity): void {
    if (kind === 'business') {
      this.noteChange(`business ${value.businessKey}`, changeInV3(V2_FORM.business, V3_FORM.business, value));
    } else if (kind === 'tModel') {
      this.noteChange(`tModel ${value.tModelKey}`, changeInV3(V2_FORM.tModel, V3_FORM.tModel, value));
    }
  }

  private noteChange(subject: string, path: string | undefined): void {
    if (path) this.warn(`UDDI v3 cuts or changes ${path} of the ${subject}. An export with -v2 has it as it is.`);
  }

  private warn(warning: string): void {
    if (this.warned++ < MOST_WARNINGS) this.warnings.push(warning);
  }

  private leaveOut(what: string): void {
    this.leftOut.set(what, (this.leftOut.get(what) ?? 0) + 1);
  }
}

/** Leaves `out` open, so that the caller ends it only once the export is audited. */
export function exportContent(actor: Actor, version: 2 | 3, out: Writable): Promise<void> {
  async function* texts(view: Queryable): AsyncGenerator<string> {
    for await (const lines of new Export(view, actor, version).lines()) yield lines.map(writeExportLine).join('');
  }
  return audited(actor, { name: 'export', detail: `v${version}` }, async (transact) => {
    await actor.registry.db.snapshot((view) => pipeline(texts(view), out, { end: false }));
    await transact([], () => Promise.resolve());
  });
}
