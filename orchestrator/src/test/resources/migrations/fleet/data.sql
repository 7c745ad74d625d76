create table vehicles as
select i as vehicle_id,
       one_of(i, 'make', ['Hauler', 'Courier', 'Tipper']) as make,
       one_of(i, 'trim', ['LWB', 'SWB', null]) as variant,
       one_of(i, 'depot', ['north', 'south', 'west', 'pool', null]) as depot,
       one_of(i, 'plate', ['AB', 'CD', 'EF']) || '.' || (100 + i) as plate,
       one_of(i, 'tag', ['T' || i, '', null]) as toll_tag
from rows(30);

create table trips as
select i as trip_id,
       1 + pick(i, 'vehicle', scaled(34)) as vehicle_id,
       strftime(timestamp '2024-02-01' + to_minutes(i * 600 + pick(i, 'at', 500)), '%Y/%m/%d %H.%M') as departed,
       case when pick(i, 'metered', 8) > 0 then pick(i, 'km', 2400) / 4 end as km,
       one_of(i, 'load', [0, 200, 650, 900, 1400, null]) as load_kg
from rows(90);

create table leases as
select i as lease_id,
       1 + pick(i, 'leased', scaled(30)) as vehicle_id,
       timestamp '2021-01-01' + to_seconds(pick(i, 'signed', 90000000)) as signed_at,
       300 + pick(i, 'rent', 500) as rent
from rows(55);

create table depots as
from (values ('north', 'Norwell'), ('south', 'Southam'), ('west', 'Ashby'), ('east', 'Eastport')) depots(depot, town);

create table fuel_cards as
select 1 + pick(i, 'card', 12) as vehicle_id, 20 * (1 + pick(i, 'litres', 3)) as litres from rows(30);

create table fuel_pumps as
select 20 * (1 + pick(i, 'pumped', 3)) as litres, 1 + pick(i, 'pump', 12) as vehicle_id from rows(20);
