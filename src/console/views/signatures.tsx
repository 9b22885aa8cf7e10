import type { VNode } from 'preact';
import type { EntityKind } from '../../model/entities.js';
import { CONSENT_FIELD, consentTo, isAtStake, type Stake } from '../signatures.js';
import { Icon } from './icons.js';

export function SignedMark(): VNode {
  return (
    <span class="badge signed" title="The registry keeps signatures, and does not verify them.">
      <Icon name="signed" /> Signed
    </span>
  );
}

interface Props {
  kind: EntityKind;
  stake: Stake;
  /** What voids them, as the subject of a sentence. */
  deed: string;
}

function Consequences({ kind, stake, deed }: Props): VNode {
  return (
    <>
      {stake.own && (
        <p>
          This {kind} is signed. {deed} voids its signature, which is then removed.
        </p>
      )}
      {stake.ancestors.map((ancestor) => (
        <p>
          The {ancestor.kind}{' '}
          <strong>
            <bdi>{ancestor.name}</bdi>
          </strong>{' '}
          is signed, with all that is in it. {deed} voids its signature, which will not verify until the {ancestor.kind}{' '}
          is signed again.
        </p>
      ))}
    </>
  );
}

export function SignatureWarning(props: Props): VNode | null {
  if (!isAtStake(props.stake)) return null;
  return (
    <div class="notice warn">
      <Consequences {...props} />
    </div>
  );
}

/** Goes inside the form that was held back, and sends it again. */
export function SignatureQuestion(props: Props): VNode {
  const { own, ancestors } = props.stake;
  return (
    <div class="notice warn" role="alert">
      <p>
        <strong>Nothing is saved yet.</strong>
      </p>
      <Consequences {...props} />
      <div class="actions">
        <button class="button danger" name={CONSENT_FIELD} value={consentTo(props.stake)}>
          Void the {Number(own) + ancestors.length > 1 ? 'signatures' : 'signature'} and save
        </button>
      </div>
    </div>
  );
}
