/** The console's pages, and who may see each. */
import { Router, type RequestHandler } from 'express';
import type { Registry } from '../context/registry.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import { CONTRACT_KINDS, CONTRACTS_PATH } from '../model/contracts.js';
import { COLLECTIONS } from '../model/history.js';
import { assetRoutes } from './assets.js';
import { ENTITY_KINDS, SEARCHABLE_KINDS } from './kinds.js';
import { auditPage } from './manage/audit.js';
import { changeProperty, propertiesPage } from './manage/properties.js';
import { changeQuota, quotasPage } from './manage/quotas.js';
import { replicationPage } from './manage/replication.js';
import { changeUser, usersPage } from './manage/users.js';
import { changeValueSet, valueSetsPage } from './manage/value-sets.js';
import { businessPage } from './pages/business.js';
import { deadEndpointsPage } from './pages/dead-endpoints.js';
import { contractDocument } from './pages/contract-document.js';
import { deletePage } from './pages/delete.js';
import { deletedPage } from './pages/deleted.js';
import { editPage, submitEdit } from './pages/edit.js';
import { endpointPage, ENDPOINTS } from './pages/endpoint.js';
import { notFoundPage } from './pages/error.js';
import { changeHandOver, handOverPage, handOversPage } from './pages/hand-over.js';
import { historyPage } from './pages/history.js';
import { homePage } from './pages/home.js';
import { logIn, loginPage, logOut } from './pages/login.js';
import { minePage } from './pages/mine.js';
import { changeProjection, projectionsPage } from './pages/projections.js';
import { changeRelationship, relationshipsPage } from './pages/relationships.js';
import { searchAllPage } from './pages/search-all.js';
import { searchPage } from './pages/search.js';
import { bindingPage, servicePage } from './pages/service.js';
import { endSubscription, subscriptionsPage } from './pages/subscriptions.js';
import { suggestions } from './pages/suggestions.js';
import { taxonomiesPage, taxonomyPage } from './pages/taxonomies.js';
import { tModelPage } from './pages/tmodel.js';
import { undoPage } from './pages/undo.js';
import { wsdlPage } from './pages/wsdl.js';
import { xmlPage } from './pages/xml.js';
import { PATH } from './paths.js';
import { Site } from './site.js';
import type { Handler, Member, Visitor } from './visitor.js';

const ENTITY_PAGES = { business: businessPage, service: servicePage, binding: bindingPage, tModel: tModelPage };

export function consoleRoutes(registry: Registry, access: Gatekeeper): Router {
  const site = new Site(registry, access);
  const router = Router();

  function admitting<V>(admit: (handler: Handler<V>) => RequestHandler) {
    return (path: string | string[], get: Handler<V>, post?: Handler<V>): void => {
      router.get(path, admit(get));
      if (post) router.post(path, admit(post));
    };
  }
  const forReaders = admitting<Visitor>((handler) => site.reader(handler));
  const forPublishers = admitting<Member>((handler) => site.publisher(handler));
  const forAdministrators = admitting<Member>((handler) => site.administrator(handler));
  // A password that is typed here can publish, so it travels as publishing must.
  const forLoggingIn = admitting<Visitor>((handler) => site.anyone('publishing', handler));

  router.get('/', (_request, response) => response.redirect(PATH.home));
  router.use(PATH.assets, assetRoutes());
  forLoggingIn(PATH.login, loginPage, logIn);
  forLoggingIn(PATH.logout, () => ({ redirect: PATH.home }), logOut);

  forPublishers(PATH.mine, minePage);
  forPublishers(PATH.deleted, deletedPage);
  forPublishers(PATH.relationships, relationshipsPage, changeRelationship);
  forPublishers(`${PATH.business}/:key/projections`, projectionsPage, changeProjection);
  forPublishers(PATH.handOvers, handOversPage, changeHandOver);
  for (const kind of ['business', 'tModel'] as const) {
    const handing: Handler<Member> = (member) => handOverPage(member, kind);
    forPublishers(`${PATH[kind]}/:key/hand-over`, handing, handing);
  }
  forPublishers(PATH.subscriptions, (member) => subscriptionsPage(member), endSubscription);
  forPublishers(PATH.wsdl, wsdlPage, wsdlPage);
  for (const kind of ENTITY_KINDS) {
    const deleting: Handler<Member> = (member) => deletePage(member, kind);
    forPublishers(
      [`${PATH[kind]}/new`, `${PATH[kind]}/:key/edit`],
      (member) => editPage(member, kind),
      (member) => submitEdit(member, kind),
    );
    forPublishers(`${PATH[kind]}/:key/delete`, deleting, deleting);
    const undoing: Handler<Member> = (member) => undoPage(member, kind);
    forPublishers(`${PATH[kind]}/:key/undo`, undoing, undoing);
    forPublishers(`${PATH[kind]}/:key/history`, (member) => historyPage(member, kind));
    forReaders(`${PATH[kind]}/:key`, ENTITY_PAGES[kind]);
    forReaders(`${PATH[kind]}/:key/xml`, (visitor) => xmlPage(visitor, kind));
  }

  for (const kind of CONTRACT_KINDS) {
    const serve = site.basicReader((visitor) => contractDocument(visitor, kind));
    router.get(`${CONTRACTS_PATH}/${COLLECTIONS[kind]}/:key/*file`, serve);
  }

  forReaders(PATH.home, homePage);
  forReaders(PATH.search, searchAllPage);
  forReaders(PATH.deadEndpoints, deadEndpointsPage);
  forReaders(PATH.suggestions, suggestions);
  forReaders(PATH.taxonomies, taxonomiesPage);
  forReaders(`${PATH.taxonomies}/:key`, taxonomyPage);
  for (const kind of SEARCHABLE_KINDS) forReaders(PATH[kind], (visitor) => searchPage(visitor, kind));

  forAdministrators(PATH.properties, propertiesPage, changeProperty);
  forAdministrators(PATH.users, usersPage, changeUser);
  forAdministrators(PATH.quotas, quotasPage, changeQuota);
  forAdministrators(PATH.valueSets, valueSetsPage, changeValueSet);
  forAdministrators(PATH.audit, auditPage);
  forAdministrators(PATH.replication, replicationPage);

  for (const endpoint of ENDPOINTS) {
    const page: Handler = (visitor) => endpointPage(visitor, endpoint);
    router.get(
      endpoint.path,
      endpoint.scope === 'inquiry' ? site.basicReader(page) : site.anyone(endpoint.scope, page),
    );
  }
  router.get('/uddi/*rest', site.anyone('inquiry', notFoundPage));
  return router;
}
