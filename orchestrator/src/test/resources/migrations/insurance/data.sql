create table holders as
select i as holder_id,
       one_of(i, 'title', ['Dr', 'Prof', null, null]) as title,
       one_of(i, 'given', ['Ash', 'Birch', 'Cedar', 'Elm', 'Fern', null]) as given_name,
       one_of(i, 'family', ['Brook', 'Field', 'Hill', 'Marsh', 'Stone']) as family_name,
       one_of(i, 'email', ['h' || i || '@example.com', 'h' || i || '@example.org', '', null]) as email,
       one_of(i, 'phone', ['555-01' || (10 + pick(i, 'digits', 90)), '', '  ', null]) as phone,
       one_of(i, 'branch', ['B1', 'B2', 'B3', 'B4', 'B9', null]) as branch_code,
       strftime(date '1950-01-01' + pick(i, 'born', 18000), '%d/%m/%Y') as born
from rows(60);

create table policies as
select 1000 + i as policy_id,
       1 + pick(i, 'holder', scaled(66)) as holder_id,
       one_of(i, 'product', ['home', 'motor', 'travel', 'pet']) as product,
       (50 + pick(i, 'premium', 9000) * 0.25)::decimal(10, 2) as premium,
       pick(i, 'risk', 400) / 8 as risk_score,
       1 + pick(i, 'months', 36) as months,
       strftime(date '2023-01-01' + pick(i, 'start', 600), '%Y%m%d') as started,
       make_date(2024, 1 + pick(i, 'month', 12), 1 + pick(i, 'day', 12)).strftime('%d.%m.%Y') as reviewed,
       one_of(i, 'status', ['active', 'active', 'lapsed', 'void', '', null]) as status,
       nullif(pick(i, 'broker', 15), 0) as broker_id
from rows(120);

create table claims as
select 5000 + i as claim_id,
       1001 + pick(i, 'policy', scaled(130)) as policy_id,
       (pick(i, 'amount', 900000) * 0.005 - 300)::decimal(12, 3) as amount,
       timestamp '2024-01-01' + to_minutes(i * 1777 + pick(i, 'at', 1700)) as reported_at,
       case when pick(i, 'open', 4) > 0
            then upper(strftime(date '2024-06-01' + pick(i, 'settled', 300), '%d-%b-%Y')) end as settled,
       one_of(i, 'cause', ['storm', 'theft', 'fire', 'leak', '', null]) as cause,
       one_of(i, 'handler', ['north', 'south', 'east']) as desk
from rows(150);

create table brokers as
select i as broker_id, 'Broker ' || chr(64 + i::int) as broker_name, one_of(i, 'area', ['city', 'coast', null]) as area
from range(3, 18) numbers(i);

create table broker_rates as
select broker_id,
       date '2020-01-01' + (turn * 300 + pick(broker_id * 10 + turn, 'from', 250))::int as valid_from,
       (2 + pick(broker_id * 10 + turn, 'rate', 1200) * 0.01)::decimal(5, 2) as commission,
       one_of(broker_id * 10 + turn, 'tier', ['gold', 'silver', 'bronze']) as tier
from range(1, 13) brokers(broker_id), range(4) turns(turn)
where turn <= broker_id % 4
order by pick(broker_id * 10 + turn, 'order', 1000);

create table addresses as
select i as address_id,
       1 + pick(i, 'resident', scaled(60)) as holder_id,
       one_of(i, 'city', ['Ashby', 'Eastport', 'Norwell', 'Southam', 'Tarnfield', 'Highmoor']) as city,
       timestamp '2022-01-01' + to_seconds(pick(i, 'moved', 60000000)) as updated_at
from rows(110);

create table branches as
select 'B' || i as branch_code, 'Branch ' || i as branch_name from unnest([1, 2, 2, 3, 4, 4, 4]) codes(i);
