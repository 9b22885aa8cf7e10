-- What finds look in. Every row derives from an entity's body, and `key` is that entity's.
-- Rows repeat the entity's sort_name and updated_at, so that an index yields the matches already in order
-- and a find can stop after maxRows of them.

create table business_name (
  key uuid not null references business on delete cascade,
  position integer not null,
  lang text collate "C" not null,
  name text collate "C" not null,
  folded text collate "C" not null,
  sort_name text collate "C" not null,
  updated_at timestamptz not null,
  primary key (key, position)
);
create index on business_name (sort_name, updated_at, key) include (folded);
create index on business_name (folded) where position > 0;

create table business_reference (
  key uuid not null references business on delete cascade,
  bag text collate "C" not null,
  tmodel_key uuid not null,
  key_name text collate "C" not null,
  key_value text collate "C" not null,
  sort_name text collate "C" not null,
  updated_at timestamptz not null
);
create index on business_reference (key);
create index on business_reference (tmodel_key, key_value, bag, sort_name, updated_at, key);

create table service_name (like business_name including all);
create table service_reference (like business_reference including all);
alter table service_name add foreign key (key) references service on delete cascade;
alter table service_reference add foreign key (key) references service on delete cascade;

-- A hidden tModel has no rows here.
create table tmodel_name (like business_name including all);
create table tmodel_reference (like business_reference including all);
alter table tmodel_name add foreign key (key) references tmodel on delete cascade;
alter table tmodel_reference add foreign key (key) references tmodel on delete cascade;

-- The tModels that each binding implements. `key` and the order are those of the binding's service.
create table fingerprint (
  key uuid not null,
  binding_key uuid not null references binding on delete cascade,
  tmodel_key uuid not null,
  sort_name text collate "C" not null,
  updated_at timestamptz not null,
  primary key (binding_key, tmodel_key)
);
create index on fingerprint (key, tmodel_key);
create index on fingerprint (tmodel_key, sort_name, updated_at, key);

create table discovery_url (
  key uuid not null references business on delete cascade,
  use_type text not null,
  url text collate "C" not null
);
create index on discovery_url (key);
-- A URL can be longer than a B-tree entry.
create index on discovery_url using hash (url);

-- Trigrams speed up names that start with a wildcard. Without the extension those finds scan the names.
do $$
declare
  operators text;
begin
  create extension if not exists pg_trgm;
  select extnamespace::regnamespace || '.gin_trgm_ops' into operators from pg_extension where extname = 'pg_trgm';
  execute format('create index on business_name using gin (folded %s)', operators);
  execute format('create index on service_name using gin (folded %s)', operators);
  execute format('create index on tmodel_name using gin (folded %s)', operators);
exception when insufficient_privilege or undefined_file or feature_not_supported then
  null;
end $$;
