kind: pyspark
models: scripts
sources: sources
expected: expected
mappings: mappings
parameters:
  COMPANY_CD: NW
