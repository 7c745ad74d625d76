version: 2

models:
  - name: fct_trips
    description: One row for each trip, with its fare.
    columns:
      - name: trip_id
        data_tests: [unique]
      - name: start_station_id
        data_tests:
          - relationships:
              arguments:
                to: ref('stg_stations')
                field: station_id

exposures:
  - name: council_report
    type: dashboard
    owner: {name: Mobility office}
    depends_on: [ref('district_usage')]
