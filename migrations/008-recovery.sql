-- The USNs that a start or a restore skipped. If the database is an old copy, peers hold records of this node in there.
-- A row stays until every peer has been asked.
create table usn_gap (
  after_usn bigint primary key,
  before_usn bigint not null
);

-- The last of this node's own records that the peer has sent back.
alter table peer add returned_usn bigint not null default 0;

-- Records that turned up after their node's mark had passed them: this node's own, and those that a peer sent again
-- inside a correction. They are not served, since their node journals anew what they did.
create table found_record (
  node_id text collate "C" not null,
  originating_usn bigint not null,
  record text not null,
  primary key (node_id, originating_usn)
);

-- The record repeats what was stored, and so supersedes no lost one.
alter table journal add restated boolean not null default false;

-- Sides of assertions whose other business is not here. They count again if it arrives, so the order in which a node
-- hears of a side and of a delete makes no difference.
create table dormant_assertion (
  from_key uuid not null,
  to_key uuid not null,
  tmodel_key uuid not null,
  key_name text collate "C" not null,
  key_value text collate "C" not null,
  from_side boolean not null,
  to_side boolean not null,
  primary key (from_key, to_key, tmodel_key, key_name, key_value)
);
create index on dormant_assertion (to_key);
