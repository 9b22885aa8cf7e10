import type { ComponentChildren, VNode } from 'preact';
import type { UddiError } from '../../model/errors.js';
import { PostForm, Refusal } from './fields.js';
import { ButtonLink } from './parts.js';

interface Props {
  what: string;
  name: string;
  back: string;
  error?: UddiError;
  /** Goes before the buttons. */
  warning?: ComponentChildren;
  /** What deleting it brings about. */
  children: ComponentChildren;
}

/** Asks before deleting, and posts to the page's own address. */
export function Confirmation({ what, name, back, error, warning, children }: Props): VNode {
  return (
    <PostForm class="card dialog">
      <h1>Delete this {what}?</h1>
      <Refusal error={error} />
      <strong>
        <bdi>{name}</bdi>
      </strong>
      <p class="lead">{children}</p>
      {warning}
      <div class="actions">
        <button class="button danger">Delete {what}</button>
        <ButtonLink href={back}>Cancel</ButtonLink>
      </div>
    </PostForm>
  );
}
