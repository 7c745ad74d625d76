{% snapshot station_history %}
{{ config(schema='history', unique_key='station_id', strategy='timestamp', updated_at='updated_at') }}

select station_id, name, capacity, updated_at from {{ source('docks', 'stations') }}
{% endsnapshot %}
