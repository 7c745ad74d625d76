-- A migration, and the case of each script that needs work, are rows of incidents too, of the kinds 'migration' and 'script'.
create table migrations (
    id text primary key references incidents,
    plan text,
    approved_by text not null default '',
    -- Holds every proven fix of the last pass.
    branch text,
    -- Whether the last pass could not begin for a reason that is the user's to mend.
    refused boolean not null default false,
    -- Counted as scripts come and go, so that no transition reads them all.
    scripts integer not null default 0,
    running integer not null default 0,
    settled integer not null default 0
);

create table migration_scripts (
    migration text not null references migrations,
    node text not null,
    position integer not null,
    path text not null,
    readers text[] not null,
    vouches_for text[] not null,
    -- Its turn in the current pass.
    status text not null,
    waiting_for integer not null,
    blocked_by text[] not null default '{}',
    -- These outlast a pass.
    outcome text,
    redone_in integer not null default 0,
    asked_again boolean not null default false,
    seen_push text not null default '',
    primary key (migration, node)
);
create index migration_scripts_ready on migration_scripts (migration, position) where status = 'WAITING' and waiting_for = 0;
create index incidents_cases on incidents (previous) where is_open and kind = 'script';
