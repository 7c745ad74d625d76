-- Tasks with the same turn move the same branches, so they run one at a time, on whichever nodes.
alter table tasks add column turn text;

update tasks
set lease_owner = null,
    lease_until = null,
    turn = case when stored_json(job) ->> 'job' not in ('analyse', 'run-command') then coalesce(incident, job) end;

create index tasks_turn on tasks (turn, id);
create unique index tasks_one_turn on tasks (turn) where lease_owner is not null;

-- The processes that share an outside database.
create table nodes (
    id text primary key,
    role text not null,
    repositories text not null,
    seen_at timestamptz not null default now()
);

-- Folders that every node needs, such as snapshots. Each is written in one transaction, and never changed.
create table shared_folders (
    id bigint generated always as identity primary key,
    shelf text not null,
    name text not null,
    unique (shelf, name)
);

create table shared_chunks (
    folder bigint not null references shared_folders on delete cascade,
    position integer not null,
    path text not null,
    content bytea not null,
    primary key (folder, position)
);
-- Their formats are compressed already.
alter table shared_chunks alter column content set storage external;

-- How many of a closed incident's events have been removed for their age.
alter table incidents add column expired_events bigint not null default 0;

-- Rows come in order of age, and this kind of index costs intake next to nothing.
create index inbox_age on inbox using brin (received_at);
