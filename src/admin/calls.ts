import { getDeadEndpoints } from '../catalogue/health/health.js';
import type { Actor } from '../context/registry.js';
import { bind, type Call, type Handler } from '../soap/calls.js';
import { getSubscriptionStatuses } from '../subscription/status.js';
import * as audit from '../wire/admin/audit.js';
import { get_deadEndpoints } from '../wire/admin/endpoints.js';
import * as entities from '../wire/admin/entities.js';
import { import_file } from '../wire/admin/import.js';
import * as properties from '../wire/admin/properties.js';
import * as quotas from '../wire/admin/quotas.js';
import { end_subscriptions, get_subscriptionStatuses } from '../wire/admin/subscriptions.js';
import * as taxonomies from '../wire/admin/taxonomies.js';
import * as replication from '../wire/admin/replication.js';
import * as users from '../wire/admin/users.js';
import type { Operation } from '../wire/operations.js';
import { observed } from './administer.js';
import { getAuditLog } from './audit.js';
import { changeOwner, changeOwners, deleteEntity, destroyTModel, setOperationalInfo } from './entities.js';
import { purgeHistory } from './history.js';
import { importFile } from './import/import-file.js';
import { bindNaming } from './named-keys.js';
import { getProperties, setProperty } from './properties.js';
import { deleteRoleQuotaLimits, getRoleQuotaLimits, setRoleQuotaLimits } from './quotas.js';
import { downloadReplicationConfiguration, uploadReplicationConfiguration } from './replication/configuration.js';
import { resumePublishing, transferCustody } from './replication/custody.js';
import { getPeerMarks, pingPeer, setWalletPassword } from './replication/peers.js';
import { correctChangeRecord, getChangeRecord } from './replication/records.js';
import { getReplicationStatus } from './replication/status.js';
import { takeOverCustody } from './replication/take-over.js';
import { trim } from './replication/trim.js';
import { endSubscriptions } from './subscriptions.js';
import { getTaxonomies, loadTaxonomy, removeTaxonomy } from './taxonomies.js';
import { addUser, getUserDetail, getUsers, removeUser, setGroups, setPassword } from './users.js';

/** For a handler that does not audit itself. */
function reading<Request, Reply>(
  operation: Operation<Request, Reply>,
  handler: Handler<Actor, Request, Reply>,
): Call<Actor> {
  return bind(operation, observed(operation.request.name, handler));
}

export const ADMIN_CALLS: Call<Actor>[] = [
  reading(properties.get_properties, getProperties),
  bind(properties.set_property, setProperty),
  reading(users.get_users, getUsers),
  reading(users.get_userDetail, getUserDetail),
  bind(users.add_user, addUser),
  bind(users.set_password, setPassword),
  bind(users.set_groups, setGroups),
  bind(users.remove_user, removeUser),
  reading(quotas.get_roleQuotaLimits, getRoleQuotaLimits),
  bind(quotas.set_roleQuotaLimits, setRoleQuotaLimits),
  bind(quotas.delete_roleQuotaLimits, deleteRoleQuotaLimits),
  reading(taxonomies.get_taxonomies, getTaxonomies),
  bindNaming(taxonomies.load_taxonomy, loadTaxonomy),
  bindNaming(taxonomies.remove_taxonomy, removeTaxonomy),
  bindNaming(entities.change_owner, changeOwner),
  bindNaming(entities.change_owners, changeOwners),
  bindNaming(entities.delete_entity, deleteEntity),
  bindNaming(entities.destroy_tModel, destroyTModel),
  bindNaming(entities.set_operationalInfo, setOperationalInfo),
  bind(entities.purge_history, purgeHistory),
  bind(import_file, importFile),
  reading(get_subscriptionStatuses, ({ registry }, { user }) => getSubscriptionStatuses(registry, user)),
  bind(end_subscriptions, endSubscriptions),
  reading(get_deadEndpoints, ({ registry }, { skip }) => getDeadEndpoints(registry, Math.max(skip, 0))),
  reading(audit.get_auditLog, getAuditLog),
  bind(replication.upload_replicationConfiguration, uploadReplicationConfiguration),
  reading(replication.download_replicationConfiguration, downloadReplicationConfiguration),
  reading(replication.get_replicationStatus, getReplicationStatus),
  reading(replication.ping_peer, pingPeer),
  reading(replication.get_peerMarks, getPeerMarks),
  reading(replication.get_changeRecord, getChangeRecord),
  bind(replication.correct_changeRecord, correctChangeRecord),
  bindNaming(replication.transfer_custody, transferCustody),
  bind(replication.take_overCustody, takeOverCustody),
  reading(replication.set_walletPassword, setWalletPassword),
  bind(replication.resume_publishing, resumePublishing),
  bind(replication.trim_journal, trim),
];
