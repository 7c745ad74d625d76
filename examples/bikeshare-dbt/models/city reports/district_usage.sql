-- What the council is sent: use by district and day.
select
    stations.district,
    cast(trips.started_at as date) as day,
    count(*) as trips,
    round(sum(trips.distance_km), 2) as distance_km,
    sum(trips.fare_cents) as fare_cents
from {{ ref('fct_trips') }} as trips
join {{ ref('stg_stations') }} as stations on stations.station_id = trips.start_station_id
group by 1, 2
