-- Hashes of the nodes and causes that an incident's state names, so that grouping reads only the states that can matter.
-- Null where any may matter: in a summary of what the caps kept back, and until an older row is saved again.
alter table incidents add column mentions integer[];

-- A signal that waits has neither a place nor an incident yet, and intake need not index that.
drop index signals_place, signals_incident;
create index signals_place on signals (place, id) where place is not null;
create index signals_incident on signals (incident) where incident is not null;

-- No incident is ever removed, and checking this for each signal held up grouping.
alter table signals drop constraint signals_incident_fkey;
