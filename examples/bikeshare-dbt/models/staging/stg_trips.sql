with source as (
    select * from {{ source('docks', 'trips') }}
)

select
    trip_id,
    rider_id,
    start_station_id,
    started_at,
    {{ fleet_utils.minutes_between('started_at', 'ended_at') }} as minutes,
    {{ fleet_utils.metres_to_km('distance_m') }} as distance_km,
    {{ tidy('bike_type') }} as bike_type,
    {% for sensor in ['start', 'end'] -%}
    battery_{{ sensor }}{{ ',' if not loop.last }}
    {% endfor %}
from source
where started_at >= '{{ var("service_start") }}'
