/** `?contracts` at the publishing endpoint: GET tells that this registry keeps WSDL, and PUT hands one over. */
import { Router } from 'express';
import { readStoreRequest } from '../catalogue/contracts/request.js';
import { keeperFactsOf, storeContract } from '../catalogue/contracts/store.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import { authenticate } from '../publish/auth-token.js';
import { BodyBudget, readBody } from '../soap/body.js';

const PATH = '/uddi/publishing';
const ROOM_FOR_ALL = 64 * 2 ** 20;

export function contractRoutes(access: Gatekeeper): Router {
  const budget = new BodyBudget(ROOM_FOR_ALL);
  return Router()
    .all(PATH, (request, _response, next) => next(request.query.contracts === undefined ? 'router' : undefined))
    .get(PATH, (request, response) => {
      response.set('Cache-Control', 'no-store').json(keeperFactsOf(access.visit(request, 'publishing').registry));
    })
    .put(PATH, async (request, response) => {
      const actor = await authenticate(access.visit(request, 'publishing'), request.get('UDDI-AuthInfo') ?? '');
      const held = budget.open();
      try {
        // JSON writes a quote or a line's end as two characters, and the list of entities comes on top.
        const body = await readBody(request, 2 * keeperFactsOf(actor.registry).maxBytes + 2 ** 20, held.charge);
        response.json(await storeContract(actor, readStoreRequest(body.toString())));
      } finally {
        held.close();
      }
    });
}
