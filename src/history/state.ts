/** An entity as it was at some time, put together from its own row and its children's. */
import type { Registry } from '../context/registry.js';
import type { AssertionBefore, EntityRow } from '../model/change-log.js';
import { withoutGeneratedUrl } from '../model/discovery-url.js';
import type { BindingTemplate, BusinessService, Entity, EntityRef } from '../model/entities.js';
import { idOf, projectionOf } from '../model/entity-tree.js';
import { readRowsBefore, readSidesBefore, type EarlierRow } from '../store/change-log/states.js';
import type { Queryable } from '../store/database/database.js';

export function parentOfRow(row: EntityRow): EntityRef | undefined {
  if (row.kind === 'service') return { kind: 'business', key: row.parent };
  return row.kind === 'binding' ? { kind: 'service', key: row.parent } : undefined;
}

export function nameOfRow(row: EntityRow): string {
  if (row.kind === 'binding') return row.body.accessPoint?.value ?? '';
  return (row.kind === 'tModel' ? row.body.name : row.body.names[0])?.value ?? '';
}

export function positionOf(row: EntityRow): number {
  return 'position' in row ? row.position : 0;
}

/** A peer's business comes with the discoveryURL that its custodian generated, which a save here would drop. */
function asSaved(row: EntityRow): EntityRow {
  if (row.kind !== 'business' || row.body.signatures) return row;
  const { discoveryURLs } = withoutGeneratedUrl({ ...row.body, businessServices: [] });
  return { ...row, body: { ...row.body, discoveryURLs } };
}

/** Rows, found by their keys and by their parents. */
export class Forest {
  private readonly rows = new Map<string, EntityRow>();
  private readonly children = new Map<string, EntityRow[]>();

  constructor(rows: EntityRow[]) {
    for (const row of rows.map(asSaved).sort((a, b) => positionOf(a) - positionOf(b))) {
      this.rows.set(idOf(row), row);
      const parent = parentOfRow(row);
      if (parent && !this.children.get(idOf(parent))?.push(row)) this.children.set(idOf(parent), [row]);
    }
  }

  static of(earlier: EarlierRow[]): Forest {
    return new Forest(earlier.flatMap(({ row }) => row ?? []));
  }

  row(ref: EntityRef): EntityRow | undefined {
    return this.rows.get(idOf(ref));
  }

  /** Its row and its descendants', parents first. Empty if it did not exist. */
  tree(ref: EntityRef): EntityRow[] {
    const row = this.row(ref);
    return row ? [row, ...this.childrenOf(row).flatMap((child) => this.tree(child))] : [];
  }

  /** The keys of its children in order, a business's projections among them. */
  listing(row: EntityRow): { key: string; position: number }[] {
    const projections = row.kind === 'business' ? (row.projections ?? []) : [];
    return [
      ...this.childrenOf(row).map((child) => ({ key: child.key, position: positionOf(child) })),
      ...projections.map(({ serviceKey, position }) => ({ key: serviceKey, position })),
    ].sort((a, b) => a.position - b.position);
  }

  /** Its content, as a save would give it. */
  entity(row: EntityRow): Entity {
    switch (row.kind) {
      case 'business': {
        const listed = [
          ...this.childrenOf(row).flatMap((child) =>
            child.kind === 'service' ? { position: child.position, service: this.service(child) } : [],
          ),
          ...(row.projections ?? []).map((one) => ({ position: one.position, service: projectionOf(one) })),
        ].sort((a, b) => a.position - b.position);
        return { kind: row.kind, value: { ...row.body, businessServices: listed.map(({ service }) => service) } };
      }
      case 'service':
        return { kind: row.kind, value: this.service(row) };
      case 'binding':
        return { kind: row.kind, value: row.body };
      case 'tModel':
        return { kind: row.kind, value: row.body };
    }
  }

  private childrenOf(row: EntityRow): EntityRow[] {
    return this.children.get(idOf(row)) ?? [];
  }

  private service(row: EntityRow & { kind: 'service' }): BusinessService {
    const bindings = this.childrenOf(row).flatMap((one): BindingTemplate[] =>
      one.kind === 'binding' ? [one.body] : [],
    );
    return { ...row.body, bindingTemplates: bindings };
  }
}

export interface State {
  forest: Forest;
  /** The `idOf` each entity of which the log no longer knows what it was. */
  erased: Set<string>;
  assertions: AssertionBefore[];
  /** It had others, which have been purged. */
  lacksAssertions: boolean;
}

export async function stateBefore({ room }: Registry, db: Queryable, ref: EntityRef, version: number): Promise<State> {
  const rows = await readRowsBefore(db, room.limit, [ref], version);
  const sides = ref.kind === 'business' ? await readSidesBefore(db, room.limit, ref.key, version) : undefined;
  return {
    forest: Forest.of(rows),
    erased: new Set(rows.filter(({ erased }) => erased).map(idOf)),
    assertions: sides?.assertions ?? [],
    lacksAssertions: sides?.erased ?? false,
  };
}
