import type { Entity, EntityKind } from '../../model/entities.js';
import { parentOf, withDescendants } from '../../model/entity-tree.js';
import { UddiError } from '../../model/errors.js';
import { deleteEntities } from '../../publish/delete.js';
import { counted, KIND, nameOf } from '../kinds.js';
import { entityPath, PATH } from '../paths.js';
import { CONSENT_FIELD, consentTo, lacksConsent, signedAncestors } from '../signatures.js';
import { getStored, requireOwn } from '../stored.js';
import { Confirmation } from '../views/confirmation.js';
import { Hidden } from '../views/fields.js';
import { SignatureWarning } from '../views/signatures.js';
import { attempt, done, statusOf, type Member, type Outcome } from '../visitor.js';

function consequenceOf(entity: Entity): string {
  if (entity.kind === 'tModel') {
    const signed = entity.value.signatures ? ' Its signature is kept, but will not verify while it is hidden.' : '';
    return `It will be hidden from searches. Whatever refers to it keeps working, and saving it again brings it back.${signed}`;
  }
  const inside = withDescendants(entity).slice(1);
  const lost = (['service', 'binding'] as const).flatMap((kind) => {
    const count = inside.filter((one) => one.kind === kind).length;
    return count > 0 ? [counted(count, kind)] : [];
  });
  if (entity.kind === 'business') lost.push('relationships');
  return `${lost.length > 0 ? `Its ${new Intl.ListFormat('en').format(lost)} will go with it. ` : ''}It can be restored from My entries, under Recently deleted.`;
}

/** A GET asks, and a POST deletes. */
export async function deletePage(member: Member, kind: EntityKind): Promise<Outcome> {
  const { entity, stewardship } = await getStored(member.registry, kind, member.key);
  requireOwn(member, stewardship);
  const parent = parentOf(entity);
  const stake = { own: false, ancestors: await signedAncestors(member.registry, parent) };
  const unconfirmed = member.form.size > 0 && lacksConsent(member.form, stake);
  const result =
    member.form.size > 0 && !unconfirmed && (await attempt(() => deleteEntities(member, kind, [stewardship.key])));
  const error = result instanceof UddiError ? result : undefined;
  if (result && !error) return done(parent ? entityPath(parent) : PATH.mine, 'deleted');
  const warning = (
    <>
      <SignatureWarning kind={kind} stake={stake} deed={`Deleting this ${kind}`} />
      <Hidden fields={{ [CONSENT_FIELD]: consentTo(stake) }} />
    </>
  );
  const body = (
    <Confirmation what={kind} name={nameOf(entity)} back={entityPath(stewardship)} error={error} warning={warning}>
      {consequenceOf(entity)}
    </Confirmation>
  );
  return {
    title: `Delete ${kind}`,
    body,
    section: KIND[kind].section,
    status: unconfirmed ? 409 : error && statusOf(error),
  };
}
