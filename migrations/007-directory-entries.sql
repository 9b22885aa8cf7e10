-- The LDAP entry that an account belongs to. Both are null for a local account, and for a directory user who has not
-- logged in since this migration.
alter table account
  -- The directory's own identifier, which outlasts a rename. Null if the directory shows none.
  add directory_id text unique,
  add directory_dn text;
create index on account (directory_dn);
create index on account (name) where password_hash is null and directory_dn is null;
