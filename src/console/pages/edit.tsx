/** Creates and edits any kind of entity. */
import { createHash } from 'node:crypto';
import type { EntityKind, EntityRef } from '../../model/entities.js';
import { UddiError } from '../../model/errors.js';
import { ACTION_FIELD, applyAction, readAction, writeAction, type Browse } from '../forms/actions.js';
import { Draft } from '../forms/draft.js';
import { EDITORS } from '../forms/editors.js';
import { pickerPanel } from '../forms/picker.js';
import { generatorsOf, ProposedKey, withProposedKey } from '../forms/proposed-key.js';
import { Glossary } from '../glossary.js';
import { KIND, nameOf } from '../kinds.js';
import { entityPath, PATH } from '../paths.js';
import { getOwn, Overtaken, saveEdit, stakeOf } from '../saving.js';
import type { Stake } from '../signatures.js';
import { requireOwn, stewardshipOf, type Stored } from '../stored.js';
import { Hidden, PostForm, Refusal } from '../views/fields.js';
import { ButtonLink, Heading, type Link } from '../views/parts.js';
import { SignatureQuestion, SignatureWarning } from '../views/signatures.js';
import { attempt, done, statusOf, textOf, type Member, type Outcome, type Page } from '../visitor.js';

const MOST_TRIES = 3;
const CHILDREN = ['businessServices', 'bindingTemplates'];

/** Covers what the form would overwrite. Services and bindings have forms of their own, so they do not count. */
function versionOf({ value, stewardship }: Stored<EntityKind>): string {
  const own = Object.entries(value).filter(([name]) => !CHILDREN.includes(name));
  return createHash('sha256')
    .update(JSON.stringify([own, stewardship.hidden]))
    .digest('base64url');
}

interface Editing<K extends EntityKind> {
  kind: K;
  draft: Draft;
  /** Absent for a new entity, which may have a parent instead. */
  stored?: Stored<K>;
  parent?: EntityRef;
  browsing?: Browse;
  error?: UddiError;
  /** The entity has changed since the form was opened. */
  stale?: boolean;
  /** The save is held back until the user agrees to void these. */
  unconfirmed?: Stake;
}

/** The version that the user has seen, or has chosen to overwrite. */
function versionSeen({ form }: Member): string {
  return form.get('overwrite') ?? form.get('version') ?? '';
}

async function formPage<K extends EntityKind>(member: Member, editing: Editing<K>): Promise<Page> {
  const { kind, draft, stored, parent, browsing, error, stale, unconfirmed } = editing;
  const editor = EDITORS[kind];
  const glossary = await Glossary.of(
    member.registry,
    [...(parent ? [parent] : []), ...draft.redirectors()],
    draft.references(),
  );
  const stake = await attempt(() => stakeOf(member.registry, editing));
  const isNew = member.key === '';
  const generators = isNew ? await generatorsOf(member) : [];
  const signatures = { kind, deed: stored ? 'Saving a change' : `Adding a ${kind}` };
  const picker = browsing && { list: browsing.list, panel: await pickerPanel(member, browsing, kind) };
  const home = stored?.stewardship ?? parent;
  const back = home ? entityPath(home) : PATH.mine;
  const trail: Link[] = [['My entries', PATH.mine]];
  if (home) trail.push([stored ? nameOf(stored.entity) : glossary.name(home), back]);
  const title = `${stored ? 'Edit' : 'New'} ${kind}`;
  const version = stored && versionOf(stored);
  const body = (
    <div class="narrow">
      <Heading title={title} icon={kind} trail={trail} />
      <PostForm class="stack" novalidate data-editor data-focus={draft.focus}>
        {/* Enter presses a form's first button, which must not be one that removes a row. */}
        <button
          class="unseen"
          tabIndex={-1}
          aria-hidden="true"
          name={ACTION_FIELD}
          value={browsing ? writeAction({ ...browsing, searching: 'yes' }) : ''}
        />
        <Hidden fields={{ version: member.form.size > 0 ? versionSeen(member) : version }} />
        <Refusal error={error} />
        {!error && draft.problems.size > 0 && (
          <p class="notice bad" role="alert">
            Nothing was saved. Correct what is marked below.
          </p>
        )}
        {stale && (
          <div class="notice warn" role="alert">
            <p>
              This {kind} was changed after you opened the form, so nothing was saved. What you typed is kept below.
            </p>
            <div class="actions">
              <a class="button" href={back} target="_blank">
                See the newer version
              </a>
              <ButtonLink href={member.url}>Start again from it</ButtonLink>
              <button class="button danger" name="overwrite" value={version}>
                Overwrite it with mine
              </button>
            </div>
          </div>
        )}
        {stored?.stewardship.hidden && <p class="notice warn">This tModel was deleted. Saving it brings it back.</p>}
        {unconfirmed ? (
          <SignatureQuestion {...signatures} stake={unconfirmed} />
        ) : (
          !(stake instanceof UddiError) && <SignatureWarning {...signatures} stake={stake} />
        )}
        {editor.form.render({ draft, glossary, picker }, '')}
        {isNew && <ProposedKey kind={kind} draft={draft} generators={generators} />}
        <div class="actions pinned">
          <button class="button primary">Save {kind}</button>
          <ButtonLink href={back}>Cancel</ButtonLink>
        </div>
      </PostForm>
    </div>
  );
  const status = stale || unconfirmed ? 409 : error ? statusOf(error) : draft.problems.size > 0 ? 400 : 200;
  return { title, body, status, section: KIND[kind].section };
}

