-- A reference that an entity repeats has one row, so that a count of rows is a count of entities.
do $$
declare
  searched text;
begin
  foreach searched in array array['business_reference', 'service_reference', 'tmodel_reference'] loop
    execute format($f$delete from %1$I where ctid = any(array(
      select ctid from (
        select ctid, row_number() over (partition by key, bag, tmodel_key, key_name, key_value) as n from %1$I) numbered
      where n > 1))$f$, searched);
  end loop;
end $$;
