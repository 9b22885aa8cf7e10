-- What the checks of a binding's access point have found. No foreign key: a save deletes a binding and adds it again.
create table endpoint_check (
  key uuid primary key,
  -- The row counts only while the binding has this access point.
  address text not null,
  status text not null check (status in ('up', 'down', 'unchecked')),
  since timestamptz,
  checked_at timestamptz not null,
  -- The latest failures in a row, and the time of the first.
  failures integer not null,
  failing_since timestamptz,
  reason text not null,
  certificate_expires timestamptz
);
create index on endpoint_check (since, key) where status = 'down';
