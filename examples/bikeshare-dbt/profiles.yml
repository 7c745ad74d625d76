bikeshare:
  target: "{{ env_var('BIKESHARE_TARGET', 'dev') }}"
  outputs:
    dev:
      type: duckdb
      path: "{{ env_var('BIKESHARE_DATABASE', 'bikeshare.duckdb') }}"
      threads: "{{ env_var('BIKESHARE_THREADS', '2') | as_number }}"
