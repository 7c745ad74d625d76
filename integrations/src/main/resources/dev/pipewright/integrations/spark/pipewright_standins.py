"""Turns PySpark's ways to read, write and stop towards Pipewright, in the process of one script."""

import argparse
import os
import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

import pyspark
from pyspark import cloudpickle
from pyspark.sql import SparkSession
from pyspark.sql.types import StructType

from pipewright_databricks import DeltaTable, Notebook, nothing
from pipewright_tables import NotReplayed

SETTERS = "format option options schema mode using partitionBy partitionedBy bucketBy sortBy clusterBy tableProperty"
ENDINGS = "table load save jdbc parquet csv json orc text xml saveAsTable insertInto"
ENDINGS += " create replace createOrReplace append overwritePartitions"


class Chain:
    """Stands in for a reader or a writer. It records the calls, and hands them over at the one that ends the chain."""

    def __init__(self, end: Callable[[list[Any]], Any], *steps: Any) -> None:
        self.end, self.steps = end, list(steps)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        if method not in f"{SETTERS} {ENDINGS}".split():
            raise AttributeError(f"A reader or writer has no attribute '{method}'")

        def record(*arguments: Any, **named: Any) -> Any:
            step = [method, list(map(plain, arguments)), {name: plain(value) for name, value in named.items()}]
            if method in ENDINGS.split():
                return self.end([*self.steps, step])
            self.steps.append(step)
            return self

        return record


def plain(value: Any) -> str:
    """Several paths take a line each."""
    if isinstance(value, StructType):
        return ", ".join(f"`{field.name}` {field.dataType.simpleString()}" for field in value)
    if isinstance(value, list):
        return "\n".join(map(plain, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def put(owner: Any, **members: Any) -> None:
    for name, member in members.items():
        setattr(owner, name, member)


def configure(spark: Any, settings: dict[str, Any]) -> None:
    """A cluster may not know or allow a setting, and then keeps its own."""
    for key, value in settings.items():
        if key.startswith("spark.sql.") and spark.conf.isModifiable(key):
            spark.conf.set(key, plain(value))


def install(notebook: Notebook) -> None:
    redirect_tables(notebook)
    share_session(notebook.tables.spark)
    provide_modules(notebook)
    ship_modules(os.getcwd())


def redirect_tables(notebook: Notebook) -> None:
    tables = notebook.tables
    stream = property(partial(notebook.refuse, "a stream"))

    def write_to(frame: Any, table: str) -> Chain:
        chain = Chain(partial(tables.write, frame), ["writeTo", [table], {}])

        def overwrite(condition: Any) -> None:
            DeltaTable(table).delete(condition)
            chain.append()

        put(chain, overwrite=overwrite)
        return chain

    def create_view(frame: Any, name: str) -> None:
        tables.real_view(frame, name)
        tables.ask("view", name=name)

    def show(frame: Any, *arguments: Any, **named: Any) -> None:
        frame.take(20)
        notebook.display(frame)

    views = "createTempView createOrReplaceTempView createGlobalTempView createOrReplaceGlobalTempView"
    put(tables.frames, **dict.fromkeys([*views.split(), "registerTempTable"], create_view))
    put(
        tables.frames,
        write=property(lambda frame: Chain(partial(tables.write, frame))),
        writeTo=write_to,
        show=show,
        writeStream=stream,
        mergeInto=partial(notebook.refuse, "mergeInto; it knows MERGE in SQL and DeltaTable.merge"),
        checkpoint=lambda frame, eager=True: frame.localCheckpoint(eager),
        display=lambda frame, *arguments, **named: notebook.display(frame),
    )
    put(
        type(tables.spark),
        read=property(lambda _: Chain(lambda chain: tables.real_sql(tables.ask("read", chain=chain)))),
        readStream=stream,
        table=lambda spark, tableName: spark.read.table(tableName),
        sql=notebook.sql,
    )
    catalog = type(tables.spark.catalog)
    unneeded = "setCurrentDatabase setCurrentCatalog refreshTable refreshByPath recoverPartitions cacheTable"
    put(catalog, **dict.fromkeys([*unneeded.split(), "uncacheTable", "clearCache"], nothing))
    drop = dict.fromkeys(("dropTempView", "dropGlobalTempView"), lambda _, viewName: tables.ask("drop", name=viewName))
    create = dict.fromkeys(("createTable", "createExternalTable"), partial(notebook.refuse, "catalog.createTable"))
    put(catalog, **drop, **create, databaseExists=lambda _, dbName: True)
    put(catalog, tableExists=lambda _, tableName, dbName="": tables.ask("exists", table=f"{dbName}.{tableName}"))


def share_session(spark: Any) -> None:
    """However a script asks for a session or a context, it gets the one that it has, and cannot stop it."""

    def built(builder: Any) -> Any:
        builder._options.pop("spark.sql.shuffle.partitions", None)
        configure(spark, builder._options)
        return spark

    for session in {SparkSession, type(spark)}:
        put(session.Builder, getOrCreate=built, create=built, _validate_startup_urls=nothing)
        put(session, __new__=lambda *arguments, **named: spark, __init__=nothing, stop=nothing)
        put(session, newSession=lambda _: spark, getActiveSession=lambda *_: spark, active=lambda *_: spark)
    if isinstance(spark, SparkSession):
        context = spark.sparkContext
        put(type(context), __new__=lambda *arguments, **named: context, __init__=nothing)
        put(pyspark.SQLContext, read=property(lambda _: spark.read))
        put(type(context), stop=nothing, cancelAllJobs=nothing, setLogLevel=nothing, setCheckpointDir=nothing)


def provide_modules(notebook: Notebook) -> None:
    """Also where the real ones are installed, since those would reach a real workspace."""
    DeltaTable.tables = notebook.tables
    modules: dict[str, dict[str, Any]] = {
        "delta": {"DeltaTable": DeltaTable, "configure_spark_with_delta_pip": lambda builder, *more: builder},
        "delta.tables": {"DeltaTable": DeltaTable},
        "pyspark.dbutils": {"DBUtils": lambda *session: notebook.given["dbutils"]},
        "databricks": {},
        "databricks.sdk": {},
        "databricks.sdk.runtime": notebook.given,
        "databricks.connect": {"DatabricksSession": SimpleNamespace(builder=pyspark.sql.SparkSession.builder)},
    }
    for name, members in modules.items():
        sys.modules[name] = ModuleType(name)
        put(sys.modules[name], **members)
        parent, _, own = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], own, sys.modules[name])


