-- A lesson is a proposal to the team's knowledge. It shares this table, and with it the review of a merge request.
alter table incidents add column kind text not null default 'incident';

-- The last round that left a reproduced fault with its owner, from which their own fix is measured.
alter table incidents add column escalation text;
