-- At least as many bytes as this JSON takes in a reply, where XML adds end tags and escapes.
create function reply_bytes(content text) returns bigint language plpgsql immutable strict as $$
declare
  bytes constant bigint := octet_length(content);
begin
  return bytes + 16 * (bytes - octet_length(replace(content, '{', '')))
    + 4 * (bytes - octet_length(replace(replace(replace(replace(content, '&', ''), '<', ''), '>', ''), '\', '')));
end $$;

-- Only a small business keeps copies on its row.
update business set info = null, services = null where octet_length(services::text) + octet_length(info::text) > 16384;
