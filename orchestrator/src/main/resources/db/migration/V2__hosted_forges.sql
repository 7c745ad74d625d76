alter table merge_requests
    -- What the merge made of the default branch.
    add column merged_commit text not null default '',
    -- The tip of the branch that was last given to the gate.
    add column gated text not null default '',
    -- Whether the proof in the body is being done again, or no longer holds.
    add column outdated boolean not null default false,
    -- Why a person's commits on the branch did not pass.
    add column objection text not null default '';

-- An issue or a request of ours as a hosted forge holds it. Our own row stays the truth.
create table forge_items (
    id bigint generated always as identity primary key,
    repository text not null,
    incident text not null references incidents,
    issue bigint references issues,
    request bigint references merge_requests,
    -- Hidden in its body, to find it again when the answer to its creation is lost.
    secret text not null default gen_random_uuid(),
    first_tried_at timestamptz,
    number bigint,
    url text,
    -- The statuses that we ourselves may have left there. Any other is a person's doing.
    known text[] not null default '{OPEN}',
    -- Our row's revision, and the one that the forge has.
    wanted bigint not null default 1,
    sent bigint not null default 0,
    failures integer not null default 0,
    retry_at timestamptz not null default now(),
    check ((issue is null) <> (request is null)),
    unique (issue, repository),
    unique (request, repository)
);
create index forge_items_incident on forge_items (incident);
create index forge_items_behind on forge_items (repository) where wanted > sent;

-- What has been done for an item, so that it is done once: a comment posted, a person's command obeyed.
create table forge_steps (
    item bigint not null references forge_items,
    name text not null,
    value text not null,
    primary key (item, name)
);