async function startEditing<K extends EntityKind>(member: Member, kind: K): Promise<Editing<K>> {
  const { registry, key, query, form } = member;
  const editor = EDITORS[kind];
  const editing: Editing<K> = { kind, draft: new Draft() };
  const refusal = await attempt(async () => {
    if (key !== '') {
      editing.stored = await getOwn(member, kind);
      editor.form.fill(editing.draft, '', editing.stored.value);
    } else if (editor.parentKind) {
      const parent = await stewardshipOf(registry, editor.parentKind, textOf(query, 'parent'));
      editing.parent = parent;
      requireOwn(member, parent);
    }
  });
  // What was typed is shown again even if the entity has been deleted or given away meanwhile.
  if (refusal && form.size === 0) throw refusal;
  editing.draft.overlay(form);
  return { ...editing, error: refusal ?? undefined };
}

export async function editPage(member: Member, kind: EntityKind): Promise<Outcome> {
  return formPage(member, await startEditing(member, kind));
}

export async function submitEdit(member: Member, kind: EntityKind, tries = 1): Promise<Outcome> {
  return submit(member, await startEditing(member, kind), tries);
}

async function submit<K extends EntityKind>(member: Member, editing: Editing<K>, tries: number): Promise<Outcome> {
  const { form } = member;
  const { kind, draft, stored, parent } = editing;
  const editor = EDITORS[kind];
  const action = readAction(form);
  if (editing.error) return formPage(member, editing);
  if (action) {
    applyAction(draft, action);
    return formPage(member, { ...editing, browsing: action.do === 'browse' ? action : undefined });
  }
  if (stored && versionOf(stored) !== versionSeen(member)) {
    return formPage(member, { ...editing, stale: true });
  }
  const read = editor.form.read(draft, '', stored?.value);
  editor.check(read, draft);
  const value = stored ? read : withProposedKey(kind, read, draft);
  if (draft.problems.size > 0) return formPage(member, editing);

  const saved = await attempt(() => saveEdit(member, { kind, value, stored, parent }));
  if ('unconfirmed' in saved) return formPage(member, { ...editing, ...saved });
  if ('ref' in saved) return done(entityPath(saved.ref), saved.changed ? 'saved' : 'unchanged');
  if (saved instanceof Overtaken && tries < MOST_TRIES) return submitEdit(member, kind, tries + 1);
  if (saved.details.subject) draft.blame(saved.details.subject, saved.message);
  return formPage(member, { ...editing, error: saved });
}
