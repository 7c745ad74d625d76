{{ config(materialized='incremental', unique_key='repair_id') }}

select repair_id, station_id, {{ cost_with_vat(22) }} as gross_cents, reported_at
from {{ source('docks', 'repairs') }}
{% if is_incremental() %}
where loaded_at > (select max(reported_at) from {{ this }})
{% endif %}
