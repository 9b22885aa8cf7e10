import { previewUndo } from '../../history/preview.js';
import { undo } from '../../history/undo.js';
import type { EntityKind } from '../../model/entities.js';
import { UddiError } from '../../model/errors.js';
import { parseEitherKey } from '../keys.js';
import { KIND } from '../kinds.js';
import { entityPath } from '../paths.js';
import { Differences } from '../views/differences.js';
import { Hidden, PostForm, Refusal } from '../views/fields.js';
import { ButtonLink, Heading } from '../views/parts.js';
import { attempt, done, statusOf, type Member, type Outcome } from '../visitor.js';
import { titleOf, trailOf, versionIn } from './history.js';

const OUTCOMES = {
  restored: 'This is what will change. The undo becomes a version too, so it can be taken back.',
  deleted: 'It will be deleted. That can be undone too.',
  hidden: 'It will be hidden from searches. That can be undone too.',
  unchanged: 'It is already as it was then.',
};

/** A GET shows what would change, and a POST does it unless there has been another version since. */
export async function undoPage(member: Member, kind: EntityKind): Promise<Outcome> {
  const request = { kind, key: parseEitherKey(kind, member.key), to: versionIn(member.query, 'to') };
  const back = entityPath(request, 'history');
  const latest = versionIn(member.form, 'latest');
  const result = latest === undefined ? undefined : await attempt(() => undo(member, { ...request, latest }));
  if (result && !(result instanceof UddiError)) {
    return done(result.outcome === 'deleted' ? back : entityPath(request), 'undone');
  }
  const preview = result ?? (await attempt(() => previewUndo(member, request)));
  const title = request.to === undefined ? 'Undo the last change?' : 'Restore this version?';
  const { section } = KIND[kind];
  if (preview instanceof UddiError) {
    if (preview.code === 'E_invalidKeyPassed') throw preview;
    const body = (
      <div class="card dialog">
        <h1>This cannot be undone</h1>
        <Refusal error={preview} />
        <div class="actions">
          <ButtonLink href={back}>Back to the history</ButtonLink>
        </div>
      </div>
    );
    return { title, section, body, status: statusOf(preview) };
  }
  const { plan, comparison } = preview;
  const body = (
    <>
      <Heading
        title={title}
        icon={kind}
        trail={[...trailOf(plan.subject), ['History', back]]}
        lead={<bdi>{titleOf(plan.subject)}</bdi>}
      />
      <PostForm class="card">
        <Hidden fields={{ latest: String(plan.latest) }} />
        <p>{OUTCOMES[plan.outcome]}</p>
        {plan.notes.map((note) => (
          <p class="notice warn">{note}</p>
        ))}
        <Differences comparison={comparison} />
        <div class="actions">
          {plan.outcome !== 'unchanged' && (
            <button class="button primary">{request.to === undefined ? 'Undo' : 'Restore'}</button>
          )}
          <ButtonLink href={back}>Cancel</ButtonLink>
        </div>
      </PostForm>
    </>
  );
  return { title, section, body };
}
