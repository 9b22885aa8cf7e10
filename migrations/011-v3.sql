-- The named keys of UDDI v3, by the UUID that each hashes to. A name stays for good, since references outlive entities.
create table key_name (
  key uuid primary key,
  name text collate "C" not null
);

-- A null created_at is the same as updated_at. children_changed_at is that of the last change to a child alone.
alter table business add created_at timestamptz, add children_changed_at timestamptz;
alter table service add created_at timestamptz, add children_changed_at timestamptz;
alter table binding add created_at timestamptz;
alter table tmodel add created_at timestamptz;

-- A child that was saved with its parent is dated microseconds after it.
update service s set children_changed_at = last
from (select service_key, max(updated_at) as last from binding group by 1) b
where b.service_key = s.key and last > s.updated_at + interval '2 ms';
update business b set children_changed_at = last
from (select business_key, max(greatest(updated_at, children_changed_at)) as last from service group by 1) s
where s.business_key = b.key and last > b.updated_at + interval '2 ms';

-- Each side's assertion as it was saved, if that was signed.
alter table assertion add from_signed jsonb, add to_signed jsonb, add changed_at timestamptz;

-- Set for a list that came from get_allValidValues: the edition of the tModel and binding that it was fetched for.
alter table value_set add fetched_for text;

-- The form in which v3 matches and sorts text. A database in SQL_ASCII cannot normalise. The cost keeps the planner from
-- trying it on every row of a value set.
do $$
begin
  execute format(
    $f$create function normal(text) returns text language plpgsql immutable strict parallel safe cost 50 as $body$
      begin
        if $1 collate "C" !~ '[^ -~]|  |^ | $' then return $1; end if;
        return %s;
      end $body$ $f$,
    format(case when current_setting('server_encoding') = 'UTF8' then 'normalize(%s, nfc)' else '%s' end,
      $e$trim(regexp_replace($1, '[\t\n\r ]{2,}|[\t\n\r]', ' ', 'g'))$e$));
end $$;

-- Written as an equality, which the planner expects to be seldom true.
create function is_abnormal(text) returns boolean language sql immutable parallel safe
return ($1 <> normal($1))::int = 1;

create function exact_name(body jsonb) returns text language sql immutable parallel safe
return left(normal(coalesce(body->'names'->0->>'value', body->'name'->>'value', '')), 255);

create index on business ((exact_name(body) collate "C"));
create index on service ((exact_name(body) collate "C"));
create index on business (greatest(updated_at, children_changed_at));
create index on service (greatest(updated_at, children_changed_at));

-- These hold few rows or none, so that they cost a v2 save next to nothing.
create index on business_reference (tmodel_key) where is_abnormal(key_value);
create index on service_reference (tmodel_key) where is_abnormal(key_value);
create index on tmodel_reference (tmodel_key) where is_abnormal(key_value);
create index on business using gin ((body->'categoryGroups') jsonb_path_ops) where body->'categoryGroups' is not null;
create index on service using gin ((body->'categoryGroups') jsonb_path_ops) where body->'categoryGroups' is not null;
create index on binding using gin ((body->'categoryGroups') jsonb_path_ops) where body->'categoryGroups' is not null;
create index on tmodel using gin ((body->'categoryGroups') jsonb_path_ops) where body->'categoryGroups' is not null;
create index on binding using gin ((body->'categoryBag') jsonb_path_ops) where body->'categoryBag' is not null;
