-- Each side's assertion as it was saved, if that was signed.
alter table dormant_assertion add from_signed jsonb, add to_signed jsonb;

-- How far the journal has been trimmed: USNs, as strings, by node ID.
alter table node add trimmed_marks jsonb not null default '{}';
