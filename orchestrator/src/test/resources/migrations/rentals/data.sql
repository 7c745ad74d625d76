create table raw_stations as
select i as station_id, 'Dock ' || i as name, one_of(i, 'district', ['Old Town', 'Harbour', 'Campus', null]) as district
from range(1, 16) numbers(i);

create table raw_rides as
select i as ride_id,
       1 + pick(i, 'station', 18) as station_id,
       1 + pick(i, 'bike', 25) as bike_id,
       strftime(timestamp '2024-05-01' + to_minutes(pick(i, 'at', 90000)), '%d/%m/%Y %H:%M') as started,
       pick(i, 'metres', 200) * 50 as metres,
       one_of(i, 'promo', ['SPRING', 'STUDENT', '', null]) as promo
from rows(120);

create table raw_inspections as
select i as inspection_id,
       1 + pick(i, 'inspected', 28) as bike_id,
       timestamp '2024-01-01' + to_seconds(pick(i, 'checked', 9000000)) as checked_at,
       one_of(i, 'grade', ['A', 'B', 'C', 'D']) as grade
from rows(60);
