-- What only the program can bring up to date, such as folded names, has a version of its own.
-- src/store/upgrade.ts raises it, at a start and after a restore.
alter table node add content_version integer not null default 1;

-- A database in SQL_ASCII cannot normalise, and compares text as it is.
do $$
declare
  unicode constant boolean := current_setting('server_encoding') = 'UTF8';
begin
  execute format(
    'create function as_typed(text) returns text language sql immutable parallel safe return trim(regexp_replace(%s, %L, '' '', ''g''))',
    case when unicode then $e$normalize(regexp_replace($1, '[\u00ad\u200b\u2060\ufeff]', '', 'g'), nfkc)$e$ else '$1' end,
    case when unicode then '[\t\n\r \u0085\u1680\u2028\u2029]+' else '[\t\n\r ]+' end);
end $$;
