"""Pipewright knows a script's tables and decides what a read, a write or a statement does. This carries that out."""

import glob
import itertools
import json
import os
import threading
from typing import IO, Any

from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession
from pyspark.sql.types import StructType


class NotReplayed(Exception):
    """The script needs something that a replay does not have."""


def send(line: IO[str], **message: Any) -> None:
    line.write(json.dumps(message) + "\n")
    line.flush()


def receive(line: IO[str]) -> dict[str, Any]:
    return dict(json.loads(line.readline()))


class Tables:
    def __init__(self, spark: Any, line: IO[str]) -> None:
        self.spark, self.line = spark, line
        self.remote = not isinstance(spark, SparkSession)
        self.frames: Any = type(spark.range(0))
        self.numbers = itertools.count()
        self.turn = threading.Lock()
        # Taken before the stand-ins are put in their place.
        self.real_sql = spark.sql
        self.real_read = type(spark).read.fget
        self.real_write = self.frames.write.fget
        self.real_view = self.frames.createOrReplaceTempView

    def ask(self, call: str, query: Any = None, **details: Any) -> Any:
        """Before it answers, Pipewright may give orders: the methods below. ``query`` binds the script's arguments."""
        with self.turn:
            self.query = query or self.real_sql
            send(self.line, call=call, **details)
            while "order" in (message := receive(self.line)):
                try:
                    done = getattr(self, message.pop("order"))(**message)
                except BaseException:
                    send(self.line, failed=True)
                    raise
                send(self.line, done=done)
        if "fault" in message:
            raise (AnalysisException if message["fault"].startswith("[") else NotReplayed)(message["fault"])
        return message.get("answer")

    def view_of(self, frame: Any) -> str:
        view = f"pipewright_frame_{next(self.numbers)}"
        self.real_view(frame, view)
        return view

    def write(self, frame: Any, chain: list[Any]) -> None:
        self.ask("write", view=self.view_of(frame), columns=frame.dtypes, chain=chain)

    def run(self, sql: str) -> None:
        self.query(sql)

    def parse(self, sql: str) -> None:
        if not self.remote:
            self.spark._jsparkSession.sessionState().sqlParser().parsePlan(sql)

    def setting(self, name: str) -> Any:
        return self.spark.conf.get(name, None)

    def define(self, view: str, sql: str) -> Any:
        frame = self.query(sql)
        self.real_view(frame, view)
        return frame.dtypes

    def load(self, view: str, file: str, schema: str) -> dict[str, Any]:
        """A cluster cannot see our files, and must keep none of its own for us."""
        if self.remote:
            from pyarrow import parquet
            from pyspark.sql.pandas.types import from_arrow_schema

            rows = parquet.read_table(file, coerce_int96_timestamp_unit="us")
            frame = self.spark.createDataFrame(rows if len(rows) else [], from_arrow_schema(rows.schema))
        else:
            reader = self.real_read(self.spark)
            frame = (reader.schema(StructType.fromJson(json.loads(schema))) if schema else reader).parquet(file)
        self.real_view(frame, view)
        return {"schema": frame.schema.json(), "columns": frame.dtypes}

    def save(self, sql: str, file: str) -> str:
        frame = self.real_sql(sql)
        if self.remote:
            from pyarrow import parquet

            parquet.write_table(frame.toArrow(), file, use_deprecated_int96_timestamps=True, store_schema=False)
        else:
            parts = os.path.abspath(f".parts-{next(self.numbers)}")
            self.real_write(frame.coalesce(1)).option("maxRecordsPerFile", 0).parquet(parts)
            os.rename(glob.glob(glob.escape(parts) + "/part-*")[0], file)
        return str(frame.schema.json())
