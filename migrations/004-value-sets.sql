-- The tModels that have a list of values.
create table value_set (
  tmodel_key uuid primary key references tmodel on delete cascade,
  -- False for a shipped list that holds only the upper levels of its set, or none of it.
  complete boolean not null,
  size integer not null
);

-- `position` numbers the tree depth first, so a value and all beneath it are the stretch up to `last_position`.
create table value_set_value (
  tmodel_key uuid not null,
  position integer not null,
  last_position integer not null,
  -- 0 for a root.
  parent_position integer not null,
  value text collate "C" not null,
  description text not null,
  -- The value and its description, as a search compares them.
  folded text collate "C" not null,
  primary key (tmodel_key, position)
);
create unique index on value_set_value (tmodel_key, value);
create index on value_set_value (tmodel_key, parent_position, position);

-- In place of a foreign key, which would be checked once for each value of a load.
create function delete_values_of_set() returns trigger language plpgsql as $$
begin
  delete from value_set_value where tmodel_key = old.tmodel_key;
  return null;
end $$;
create trigger delete_values after delete on value_set for each row execute function delete_values_of_set();
