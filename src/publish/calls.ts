import type { CustodyApi } from '../model/custody.js';
import type { AuthInfo, PublishingApi } from '../model/messages.js';
import type { Actor, Visit } from '../context/registry.js';
import type { Handler, Handlers } from '../soap/calls.js';
import { getAssertionStatusReport } from './assertion-status.js';
import {
  addPublisherAssertions,
  deletePublisherAssertions,
  getPublisherAssertions,
  setPublisherAssertions,
} from './assertions.js';
import { authenticate, discardAuthToken, getAuthToken } from './auth-token.js';
import { deleteEntities } from './delete.js';
import { getRegisteredInfo } from './registered-info.js';
import { saveBinding, saveBusiness, saveService, saveTModel } from './save.js';
import { discardTransferToken, getTransferToken, transferEntities } from './transfer.js';

export function loggedIn<Request, Reply>(
  handler: Handler<Actor, Request, Reply>,
): Handler<Visit, AuthInfo & Request, Reply> {
  return async (visit, request) => handler(await authenticate(visit, request.authInfo), request);
}

export const PUBLISHING_CALLS: Handlers<Visit, PublishingApi> = {
  get_authToken: getAuthToken,
  discard_authToken: discardAuthToken,
  get_registeredInfo: loggedIn(getRegisteredInfo),
  save_business: loggedIn(saveBusiness),
  save_service: loggedIn(saveService),
  save_binding: loggedIn(saveBinding),
  save_tModel: loggedIn(saveTModel),
  delete_business: loggedIn((actor, { keys }) => deleteEntities(actor, 'business', keys)),
  delete_service: loggedIn((actor, { keys }) => deleteEntities(actor, 'service', keys)),
  delete_binding: loggedIn((actor, { keys }) => deleteEntities(actor, 'binding', keys)),
  delete_tModel: loggedIn((actor, { keys }) => deleteEntities(actor, 'tModel', keys)),
  add_publisherAssertions: loggedIn(addPublisherAssertions),
  set_publisherAssertions: loggedIn(setPublisherAssertions),
  get_publisherAssertions: loggedIn((actor) => getPublisherAssertions(actor)),
  delete_publisherAssertions: loggedIn(deletePublisherAssertions),
  get_assertionStatusReport: loggedIn(getAssertionStatusReport),
};

export const CUSTODY_CALLS: Handlers<Visit, CustodyApi> = {
  get_transferToken: loggedIn(getTransferToken),
  transfer_entities: loggedIn(transferEntities),
  discard_transferToken: loggedIn(discardTransferToken),
};
