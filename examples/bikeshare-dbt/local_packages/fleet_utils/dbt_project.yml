name: fleet_utils
version: "0.1.0"
config-version: 2
