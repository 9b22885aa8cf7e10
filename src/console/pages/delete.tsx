import type { Entity, EntityKind } from '../../model/entities.js';
import { parentOf, withDescendants } from '../../model/entity-tree.js';
import { UddiError } from '../../model/errors.js';
import { deleteEntities } from '../../publish/delete.js';
import { counted, KIND, nameOf } from '../kinds.js';
import { entityPath, PATH } from '../paths.js';
import { getStored, requireOwn } from '../stored.js';
import { Confirmation } from '../views/confirmation.js';
import { attempt, done, statusOf, type Member, type Outcome } from '../visitor.js';

function consequenceOf(entity: Entity): string {
  if (entity.kind === 'tModel') {
    return 'It will be hidden from searches. Whatever refers to it keeps working, and saving it again brings it back.';
  }
  const inside = withDescendants(entity).slice(1);
  const lost = (['service', 'binding'] as const).flatMap((kind) => {
    const count = inside.filter((one) => one.kind === kind).length;
    return count > 0 ? [counted(count, kind)] : [];
  });
  if (entity.kind === 'business') lost.push('relationships');
  return `${lost.length > 0 ? `Its ${new Intl.ListFormat('en').format(lost)} will go with it. ` : ''}This cannot be undone.`;
}

/** A GET asks, and a POST deletes. */
export async function deletePage(member: Member, kind: EntityKind): Promise<Outcome> {
  const { entity, stewardship } = await getStored(member.registry, kind, member.key);
  requireOwn(member, stewardship);
  const result = member.form.size > 0 && (await attempt(() => deleteEntities(member, kind, [stewardship.key])));
  const error = result instanceof UddiError ? result : undefined;
  const parent = parentOf(entity);
  if (result && !error) return done(parent ? entityPath(parent) : PATH.mine, 'deleted');
  const body = (
    <Confirmation what={kind} name={nameOf(entity)} back={entityPath(stewardship)} error={error}>
      {consequenceOf(entity)}
    </Confirmation>
  );
  return { title: `Delete ${kind}`, body, section: KIND[kind].section, status: error && statusOf(error) };
}
