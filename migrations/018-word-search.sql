-- The index of the word search. It follows the change log, and all of it can be worked out again.

-- A business, service or tModel. The program folds and splits the words, so the database's locale never matters.
create table word_entry (
  key uuid not null,
  kind text not null,
  built_in boolean not null,
  name_words tsvector not null,
  -- Those of the names too.
  words tsvector not null,
  primary key (key, kind)
);
-- Every search reads the whole pending list.
create index on word_entry using gin (name_words) with (gin_pending_list_limit = 128);
create index on word_entry using gin (words) with (gin_pending_list_limit = 256);

-- The entries that are out of date. The latest change is indexed first.
create table word_backlog (
  key uuid not null,
  kind text not null,
  changed_at timestamptz not null,
  primary key (key, kind)
);
create index on word_backlog (changed_at);

-- One row, or none while everything has yet to join the backlog.
create table word_index (
  singleton boolean primary key default true check (singleton),
  -- What the change log holds up to this place has joined it.
  followed_to timestamptz not null
);

-- A WSDL can change while its entities do not, and then the change log has nothing to tell.
create function note_changed_operation() returns trigger language plpgsql as $$
begin
  insert into word_backlog values (coalesce(new.key, old.key), coalesce(new.kind, old.kind), now())
  on conflict (key, kind) do update set changed_at = now() where word_backlog.changed_at < now();
  return null;
end $$;
create trigger note_change after insert or update or delete on contract_operation
  for each row execute function note_changed_operation();
