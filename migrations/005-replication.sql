alter table node
  -- The uploaded replicationConfiguration, as XML.
  add replication_configuration text,
  -- From a restore until the node has caught up with its peers: the last local USN that the backup held.
  add restored_at_usn bigint;

-- One row. Taking a USN locks it until the commit, so USNs become visible in order.
create table usn_counter (
  singleton boolean primary key default true check (singleton),
  usn bigint not null
);
insert into usn_counter (usn) values (0);

-- Every change record, this node's and its peers'. Node IDs are in lower case.
create table journal (
  local_usn bigint primary key,
  node_id text collate "C" not null,
  originating_usn bigint not null,
  record text not null,
  -- Served in place of the record, once its originator has corrected it.
  correction text,
  unique (node_id, originating_usn)
);
alter table journal alter record set statistics 0;

-- The last record of each node, found by one index probe for each.
create view high_water_mark as
  with recursive mark as (
    (select node_id, originating_usn from journal order by node_id desc, originating_usn desc limit 1)
    union all
    select next.* from mark, lateral (
      select node_id, originating_usn from journal where node_id < mark.node_id
      order by node_id desc, originating_usn desc limit 1) next)
  select * from mark;

-- What is known of each peer, for the status report.
create table peer (
  node_id text primary key,
  -- The marks that it last presented: USNs, as strings, by node ID.
  marks jsonb not null default '{}',
  last_success timestamptz,
  -- Why pulling from it fails; null once it succeeds.
  last_error jsonb
);
