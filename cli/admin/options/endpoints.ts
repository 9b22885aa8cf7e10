import type { DeadEndpoint, DeadEndpoints } from '../../../src/model/health.js';
import { get_deadEndpoints } from '../../../src/wire/admin/endpoints.js';
import { table } from '../../terminal.js';
import type { AdminOption } from '../option.js';

function rowOf({ accessPoint, serviceName, businessName, bindingKey, since, reason }: DeadEndpoint): string[] {
  return [accessPoint, serviceName, businessName, bindingKey, since.slice(0, 19).replace('T', ' '), reason];
}

export const ENDPOINT_OPTIONS: AdminOption[] = [
  {
    name: '-getDeadEndpoints',
    usage: '',
    summary: 'Lists the access points that are down, the longest dead first. Times are UTC.',
    prepare: () => async (session) => {
      const endpoints: DeadEndpoint[] = [];
      let page: DeadEndpoints;
      do {
        page = await session.call(get_deadEndpoints, { skip: endpoints.length });
        endpoints.push(...page.endpoints);
      } while (page.truncated && page.endpoints.length > 0);
      const heading = ['access point', 'service', 'business', 'bindingKey', 'down since', 'reason'];
      return {
        text: endpoints.length > 0 ? table([heading, ...endpoints.map(rowOf)]) : 'No endpoint is known to be down.',
        data: endpoints,
        warnings: page.checking ? [] : ['Checks are off. Set the property endpointCheckSeconds.'],
      };
    },
  },
];
