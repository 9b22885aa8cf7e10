-- UDDI v3 sorts by the exact name. Each row of a search table gets its first 32 bytes, which tell without a look at
-- the entities which few matches can be on a page.
create function exact_start(body jsonb) returns bytea language sql stable parallel safe
return substring(convert_to(normal(coalesce(body->'names'->0->>'value', body->'name'->>'value', '')), 'UTF8') for 32);

do $$
declare
  entity text;
  searched text;
begin
  foreach searched in array array[
    'business_name', 'business_reference', 'service_name', 'service_reference', 'fingerprint', 'tmodel_name', 'tmodel_reference'
  ] loop
    entity := replace(split_part(searched, '_', 1), 'fingerprint', 'service');
    -- A change of type writes the table anew, which is faster than an update and leaves no dead rows.
    execute format($f$create function start_of(wanted uuid) returns bytea language plpgsql stable as
      'begin return (select exact_start(body) from %I where key = wanted); end'$f$, entity);
    execute format('alter table %I add exact_start bytea', searched);
    execute format('alter table %I alter exact_start type bytea using start_of(key), alter exact_start set not null', searched);
    drop function start_of;
  end loop;
end $$;
