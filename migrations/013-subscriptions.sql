create table subscription (
  key uuid primary key,
  owner text not null,
  -- As it was saved and granted, in the model's own form.
  body jsonb not null,
  expires_at timestamptz not null,
  saved_at timestamptz not null,
  -- Places in the change log: up to where its matches are worked out, and up to where its listener has been told.
  seen_at timestamptz not null,
  told_at timestamptz not null,
  -- That of the last deletion that was forgotten before it had been reported.
  flushed_at timestamptz,
  delivered_at timestamptz,
  -- Why deliveries fail; null once one succeeds.
  last_error text,
  failed_at timestamptz
);
create index on subscription (owner);

-- What each subscription's filter matches, or did.
create table subscription_match (
  subscription uuid not null references subscription on delete cascade,
  key uuid not null,
  changed_at timestamptz not null,
  gone boolean not null default false,
  -- Above 0 if the subscriber may know of it. Only then is it reported once it has gone.
  told integer not null,
  -- That it has gone has been reported.
  reported boolean not null default false,
  -- An assertion has no key to be reported by.
  assertion jsonb,
  primary key (key, subscription)
);
create index on subscription_match (subscription, changed_at);
create index on subscription_match (changed_at) where gone;

-- The order of results that are being fetched in chunks. Without it, a change between two chunks could hide one.
create table subscription_chunks (
  id uuid primary key,
  subscription uuid not null references subscription on delete cascade,
  made_at timestamptz not null default clock_timestamp(),
  -- The coveragePeriod as it was asked for, and where it was closed.
  asked text not null,
  end_point text not null,
  keys uuid[] not null
);
create index on subscription_chunks (subscription, made_at);
