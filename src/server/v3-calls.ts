/** The calls of v2, answered in v3: with its conventions, and its spelling of keys. */
import type { Registry, Visit } from '../context/registry.js';
import { INQUIRY_CALLS } from '../inquiry/calls.js';
import { RequestKeys } from '../keys/request-keys.js';
import { refusalInV3, spellInV3 } from '../keys/spelling.js';
import { V3_CONVENTIONS } from '../model/conventions.js';
import type { CustodyApi } from '../model/custody.js';
import type { InquiryApi, PublishingApi } from '../model/messages.js';
import type { SubscriptionApi } from '../model/subscriptions.js';
import { CUSTODY_CALLS, PUBLISHING_CALLS } from '../publish/calls.js';
import { bindAll, type Binder } from '../soap/calls.js';
import type { Queryable } from '../store/database/database.js';
import { SUBSCRIPTION_CALLS } from '../subscription/calls.js';
import { custody } from '../wire/v3/custody.js';
import { V3 } from '../wire/v3/index.js';
import { subscriptionCalls } from '../wire/v3/subscription.js';

interface Access<Context> {
  registryOf(context: Context): Registry;
  with(context: Context, registry: Registry): Context;
  /** Where names are read. */
  databaseOf(registry: Registry): Queryable;
  saving: boolean;
}

function inV3<Context>(access: Access<Context>): Binder<Context> {
  return ({ request, reply }, handler) => ({
    request,
    reply,
    async answer(context, message, rules, stamps) {
      const registry = access.registryOf(context);
      const db = access.databaseOf(registry);
      const keys = new RequestKeys(stamps.compatibility === 'lenient');
      const asked = request.read(message, { ...rules, readKey: keys.read });
      await keys.settle(db, asked, access);
      const view = { ...registry, conventions: V3_CONVENTIONS, keyNames: keys.names };
      const answered = await handler(access.with(context, view), asked).catch(async (error: unknown) => {
        throw await refusalInV3(db, error, keys.names);
      });
      return reply.write(await spellInV3(db, answered, keys.names), '');
    },
  });
}

export const V3_INQUIRY_CALLS = bindAll<Registry, InquiryApi>(
  V3.inquiry,
  INQUIRY_CALLS,
  inV3({
    registryOf: (registry) => registry,
    with: (_, view) => view,
    databaseOf: (one) => one.inquiryDb,
    saving: false,
  }),
);

/** For any v3 call that a user logs in for. */
export const visitInV3: Binder<Visit> = inV3({
  registryOf: (visit) => visit.registry,
  with: (visit, registry) => ({ ...visit, registry }),
  databaseOf: (one) => one.db,
  saving: true,
});

export const V3_PUBLISHING_CALLS = bindAll<Visit, PublishingApi>(V3.publishing, PUBLISHING_CALLS, visitInV3);
export const V3_SUBSCRIPTION_CALLS = bindAll<Visit, SubscriptionApi>(subscriptionCalls, SUBSCRIPTION_CALLS, visitInV3);
export const V3_CUSTODY_CALLS = bindAll<Visit, CustodyApi>(custody, CUSTODY_CALLS, visitInV3);
