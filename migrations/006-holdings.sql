-- How many businesses each user owns, so that checking a quota does not take longer the more there are.
-- A user's count is the sum of their rows. A writer takes a row that no other holds, so none waits for another.
create table holding (
  id bigint generated always as identity primary key,
  owner text not null,
  businesses integer not null
);
create index on holding (owner);
insert into holding (owner, businesses) select owner, count(*) from business where owner is not null group by owner;

create function add_holding(holder text, change bigint) returns void language plpgsql as $$
begin
  update holding set businesses = businesses + change
  where id = (select id from holding where owner = holder limit 1 for update skip locked);
  if not found then
    insert into holding (owner, businesses) values (holder, change);
  end if;
end $$;

create function count_holdings() returns trigger language plpgsql as $$
begin
  if tg_level = 'ROW' then
    perform add_holding(owner, change) from (values (old.owner, -1), (new.owner, 1)) v (owner, change) where owner is not null;
  elsif tg_op = 'TRUNCATE' then
    delete from holding;
  else
    perform add_holding(owner, count(*) * tg_argv[0]::int) from changed where owner is not null group by owner;
  end if;
  return null;
end $$;

create trigger added after insert on business referencing new table as changed execute function count_holdings('1');
create trigger removed after delete on business referencing old table as changed execute function count_holdings('-1');
create trigger emptied after truncate on business execute function count_holdings();
create trigger handed_over after update on business
  for each row when (old.owner is distinct from new.owner) execute function count_holdings();
