/** A publisher's subscriptions, and how their deliveries go. */
import type { VNode } from 'preact';
import { UddiError } from '../../model/errors.js';
import type { SubscriptionStatus } from '../../model/subscriptions.js';
import { toV2Key, tryEitherKey } from '../../model/v3-keys.js';
import { deleteOwnSubscriptions } from '../../subscription/calls.js';
import { unknownSubscription } from '../../subscription/results.js';
import { getSubscriptionStatuses } from '../../subscription/status.js';
import { offsetOf, PAGE_SIZE } from '../paging.js';
import { entityPath, PATH, withQuery } from '../paths.js';
import { Hidden, PostForm, Refusal } from '../views/fields.js';
import { Badge, Card, Copyable, Empty, Facts, Heading, Pager, Time } from '../views/parts.js';
import { attempt, done, statusOf, textOf, type Member, type Outcome, type Page } from '../visitor.js';

const NEW = withQuery('/uddi/v3/subscription', { call: 'save_subscription' });

function State({ status: { bindingKey, lastError } }: { status: SubscriptionStatus }): VNode {
  if (bindingKey === undefined) return <Badge>Polled</Badge>;
  return lastError === undefined ? <Badge tone="good">Listening</Badge> : <Badge tone="bad">Failing</Badge>;
}

function Subscription({ status }: { status: SubscriptionStatus }): VNode {
  const { subscriptionKey, bindingKey, deliveredAt, lastError, failedAt } = status;
  const listener = bindingKey && entityPath({ kind: 'binding', key: toV2Key('binding', bindingKey) });
  return (
    <Card title={status.call} action={<State status={status} />}>
      <div class="stack">
        <Facts
          facts={[
            ['Key', <Copyable text={subscriptionKey} />],
            ['Listener', listener && <a href={listener}>{bindingKey}</a>],
            ['Interval', listener && status.notificationInterval],
            ['Last delivery', listener && (deliveredAt ? <Time iso={deliveredAt} /> : 'None yet')],
            [
              'Last error',
              failedAt && (
                <>
                  <Time iso={failedAt} />: <bdi>{lastError}</bdi>
                </>
              ),
            ],
            ['Expires', <Time iso={status.expiresAfter} />],
          ]}
        />
        <details>
          <summary>Filter</summary>
          <pre class="code" tabIndex={0}>
            {status.filter}
          </pre>
        </details>
        <details>
          <summary>End it</summary>
          <PostForm>
            <Hidden fields={{ key: subscriptionKey }} />
            <p class="hint">What has not been delivered yet never will be.</p>
            <button class="button danger small">End this subscription</button>
          </PostForm>
        </details>
      </div>
    </Card>
  );
}

export async function subscriptionsPage(member: Member, error?: UddiError): Promise<Page> {
  const { subscriptions } = await getSubscriptionStatuses(member.registry, member.account.name);
  const start = offsetOf(member, 'skip');
  const end = start + PAGE_SIZE;
  const body = (
    <>
      <Heading
        title="Subscriptions"
        trail={[['My entries', PATH.mine]]}
        lead="What your programs are told of as it changes."
      />
      <Refusal error={error} />
      <div class="stack">
        {subscriptions.length === 0 && (
          <Empty>
            You have none. A program makes one with <a href={NEW}>save_subscription</a>.
          </Empty>
        )}
        {subscriptions.slice(start, end).map((status) => (
          <Subscription status={status} />
        ))}
      </div>
      <Pager
        first={start > 0 ? PATH.subscriptions : undefined}
        next={end < subscriptions.length ? withQuery(PATH.subscriptions, { skip: String(end) }) : undefined}
      />
    </>
  );
  return { title: 'Subscriptions', section: 'mine', body, status: error && statusOf(error) };
}

export async function endSubscription(member: Member): Promise<Outcome> {
  const key = tryEitherKey('business', textOf(member.form, 'key'));
  const result = key
    ? await attempt(() => deleteOwnSubscriptions(member, { keys: [key] }))
    : unknownSubscription('that was given');
  return result instanceof UddiError ? subscriptionsPage(member, result) : done(PATH.subscriptions, 'deleted');
}
