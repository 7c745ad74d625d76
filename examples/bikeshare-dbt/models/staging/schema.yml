version: 2

models:
  - name: stg_trips
    columns:
      - name: trip_id
        data_tests: [unique, not_null]
      - name: bike_type
        data_tests:
          - accepted_values:
              arguments:
                values: [classic, electric]
  - name: stg_riders
    columns:
      - name: rider_id
        data_tests: [unique, not_null]
