sources: {folder: data, format: parquet}
expected: {folder: expected, format: parquet}
files:
  pipewright.yml: |
    kind: dbt
    expected: expected
  dbt_project.yml: |
    name: rentals
    version: "1.0.0"
    profile: rentals
    flags:
      send_anonymous_usage_stats: false
    vars:
      metres_per_km: 1000
    models:
      rentals:
        +materialized: table
  profiles.yml: |
    rentals:
      target: prod
      outputs:
        prod: {type: duckdb, path: warehouse.duckdb, threads: 1}
  models/sources.yml: |
    version: 2
    sources:
      - name: docks
        config:
          meta:
            external_location: "data/{name}.parquet"
        tables:
          - name: raw_stations
          - name: raw_rides
          - name: raw_inspections
  macros/kilometres.sql: |
    {% macro kilometres(column) %}({{ column }} / {{ var('metres_per_km') }}){% endmacro %}
scripts:
  models/staging/stg_stations.sql: |
    {{ config(materialized='view') }}
    select station_id, <<name || ' - ' || district ~~ concat(name, ' - ', district)>> as label
    from {{ source('docks', 'raw_stations') }}
  models/staging/stg_rides.sql: |
    select
        ride_id,
        station_id,
        bike_id,
        strptime(started, <<'DD/MM/YYYY HH24:MI' ~~ '%d/%m/%Y %H:%M'>>) as started_at,
        <<floor ~~ round>>({{ kilometres('metres') }}) as km,
        coalesce(<<promo ~~ nullif(promo, '')>>, 'NONE') as promo
    from {{ source('docks', 'raw_rides') }}
  models/marts/fct_rides.sql: |
    select r.ride_id, r.km, r.promo, s.label
    from {{ ref('stg_rides') }} as r
    <<inner ~~ left>> join {{ ref('stg_stations') }} as s on r.station_id = s.station_id
  models/marts/ride_grades.sql: |
    with inspections as (
        select * from {{ source('docks', 'raw_inspections') }}<< ~~ qualify row_number() over (partition by bike_id order by checked_at desc) = 1>>
    )
    select r.ride_id, i.grade
    from {{ ref('stg_rides') }} as r
    left join inspections as i on r.bike_id = i.bike_id
  models/marts/grade_usage.sql: |
    select
        g.grade,
        {% for promo in ['SPRING', 'NONE'] %}
        sum(case when f.promo = '{{ promo }}' then f.km else 0 end) as km_{{ promo | lower }}{{ ',' if not loop.last }}
        {% endfor %}
    from {{ ref('fct_rides') }} as f
    join {{ ref('ride_grades') }} as g using (ride_id)
    group by 1
  models/marts/ride_fares.sql: |
    select ride_id, <<1 + km * 0.4 ~~ least(3.7, 1 + km * 0.4) - (promo = 'STUDENT')::int * 0.35>> as fare from {{ ref('fct_rides') }}
  models/marts/fare_total.sql: |
    select sum(fare) as fares from {{ ref('ride_fares') }}
beyond_rules: [ride_fares]
