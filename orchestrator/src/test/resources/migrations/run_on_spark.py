"""Runs the benchmark's scripts on plain Spark, with none of the product's bridge.

Arguments: the folder of sources, the folder for results, then a file for each run. A file is named
``<result>.<table>.py``, and the table that it writes is saved as ``<result>.parquet``, or its failure as
``<result>.error``.
"""

import runpy
import sys
from pathlib import Path

from pyspark.sql import SparkSession

sources, results, *scripts = map(Path, sys.argv[1:])
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.sql.session.timeZone", "UTC")
    .getOrCreate()
)
for source in sources.iterdir():
    spark.read.parquet(str(source)).createTempView(source.stem)
for script in scripts:
    result, table, _ = script.name.split(".")
    try:
        spark.sql(f"drop table if exists {table}")
        runpy.run_path(str(script), {"spark": spark}, "__main__")
        parts = results / f"{result}.parts"
        spark.table(table).coalesce(1).write.parquet(str(parts))
        next(parts.glob("part-*")).rename(results / f"{result}.parquet")
    except Exception as failure:
        (results / f"{result}.error").write_text(str(failure))
