import type { VNode } from 'preact';
import { NO_LIMIT, QUOTA_LIMITS, type Quota } from '../../model/quota.js';
import { figure, QUOTA_WORDS } from '../kinds.js';

export function QuotaMeters({ quota, usage }: { quota: Quota; usage: Quota }): VNode {
  return (
    <ul class="meters">
      {QUOTA_LIMITS.map((limit) => (
        <li>
          <span id={`quota-${limit}`}>{QUOTA_WORDS[limit]}</span>
          <span>
            <strong>{figure(usage[limit])}</strong>
            <span class="note">{quota[limit] === NO_LIMIT ? ' · no limit' : ` of ${figure(quota[limit])}`}</span>
          </span>
          {quota[limit] !== NO_LIMIT && (
            <progress aria-labelledby={`quota-${limit}`} value={usage[limit]} max={quota[limit]} />
          )}
        </li>
      ))}
    </ul>
  );
}
