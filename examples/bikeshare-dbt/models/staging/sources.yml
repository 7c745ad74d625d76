version: 2

sources:
  - name: docks
    schema: raw
    tables:
      - name: trips
        columns:
          - name: trip_id
            data_tests: [not_null]
      - name: stations
        columns:
          - name: station_id
            description: The number painted on the dock.
            data_tests: [unique, not_null]
      - name: repairs
  - name: crm
    schema: raw_crm
    tables:
      - name: riders
        identifier: rider_accounts
