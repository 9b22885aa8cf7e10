-- Ends a transaction that several publishers share, rather than have all wait for the lock of one.
create function require_locks(held boolean) returns void language plpgsql as $$
begin
  if not held then
    raise 'A publisher is busy with another write.' using errcode = 'UD001';
  end if;
end $$;
