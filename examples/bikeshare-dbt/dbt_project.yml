name: bikeshare
version: "1.0.0"
config-version: 2
profile: bikeshare

vars:
  free_minutes: 30
  service_start: "2025-03-01"

models:
  bikeshare:
    staging:
      +materialized: view
      +schema: staging
    intermediate:
      +materialized: ephemeral
    marts:
      +materialized: table
      +schema: marts
    city reports:
      +materialized: view
      +schema: reports

seeds:
  bikeshare:
    +schema: reference
    tariffs:
      +column_types:
        unlock_cents: integer
