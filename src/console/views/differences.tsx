/** What a version changed, or an undo would. */
import type { VNode } from 'preact';
import type { Comparison, Difference } from '../../model/history.js';
import { KIND } from '../kinds.js';

function Changed({ difference: { kind, name, action, fields } }: { difference: Difference }): VNode {
  return (
    <div class="difference">
      <p>
        {kind === 'assertion' ? 'Relationship' : KIND[kind].title}{' '}
        <strong>
          <bdi>{name}</bdi>
        </strong>{' '}
        {action}
      </p>
      <dl>
        {fields.map(({ field, before, after }) => (
          <div>
            <dt>
              <bdi>{field}</bdi>
            </dt>
            <dd>
              {before !== undefined && (
                <del class="bad">
                  <span class="unseen">Before: </span>
                  <bdi>{before}</bdi>
                </del>
              )}
              {after !== undefined && (
                <ins class="good">
                  <span class="unseen">After: </span>
                  <bdi>{after}</bdi>
                </ins>
              )}
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

export function Differences({ comparison: { changes, erased, truncated } }: { comparison: Comparison }): VNode {
  return (
    <>
      {changes.map((difference) => (
        <Changed difference={difference} />
      ))}
      {erased && <p class="note">An administrator has purged details of this.</p>}
      {truncated && <p class="note">There are more changes than are listed.</p>}
    </>
  );
}
