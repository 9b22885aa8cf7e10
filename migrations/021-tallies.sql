-- A v3 list states its length. For the lists that grow with the registry, those of one category and of one tModel's
-- services, the length is kept and an index gives the order, so that a page costs the same however long they are.
create index on business_reference (tmodel_key, key_value, exact_start, key) where bag = 'category';
create index on service_reference (tmodel_key, key_value, exact_start, key) where bag = 'category';
create index on tmodel_reference (tmodel_key, key_value, exact_start, key) where bag = 'category';
create index on fingerprint (tmodel_key, exact_start, key);

-- A list's length is the sum of its rows. A writer takes a row that no other holds, so none waits for another.
create table tally (
  id bigint generated always as identity primary key,
  list uuid not null,
  entities integer not null
) with (fillfactor = 50);
create index on tally (list);

-- Stands for the entities in a search table that have a value, which is in normal form.
create function list_of(searched text, tmodel_key uuid, key_value text) returns uuid language sql stable parallel safe
return encode(substr(sha256(uuid_send(tmodel_key) || convert_to(searched || ' ' || key_value, 'UTF8')), 1, 16), 'hex')::uuid;

create function add_to_tallies(lists uuid[], changes bigint[]) returns void language plpgsql
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_hashjoin = off set enable_mergejoin = off set jit = off as $$
begin
  with held as materialized (
    select list, id, coalesce(entities, 0) + change as entities
    from unnest(lists, changes) changed (list, change)
    left join lateral (select id, entities from tally where list = changed.list limit 1 for update skip locked) free on true),
  updated as (update tally set entities = held.entities from held where tally.id = held.id and held.entities <> 0),
  emptied as (delete from tally using held where tally.id = held.id and held.entities = 0)
  insert into tally (list, entities) select list, entities from held where id is null;
end $$;

-- Each update of a row is slower than the last until the commit, so a long transaction puts the rest off until then.
-- Only that transaction ever sees its rows here.
create table tally_change (list uuid not null, change bigint not null, is_first boolean not null);

create function add_changes_to_tallies() returns trigger language plpgsql as $$
declare
  lists uuid[];
  changes bigint[];
begin
  with taken as (delete from tally_change returning list, change)
  select array_agg(list), array_agg(change) into lists, changes
  from (select list, sum(change) as change from taken group by list) summed where change <> 0;
  perform add_to_tallies(lists, changes);
  return null;
end $$;
create constraint trigger at_commit after insert on tally_change initially deferred
  for each row when (new.is_first) execute function add_changes_to_tallies();

-- A list is named once for each entity that joins or leaves it.
create function change_tallies(named uuid[], step integer) returns void language plpgsql as $$
declare
  most constant integer := 100;
  calls constant integer := coalesce(nullif(current_setting('uddi.tally_calls', true), ''), '0')::int + 1;
  lists uuid[];
  changes bigint[];
begin
  perform set_config('uddi.tally_calls', calls::text, true);
  select array_agg(list), array_agg(change) into lists, changes
  from (select list, count(*) * step as change from unnest(named) list group by list) summed;
  if calls <= most then
    perform add_to_tallies(lists, changes);
  else
    insert into tally_change select list, change, calls = most + 1 and list = lists[1] from unnest(lists, changes) c (list, change);
  end if;
end $$;

-- All of an entity's references come and go in one statement.
create function tally_references() returns trigger language plpgsql as $$
begin
  perform change_tallies(array_agg(list_of(tg_table_name, tmodel_key, value)), tg_argv[0]::int)
  from (select distinct key, tmodel_key, normal(key_value) as value from changed where bag = 'category') listed
  having count(*) > 0;
  return null;
end $$;

-- A service's bindings do not, so it joins or leaves only if no other binding implements the tModel.
-- Only the index that starts with the service can serve this probe, whatever the statistics say.
create function tally_fingerprints() returns trigger language plpgsql
set enable_seqscan = off set enable_bitmapscan = off set jit = off as $$
begin
  perform change_tallies(array_agg(list_of('fingerprint', tmodel_key, '')), tg_argv[0]::int)
  from (select key, tmodel_key, case when tg_op = 'INSERT' then count(*) else 0 end as own from changed group by 1, 2) listed
  where (
    select (key, tmodel_key) = (listed.key, listed.tmodel_key) from fingerprint
    where (key, tmodel_key) >= (listed.key, listed.tmodel_key) order by key, tmodel_key offset own limit 1) is not true
  having count(*) > 0;
  return null;
end $$;

-- For whatever changes the values in a search table's rows, which no trigger follows.
create function count_tallies() returns void language plpgsql as $$
declare
  searched text;
begin
  delete from tally;
  delete from tally_change;
  foreach searched in array array['business_reference', 'service_reference', 'tmodel_reference'] loop
    execute format($f$insert into tally (list, entities)
      select list_of(%1$L, tmodel_key, normal(key_value)), count(distinct key) from %1$I where bag = 'category'
      group by tmodel_key, normal(key_value)$f$, searched);
  end loop;
  insert into tally (list, entities) select list_of('fingerprint', tmodel_key, ''), count(distinct key) from fingerprint group by tmodel_key;
end $$;
select count_tallies();

do $$
declare
  searched text;
  counter text;
begin
  foreach searched in array array['business_reference', 'service_reference', 'tmodel_reference', 'fingerprint'] loop
    counter := case searched when 'fingerprint' then 'tally_fingerprints' else 'tally_references' end;
    execute format('create trigger added after insert on %I referencing new table as changed execute function %I(1)', searched, counter);
    execute format($f$create trigger removed after delete on %I referencing old table as changed execute function %I('-1')$f$, searched, counter);
  end loop;
end $$;
