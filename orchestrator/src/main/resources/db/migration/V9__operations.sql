-- While this has its one row, no task is claimed.
create table pause (
    only_row boolean primary key default true check (only_row),
    person text not null,
    reason text not null,
    since timestamptz not null default now()
);

-- The W3C traceparent of the step that wrote the row, from which the next step goes on.
alter table inbox add column traceparent text;
alter table tasks add column traceparent text;
alter table forge_events add column traceparent text;

-- The outcome that the metrics last counted for it, so that a later merge or close does not count again.
alter table incidents add column counted_outcome text;
