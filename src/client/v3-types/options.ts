import type { ClientOptions as SharedOptions } from '../session.js';

/** Under a `url` that names `/juddiv3` the endpoints are jUDDI's, and under any other they are in `/uddi/v3`. */
export interface ClientOptions extends SharedOptions {
  /** Where tokens come from. By default `security` beside the publishing endpoint, or else that endpoint itself. */
  securityUrl?: string;
  /** Where ownership is transferred. By default it is found in the same way. */
  custodyUrl?: string;
  /** Where subscriptions are kept. By default it is found in the same way. */
  subscriptionUrl?: string;
}
