/** Projections and redirectors. They are checked once the save is applied, since it may move or delete their targets. */
import type { BusinessService, Entity } from '../model/entities.js';
import { isProjection, withDescendants } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import type { Queryable } from '../store/database/database.js';
import { readRedirections } from '../store/entities/details.js';
import { projectedServices, readStewardships } from '../store/entities/stewardship.js';

export interface Projection {
  service: BusinessService;
  /** The business had it before this save. */
  kept: boolean;
}

export async function projectionsIn(db: Queryable, entities: Entity[]): Promise<Projection[]> {
  const projections: Projection[] = [];
  for (const { kind, value } of entities) {
    const services =
      kind === 'business' ? value.businessServices.filter((service) => isProjection(service, value)) : [];
    if (kind !== 'business' || services.length === 0) continue;
    const before = await projectedServices(db, value.businessKey);
    for (const service of services) projections.push({ service, kept: before.has(service.serviceKey) });
  }
  return projections;
}

export async function checkProjections(db: Queryable, projections: Projection[]): Promise<void> {
  const stewardships = await readStewardships(
    db,
    projections.map(({ service }) => ({ kind: 'service', key: service.serviceKey })),
  );
  for (const { service, kept } of projections) {
    const real = stewardships.of({ kind: 'service', key: service.serviceKey });
    // A broken projection may be saved again, or a business that has one could not be read and then saved.
    if (real ? real.parentKey === service.businessKey : kept) continue;
    const message = `The service ${service.serviceKey} cannot be projected: it is not in the business ${service.businessKey}.`;
    throw new UddiError('E_invalidProjection', message, { keyKind: 'service', subject: service.serviceKey });
  }
}

export async function checkRedirectors(db: Queryable, entities: Entity[]): Promise<void> {
  const keys = entities
    .flatMap(withDescendants)
    .flatMap(({ kind, value }) =>
      kind === 'binding' && value.hostingRedirector ? [value.hostingRedirector.bindingKey] : [],
    );
  const redirects = await readRedirections(db, keys);
  for (const key of keys) {
    if (redirects.get(key) === false) continue;
    const message = `A hostingRedirector names the binding ${key}, which ${redirects.has(key) ? 'is itself a redirector' : 'does not exist'}.`;
    const cure = 'With the property hostingRedirectorValidation=false, the registry would take it.';
    throw new UddiError('E_invalidKeyPassed', `${message} ${cure}`, { keyKind: 'binding', subject: key });
  }
}
