"""The two jobs: keeping a local Spark running, and running one script in a session of its own."""

import inspect
import os
import shutil
import socket
import sys
import threading
import traceback
from typing import IO, Any

import pyspark
from pyspark.sql import SparkSession

import pipewright_standins as standins
from pipewright_databricks import Notebook, NotebookExit, nothing
from pipewright_tables import Tables, receive, send


def work(line: IO[str]) -> None:
    request = receive(line)
    try:
        host(line, **request) if request.pop("job") == "host" else script(line, **request)
    except Exception as failure:
        send(line, call="lost", message=f"{type(failure).__name__}: {failure}")
    line.readline()


def host(line: IO[str], settings: dict[str, str]) -> None:
    from pyspark.find_spark_home import _find_spark_home

    os.environ["SPARK_HOME"] = _find_spark_home()
    with open("hosts", "w", encoding="utf-8") as hosts:
        hosts.write(f"127.0.0.1 localhost {socket.gethostname()}\n")
    spark = SparkSession(pyspark.SparkContext(conf=pyspark.SparkConf().setAll(list(settings.items()))))
    gateway = spark.sparkContext._gateway
    send(line, port=gateway.gateway_parameters.port, secret=gateway.gateway_parameters.auth_token)
    threading.Thread(target=lambda: os._exit(gateway.proc.wait()), daemon=True).start()


def session(engine: dict[str, Any], alone: bool) -> Any:
    """Views, functions and settings belong to a session; only the cache is shared."""
    if "remote" in engine:
        os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"
        from pyspark.sql.connect.client.retries import DefaultPolicy
        from pyspark.sql.connect.session import SparkSession as RemoteSession

        remote = RemoteSession(engine["remote"])
        RemoteSession._set_default_and_active_session(remote)
        # The client would try for ten minutes to reach a server that is down.
        remote.client.set_retry_policies([DefaultPolicy(max_retries=4)])
        return remote
    from pyspark.java_gateway import launch_gateway

    os.environ.update(PYSPARK_GATEWAY_PORT=str(engine["port"]), PYSPARK_GATEWAY_SECRET=engine["secret"])
    gateway = launch_gateway()
    fresh = gateway.jvm.SparkSession.builder().getOrCreate().newSession()
    context = pyspark.SparkContext(gateway=gateway, jsc=gateway.jvm.JavaSparkContext(fresh.sparkContext()))
    if alone:
        fresh.sharedState().cacheManager().clearCache()
    return SparkSession(context, fresh)


def releasing(remote: Any) -> Any:
    """What ends a cluster's session. Its cache is everyone's, so only the script's own part is cleared."""
    frames: Any = type(remote.range(0))
    persist, stop, cached = frames.persist, remote.stop, []

    def remember(frame: Any, *arguments: Any, **named: Any) -> Any:
        cached.append(frame)
        return persist(frame, *arguments, **named)

    frames.persist = remember
    return lambda: [*(frame.unpersist() for frame in cached), stop()]


def script(line: IO[str], engine: dict[str, Any], alone: bool, code: str, path: str, **request: Any) -> None:
    spark = session(engine, alone)
    standins.configure(spark, request["defaults"])
    shutil.copytree(code, ".", dirs_exist_ok=True)
    os.dup2(1, 2)
    os.environ.update(request["parameters"])
    folders = path.split("/")[:-1]
    sys.path[:0] = [os.path.join(os.getcwd(), *folders[:depth]) for depth in range(len(folders), -1, -1)]
    sys.argv = [path]
    release = releasing(spark) if "remote" in engine else nothing
    notebook = Notebook(Tables(spark, line), request["parameters"])
    standins.install(notebook)
    standins.answer_argparse(request["parameters"])
    try:
        for key, value in request["settings"].items():
            spark.conf.set(key, value)
        execute(notebook, path, request["node"])
        outcome = {"call": "finished"}
    except BaseException as failure:
        outcome = {"call": "failed", **described(failure, path)}
        # Raises in turn if it was Spark that failed.
        spark.conf.get("spark.sql.session.timeZone")
    release()
    send(line, **outcome)


def execute(notebook: Notebook, path: str, node: str) -> None:
    """A script that writes nothing gives the rows named after it, else the last that it selected or showed."""

    def unwritten() -> Any:
        named = [notebook.names.get(node), notebook.names.get("result"), notebook.shown]
        return next((rows for rows in named if isinstance(rows, notebook.tables.frames)), None)

    try:
        notebook.run("/" + path)
        # A module that a scheduler imports and calls.
        for entry in filter(inspect.isfunction, map(notebook.names.get, ("main", "run", "transform"))):
            needed = entry.__code__.co_argcount - len(entry.__defaults__ or ())
            if needed <= 1 and unwritten() is None and not notebook.tables.ask("wrote"):
                notebook.display(entry(*[notebook.tables.spark][:needed]))
    except NotebookExit:
        pass
    except SystemExit as left:
        if left.code not in (None, 0):
            raise
    if not notebook.tables.ask("wrote") and (rows := unwritten()) is not None:
        notebook.tables.write(rows, [["saveAsTable", [f"`{node}`"], {}]])


def described(failure: BaseException, path: str) -> dict[str, Any]:
    causes = [[type(failure).__name__, str(failure)]]
    cause = getattr(failure, "java_exception", None)
    while cause is not None:
        causes.append([cause.getClass().getSimpleName(), str(cause.getMessage())])
        cause = cause.getCause()
    frames = traceback.extract_tb(failure.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == path]
    if isinstance(failure, SyntaxError) and failure.filename == path:
        lines.append(failure.lineno)
    return {"causes": causes, "lines": lines, "inSql": any(frame.name == "sql" for frame in frames)}
