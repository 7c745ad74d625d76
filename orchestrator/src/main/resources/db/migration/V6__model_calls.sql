-- Every call of a language model. Budgets are sums over it, so a restart renews none.
create table model_calls (
    id bigint generated always as identity primary key,
    incident text references incidents,
    at timestamptz not null default now(),
    role text not null,
    model text not null,
    tokens_in bigint not null,
    tokens_out bigint not null,
    tool_calls integer not null,
    millis bigint not null,
    outcome text not null
);
create index model_calls_incident on model_calls (incident, id);
create index model_calls_at on model_calls (at);
