-- The incidents that Slack is to show. One is behind when it has changed, or gained a link, since shown_version.
create table slack_incidents (
    incident text primary key references incidents,
    shown_version text,
    -- The last thing that the message asked of people, and the last trouble that was reported.
    asked text not null default '',
    trouble text not null default ''
);

-- A row is written before its message is posted, so one without a ts may or may not be in Slack.
create table slack_messages (
    incident text not null references slack_incidents,
    part text not null,
    channel text not null,
    ts text,
    digest text not null default '',
    begun_at timestamptz not null default now(),
    primary key (incident, part)
);

-- Clicks that were handled, so that none counts twice.
create table slack_interactions (
    key text primary key,
    at timestamptz not null default now()
);
