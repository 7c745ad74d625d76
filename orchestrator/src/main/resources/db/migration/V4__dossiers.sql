-- What the agents saw and tried, as data for the pages. Each row is one JSON entry.
create table dossier_entries (
    incident text not null references incidents,
    key text not null,
    round integer not null,
    entry text not null,
    written_at timestamptz not null default clock_timestamp(),
    primary key (incident, key)
);

-- Stored JSON may hold \u0000, which jsonb refuses. Swapping the digits is safe even where the backslash is itself escaped.
create function stored_json(stored text) returns jsonb
    language sql immutable strict
    as $$ select replace(stored, '\u0000', '\ufffd')::jsonb $$;

-- When an incident first had a merge request to review, on whichever forge.
alter table incidents add column offered_at timestamptz;

update incidents
set offered_at = (select min(at) from audit where incident = incidents.id and what like 'Offered merge request %');

create function note_first_offer() returns trigger
    language plpgsql
    as $$ begin new.offered_at = now(); return new; end $$;

create trigger first_offer before insert or update on incidents
    for each row when (new.stage = 'in_review' and new.offered_at is null)
    execute function note_first_offer();