def ship_modules(code: str) -> None:
    """Workers cannot import the repository's modules, so a function from one travels whole."""
    real: Any = cloudpickle.dumps

    def dumps(*arguments: Any, **named: Any) -> Any:
        for module in list(sys.modules.values()):
            if isinstance(module, ModuleType) and str(vars(module).get("__file__")).startswith(code):
                cloudpickle.register_pickle_by_value(module)
        return real(*arguments, **named)

    put(cloudpickle, dumps=dumps)


def answer_argparse(parameters: dict[str, str]) -> None:
    """A parser gets the parameters that it declares, since it would refuse any other."""
    real: Any = argparse.ArgumentParser.parse_known_args

    def parse(parser: argparse.ArgumentParser, args: Any = None, namespace: Any = None) -> Any:
        options_first = sorted(parser._actions, key=lambda action: not action.option_strings)
        return real(parser, args or [word for action in options_first for word in words(action, parameters)], namespace)

    def refuse(parser: argparse.ArgumentParser, message: str) -> None:
        raise NotReplayed(f"{message}. A script's arguments are set under 'parameters' in pipewright.yml.")

    put(argparse.ArgumentParser, parse_known_args=parse, error=refuse)


def words(action: argparse.Action, parameters: dict[str, str]) -> list[str]:
    """One argument as it would stand on the command line; nothing if no parameter has its name."""
    for flag in action.option_strings or [action.dest]:
        name = flag.lstrip("-")
        value = parameters.get(name, parameters.get(name.replace("-", "_")))
        if value is None:
            continue
        if action.nargs == 0:
            return [flag] if value.lower() == "true" else []
        if action.nargs in (None, "?"):
            return [f"{flag}={value}" if action.option_strings else value]
        return [flag, *value.split()] if action.option_strings else value.split()
    return []
