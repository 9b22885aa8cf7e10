-- Stored WSDL. No foreign key to service or tmodel: the documents outlive a delete, so that an undo finds them again.

-- A WSDL or schema file, kept once however many versions hold it.
create table contract_document (
  hash text collate "C" primary key,
  size integer not null,
  content text not null
);

-- A version of the WSDL of one service or tModel.
create table contract_version (
  kind text not null check (kind in ('service', 'tModel')),
  key uuid not null,
  number integer not null,
  stored_at timestamptz not null default clock_timestamp(),
  -- Whose quota it counts in.
  user_name text not null,
  -- The newest version in the change log at that time.
  log_version bigint not null,
  -- What the entity stands for: a portType, a binding or a service, with its namespace and name.
  definition jsonb not null,
  -- The documents' names and hashes, in step. The main one is first.
  names text[] not null,
  hashes text[] collate "C" not null,
  -- How it differs from the one before.
  changes jsonb not null,
  -- A WSDL has since been published without being stored.
  outdated boolean not null default false,
  -- Another user has taken the key. The change log tells that too, but not for ever.
  disowned boolean not null default false,
  primary key (key, kind, number)
);
create index on contract_version (user_name);

-- The operations in each entity's newest version.
create table contract_operation (
  kind text not null,
  key uuid not null,
  position integer not null,
  name text not null,
  -- Its documentation, fields and sample request.
  detail jsonb not null,
  primary key (key, kind, position)
);
alter table contract_operation alter detail set statistics 0;
