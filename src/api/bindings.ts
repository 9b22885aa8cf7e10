/** UDDI finds bindings only within one service, so this search walks the services that match. */
import { findService } from '../inquiry/find-service.js';
import { getLeading } from '../inquiry/get-detail.js';
import { requireTModels } from '../inquiry/search.js';
import type { BindingTemplate } from '../model/entities.js';
import { badRequest, codeOf } from '../model/errors.js';
import type { Page, Position } from '../model/search.js';
import type { Registry } from '../context/registry.js';
import { roomOf } from '../support/reply-budget.js';
import { CRITERIA, criteriaOf, NAME } from './criteria.js';
import { bindingTemplate } from './entity-shapes.js';
import { cursorParameter, limit, listing, partsOf, positionIn, writeCursor } from './paging.js';
import { anyText, keyParameter, repeatable } from './parameters.js';
import { resource } from './resource.js';

const LIST_BYTES = 2 ** 20;

/** Behind a service, and past so many of the bindings that follow it. */
interface Place {
  after?: Position;
  skip: number;
}

const cursor = cursorParameter(([skip = '', ...position]): Place | undefined => {
  const after = positionIn(position);
  return /^\d{1,9}$/.test(skip) && (after || position.length === 0) ? { after, skip: Number(skip) } : undefined;
});

function cursorAt({ after, skip }: Place): string {
  return writeCursor([String(skip), ...partsOf(after)]);
}

/** A service can be deleted between being found and being read, and then it is found no more. */
async function bindingsOf(
  registry: Registry,
  find: (most: number) => Promise<Page<string>>,
  tries = 3,
): Promise<Page<BindingTemplate>> {
  const { items, next } = await find(Infinity);
  try {
    const services = await getLeading(registry, 'service', items);
    // The page ends behind the last service that fitted.
    const end = services.length < items.length ? (await find(services.length)).next : next;
    return { items: services.flatMap(({ bindingTemplates }) => bindingTemplates), next: end };
  } catch (error) {
    if (tries === 1 || codeOf(error) !== 'E_invalidKeyPassed') throw error;
    return bindingsOf(registry, find, tries - 1);
  }
}

export const bindingSearch = resource(
  {
    path: '/bindings',
    operationId: 'findBindings',
    summary: "The bindings that match, in the order of their services' names. A page may be short or empty.",
    parameters: {
      serviceKey: keyParameter('service', "Only this service's bindings."),
      service: repeatable(`Only the bindings of services with this name. ${NAME}`, anyText),
      exact: CRITERIA.exact,
      interface: CRITERIA.interface,
      limit,
      cursor,
    },
    reply: listing('BindingPage', bindingTemplate),
  },
  async (registry, { serviceKey, service, limit, cursor: { after, skip } = { skip: 0 }, ...given }) => {
    if (serviceKey && service.length > 0) throw badRequest('Give serviceKey or service, not both.');
    const criteria = await criteriaOf(registry, { ...given, name: service });
    if (serviceKey) await requireTModels(registry, criteria.tModelBag);
    const { items, next } = await bindingsOf(registry, async (most) => {
      if (serviceKey) return { items: [serviceKey] };
      // Only the keys are kept, so the list takes nothing from the reply.
      const aside = { ...registry, room: roomOf(Math.min(registry.room.limit, LIST_BYTES)) };
      const found = await findService(aside, { ...criteria, businessKey: '', maxRows: Math.min(limit, most), after });
      return { items: found.serviceInfos.map((info) => info.serviceKey), next: found.next };
    });
    const matching = items.filter(({ tModelInstanceInfos }) =>
      criteria.tModelBag.every((key) => tModelInstanceInfos.some(({ tModelKey }) => tModelKey === key)),
    );
    const end = skip + Math.min(limit, registry.maxRows);
    const place =
      end < matching.length ? { after, skip: end } : next && { after: next, skip: Math.max(0, skip - matching.length) };
    return { items: matching.slice(skip, end), nextCursor: place && cursorAt(place) };
  },
);
