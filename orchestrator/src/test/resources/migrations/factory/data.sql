create table parts as
select i as part_id,
       one_of(i, 'family', ['bolt', 'gear', 'shaft', 'valve']) as family,
       one_of(i, 'finish', ['zinc', 'raw', null]) as finish,
       one_of(i, 'size', ['S', 'M', 'L']) as size,
       one_of(i, 'alias', ['A' || i, '', null]) as nickname,
       one_of(i, 'drawing', ['D' || i, '', null]) as drawing,
       one_of(i, 'bin', ['K1', 'K2', 'K3', '', null]) as bin,
       nullif(pick(i, 'parent', scaled(40)) * pick(i, 'top', 2), 0) as parent_id,
       1 + pick(i, 'supplier', 14) as supplier_id
from rows(40);

create table jobs as
select i as job_id,
       1 + pick(i, 'part', scaled(44)) as part_id,
       one_of(i, 'line', ['L1', 'L2', 'L3', 'L7']) as line,
       1 + pick(i, 'made', 90) as made,
       one_of(i, 'scrap', [0, 1, 2, 5, null]) as scrap,
       one_of(i, 'rework', [0, 3, 4, null]) as rework,
       (pick(i, 'cost', 20000) * 0.005)::double as unit_cost,
       (pick(i, 'drift', 200) - 100) / 4 as drift,
       timestamp '2024-01-01' + to_minutes(pick(i, 'at', 500000)) as run_at,
       strftime(date '2024-01-01' + pick(i, 'due', 360), '%m/%d/%Y') as due,
       strftime(timestamp '2024-01-01' + to_minutes(pick(i, 'signed', 500000)), '%d-%b-%Y %I:%M %p') as signed,
       (20240101 + 100 * pick(i, 'month', 12) + pick(i, 'day', 28)) as batch_day
from rows(160);

create table suppliers as
select i as supplier_id, 'Supplier ' || i as supplier, one_of(i, 'country', ['DE', 'FR', 'PL', 'XX']) as country
from range(1, 13) numbers(i);

create table countries as from (values ('DE', 'Germany'), ('FR', 'France'), ('PL', 'Poland')) countries(country, country_name);

create table bins as from (values ('K1', 'floor'), ('K2', 'rack'), ('', 'unlabelled')) bins(bin, place);

create table lines as from (values ('L1  ', 'Press'), ('L2  ', 'Lathe'), ('L3  ', 'Mill')) lines(line, machine);

-- Only the held-out data has parts without a standard, so a join that is made inner for no reason shows there.
create table standards as
select part_id,
       date '2023-10-01' + (turn * 120)::int as valid_from,
       case when turn < part_id % 3 then date '2023-10-01' + (turn * 120 + 119)::int else date '9999-12-31' end as valid_to,
       10 + pick(part_id * 10 + turn, 'minutes', 80) as minutes
from (select i as part_id from rows(40)), range(3) turns(turn)
where turn <= part_id % 3 and part_id <= 140
order by pick(part_id * 10 + turn, 'order', 1000);

create table contacts as
select supplier_id, 'desk' || pick(supplier_id * 10 + turn, 'desk', 9000) || '@example.com' as mailbox,
       case when turn = supplier_id % 4 then 'Y' else 'N' end as is_current
from range(1, 13) suppliers(supplier_id), range(3) turns(turn);

create table audits as
select i as audit_id, 1 + pick(i, 'audited', 12) as supplier_id,
       date '2024-01-01' + 30 * pick(i, 'audit day', 3) as audited_on, pick(i, 'score', 100) as score
from rows(40);
