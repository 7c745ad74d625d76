{{ config(materialized='incremental', unique_key='trip_id') }}

select trip_id, rider_id, start_station_id, started_at, minutes, distance_km, bike_type, plan, days_as_rider, fare_cents
from {{ ref('int_trips_priced') }}
{% if is_incremental() %}
where started_at > (select max(started_at) from {{ this }})
{% endif %}
