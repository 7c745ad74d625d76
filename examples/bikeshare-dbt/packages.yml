packages:
  - local: local_packages/fleet_utils
