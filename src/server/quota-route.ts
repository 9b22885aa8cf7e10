/** `?quota` at the publishing endpoint. UDDI has no call that tells publishers their limits. */
import type { RequestHandler } from 'express';
import type { QuotaReport } from '../model/quota-report.js';
import { authenticate } from '../publish/auth-token.js';
import { enforcedQuotaOf, getQuotaUsage } from '../publish/quota.js';
import type { Gatekeeper } from '../context/gatekeeper.js';

export function serveQuota(access: Gatekeeper): RequestHandler {
  return async (request, response, next) => {
    if (request.query.quota === undefined) {
      next();
      return;
    }
    const [, authInfo = ''] = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '') ?? [];
    const actor = await authenticate(access.visit(request, 'publishing'), authInfo);
    const { usage } = await getQuotaUsage(actor.registry, actor.account);
    response.set('Cache-Control', 'no-store').json({ limits: enforcedQuotaOf(actor), usage } satisfies QuotaReport);
  };
}
