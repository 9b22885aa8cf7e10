/** Version 1 of the backup, as it was released. It imports nothing, because it never changes. */

type Uuid = string;
/** ISO 8601 with an offset, to the microsecond. */
type Time = string;

/** The tables in the order of the file, each with its columns. A table that has no rows is left out of a file. */
// prettier-ignore
export const VERSION_1_COLUMNS: { [Table in keyof Version1Rows]: (keyof Version1Rows[Table])[] } = {
  node: ['singleton', 'business_key', 'revision', 'replication_configuration', 'restored_at_usn'],
  property: ['name', 'value'],
  account: ['name', 'authorized_name', 'groups', 'password_hash'],
  quota_group: ['name', 'businesses', 'services_per_business', 'bindings_per_service', 'tmodels', 'assertions'],
  tmodel: ['key', 'owner', 'operator', 'authorized_name', 'hidden', 'sort_name', 'updated_at', 'body'],
  business: ['key', 'owner', 'operator', 'authorized_name', 'sort_name', 'updated_at', 'body'],
  service: ['key', 'business_key', 'position', 'sort_name', 'updated_at', 'body'],
  binding: ['key', 'service_key', 'position', 'updated_at', 'body'],
  projection: ['business_key', 'position', 'service_key', 'service_business_key'],
  assertion: ['from_key', 'to_key', 'tmodel_key', 'key_name', 'key_value', 'from_side', 'to_side', 'position'],
  value_set: ['tmodel_key', 'complete', 'size'],
  value_set_value: ['tmodel_key', 'position', 'last_position', 'parent_position', 'value', 'description', 'folded'],
  journal: ['local_usn', 'node_id', 'originating_usn', 'record', 'correction'],
  audit: ['id', 'at', 'user_name', 'address', 'request_id', 'action', 'keys', 'outcome', 'detail'],
};

export interface Version1Rows {
  node: {
    singleton: true;
    business_key: Uuid;
    revision: number;
    replication_configuration: string | null;
    restored_at_usn: number | null;
  };
  property: { name: string; value: string };
  account: { name: string; authorized_name: string; groups: string[]; password_hash: string | null };
  quota_group: {
    name: string;
    businesses: number;
    services_per_business: number;
    bindings_per_service: number;
    tmodels: number;
    assertions: number;
  };
  tmodel: Stewarded & { hidden: boolean; body: TModelBody };
  business: Stewarded & { body: BusinessBody };
  service: { key: Uuid; business_key: Uuid; position: number; sort_name: string; updated_at: Time; body: ServiceBody };
  binding: { key: Uuid; service_key: Uuid; position: number; updated_at: Time; body: BindingBody };
  projection: { business_key: Uuid; position: number; service_key: Uuid; service_business_key: Uuid };
  assertion: {
    from_key: Uuid;
    to_key: Uuid;
    tmodel_key: Uuid;
    key_name: string;
    key_value: string;
    from_side: boolean;
    to_side: boolean;
    position: number;
  };
  value_set: { tmodel_key: Uuid; complete: boolean; size: number };
  value_set_value: {
    tmodel_key: Uuid;
    position: number;
    last_position: number;
    parent_position: number;
    value: string;
    description: string;
    folded: string;
  };
  /** The records are v2 changeRecord elements. */
  journal: { local_usn: number; node_id: string; originating_usn: number; record: string; correction: string | null };
  audit: {
    id: number;
    at: Time;
    user_name: string;
    address: string;
    request_id: string;
    action: string;
    keys: string[];
    outcome: string;
    detail: string;
  };
}

interface Stewarded {
  key: Uuid;
  owner: string | null;
  operator: string;
  authorized_name: string;
  sort_name: string;
  updated_at: Time;
}

// A body is its entity without what has a column or a table of its own. Its keys are spelled as in UDDI v2.

interface TModelBody {
  tModelKey: string;
  name: Text;
  descriptions: Text[];
  overviewDoc?: OverviewDoc;
  identifierBag: Reference[];
  categoryBag: Reference[];
}

interface BusinessBody {
  businessKey: string;
  discoveryURLs: { useType: string; value: string }[];
  names: Text[];
  descriptions: Text[];
  contacts: Contact[];
  identifierBag: Reference[];
  categoryBag: Reference[];
}

interface ServiceBody {
  serviceKey: string;
  businessKey: string;
  names: Text[];
  descriptions: Text[];
  categoryBag: Reference[];
}

interface BindingBody {
  bindingKey: string;
  serviceKey: string;
  descriptions: Text[];
  accessPoint?: { URLType: 'mailto' | 'http' | 'https' | 'ftp' | 'fax' | 'phone' | 'other'; value: string };
  hostingRedirector?: { bindingKey: string };
  tModelInstanceInfos: {
    tModelKey: string;
    descriptions: Text[];
    instanceDetails?: { descriptions: Text[]; overviewDoc?: OverviewDoc; instanceParms?: string };
  }[];
}

interface Text {
  value: string;
  lang?: string;
}

interface Reference {
  tModelKey: string;
  keyName?: string;
  keyValue: string;
}

interface OverviewDoc {
  descriptions: Text[];
  overviewURL?: string;
}

interface Contact {
  useType?: string;
  descriptions: Text[];
  personName: string;
  phones: { useType?: string; value: string }[];
  emails: { useType?: string; value: string }[];
  addresses: {
    useType?: string;
    sortCode?: string;
    tModelKey?: string;
    addressLines: { keyName?: string; keyValue?: string; value: string }[];
  }[];
}
