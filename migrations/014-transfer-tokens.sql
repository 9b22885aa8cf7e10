-- A publisher's permission to take some of their businesses and tModels. Only the token's SHA-256 is kept.
create table transfer_token (
  hash bytea primary key,
  owner text not null references account on delete cascade,
  expires_at timestamptz not null
);
create index on transfer_token (owner);

-- An entity is under one token at most, so expired tokens cannot pile up.
create table transfer_key (
  key uuid primary key,
  kind text not null,
  hash bytea not null references transfer_token on delete cascade
);
create index on transfer_key (hash);
