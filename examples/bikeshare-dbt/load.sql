-- Stands in for the loader: makes the raw tables, for ten days unless the variable `days` says otherwise.
create schema if not exists raw;
create schema if not exists raw_crm;

create or replace table raw.stations as
select
    100 + n as station_id,
    'Piazza ' || n as name,
    ['Centro', 'Porta Nuova', 'Navigli '][n % 3 + 1] as district,
    (10 + n * 7 % 19)::integer as capacity,
    timestamp '2025-02-01' + to_hours(n) as updated_at
from range(12) as numbers(n);

create or replace table raw_crm.rider_accounts as
select
    5000 + n as rider_id,
    ['Casual', 'member', 'Student'][n % 3 + 1] as plan,
    strftime(date '2024-01-05' + (n * 5)::integer, '%Y-%m-%d') as joined_on
from range(60) as numbers(n);

create or replace table raw.trips as
select
    n + 1 as trip_id,
    5000 + n * 7 % 60 as rider_id,
    100 + n * 5 % 12 as start_station_id,
    timestamp '2025-03-01' + to_minutes(n * 36) as started_at,
    started_at + to_minutes(4 + n * 13 % 70) as ended_at,
    400 + n * 137 % 9000 as distance_m,
    ['Classic', 'Electric'][n % 2 + 1] as bike_type,
    60 + n * 3 % 41 as battery_start,
    10 + n * 11 % 47 as battery_end
from range(40 * coalesce(getvariable('days'), 10)) as numbers(n);

create or replace table raw.repairs as
select
    n + 1 as repair_id,
    100 + n % 12 as station_id,
    1500 + n * 311 % 4000 as cost_cents,
    timestamp '2025-03-01' + to_hours(n * 8) as reported_at,
    reported_at + to_minutes(20) as loaded_at
from range(3 * coalesce(getvariable('days'), 10)) as numbers(n);
