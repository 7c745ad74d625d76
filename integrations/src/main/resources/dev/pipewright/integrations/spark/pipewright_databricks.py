"""What Databricks gives a notebook and plain Spark lacks."""

import os
import re
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

from pipewright_merge import NOT_IN_SOURCE, Clause, merge
from pipewright_tables import NotReplayed, Tables


class NotebookExit(BaseException):
    """Not an ``Exception``, so that a script's own handler lets it pass."""


class InputWidgetNotDefined(Exception):
    pass


def nothing(*arguments: Any, **named: Any) -> None:
    return None


def leave(value: Any = "") -> None:
    raise NotebookExit(value)


class Widgets(dict[str, str]):
    def text(self, name: str, defaultValue: str = "", *looks: Any, **named: Any) -> None:
        self.setdefault(name, str(defaultValue))

    def getArgument(self, name: str, defaultValue: Any = None) -> Any:
        if name not in self and defaultValue is None:
            raise InputWidgetNotDefined(f"No input widget named {name} is defined, nor a parameter in pipewright.yml")
        return super().get(name, defaultValue)

    get: Any = getArgument
    getAll = dict.copy
    dropdown = combobox = multiselect = text
    remove = removeAll = help = nothing


class Notebook:
    """Pipewright turns every script into Python, in which magic cells and SQL statements call ``pipewright``."""

    def __init__(self, tables: Tables, parameters: dict[str, str]) -> None:
        self.tables = tables
        self.widgets = Widgets(parameters)
        self.shown: Any = None
        self.running = [""]
        files = "dbutils.fs listed and changed no file."
        changes = dict.fromkeys(("rm", "mkdirs", "cp", "mv", "put"), self.noted(files, True))
        dbutils = SimpleNamespace(
            widgets=self.widgets,
            notebook=SimpleNamespace(exit=leave, run=self.run_apart),
            secrets=SimpleNamespace(get=self.noted("dbutils.secrets gave a placeholder for each secret.", "secret")),
            fs=SimpleNamespace(ls=self.noted(files, []), **changes),
            jobs=SimpleNamespace(taskValues=SimpleNamespace(get=self.task_value, set=nothing)),
            library=SimpleNamespace(restartPython=nothing),
        )
        self.given = {"spark": tables.spark, "sqlContext": tables.spark, "dbutils": dbutils, "display": self.display}
        self.given.update(displayHTML=nothing, getArgument=self.widgets.get, pipewright=self)
        self.given.update({} if tables.remote else {"sc": tables.spark.sparkContext})
        self.names: dict[str, Any] = {"__name__": "__main__", **self.given}

    def noted(self, sentence: str, result: Any = None) -> Callable[..., Any]:
        return lambda *arguments, **named: self.tables.ask("note", sentence=sentence) or result

    def refuse(self, what: str, *arguments: Any, **named: Any) -> None:
        raise NotReplayed(f"A replay cannot run {what}")

    def task_value(self, taskKey: str, key: str, default: Any = None, debugValue: Any = None) -> Any:
        return self.widgets.getAll().get(key, debugValue if default is None else default)

    def display(self, shown: Any = None, *arguments: Any, **named: Any) -> None:
        self.shown = shown if isinstance(shown, self.tables.frames) else self.shown

    def run(self, notebook: str, arguments: Any = None) -> None:
        path, code = self.tables.ask("program", notebook=notebook, running=self.running)
        self.widgets.update(arguments or {})
        self.names.setdefault("__file__", os.path.abspath(path))
        self.running.append(path)
        try:
            exec(compile(code, path, "exec", dont_inherit=True), self.names)
        finally:
            self.running.pop()

    def run_apart(self, path: str, timeout_seconds: int = 0, arguments: Any = None) -> str:
        names, values = self.names, self.widgets.getAll()
        self.names = {"__name__": "__main__", **self.given}
        try:
            self.run(path, arguments)
            return ""
        except NotebookExit as left:
            return str(left)
        finally:
            self.names = names
            self.widgets.clear()
            self.widgets.update(values)

    def sql(self, sqlQuery: str, args: Any = None, **named: Any) -> Any:
        for name in [name for name in named if isinstance(named[name], self.tables.frames)]:
            sqlQuery = sqlQuery.replace("{" + name + "}", self.tables.view_of(named[name]))
        query = partial(self.tables.real_sql, args=args, **named)
        values = {**self.widgets, **(args if isinstance(args, dict) else {})}
        texts = {name: value for name, value in values.items() if isinstance(value, str)}
        answer = self.tables.ask("sql", query, text=sqlQuery, values=texts) or {}
        if "query" in answer:
            self.shown = query(answer["query"])
            return self.shown
        if "clauses" in answer:
            source = query(answer["source"]).alias(answer["sourceAlias"]) if answer["source"] else None
            clauses = [Clause(**clause) for clause in answer["clauses"]]
            merge(self.tables, answer["table"], answer["alias"], source, answer["on"], clauses)
        return self.tables.spark.range(0).select()


class DeltaTable:
    """Also its own merge builder."""

    tables: Tables

    def __init__(self, table: str, alias: str = "", source: Any = None, on: Any = None) -> None:
        self.table, self.source, self.on = table, source, on
        self.known_as = alias or re.split(r"[./]", table.strip("`/"))[-1].strip("`")
        self.clauses: list[Clause] = []

    forName = staticmethod(lambda sparkSession, tableOrViewName: DeltaTable(tableOrViewName))
    forPath = staticmethod(lambda sparkSession, path: DeltaTable(f"delta.`{path}`"))
    isDeltaTable = staticmethod(lambda spark, identifier: spark.catalog.tableExists(f"delta.`{identifier}`"))
    optimize = staticmethod(lambda: SimpleNamespace(executeCompaction=nothing, executeZOrderBy=nothing))
    vacuum = nothing

    def alias(self, aliasName: str) -> "DeltaTable":
        return DeltaTable(self.table, aliasName)

    def toDF(self) -> Any:
        return self.tables.spark.table(self.table).alias(self.known_as)

    def update(self, condition: Any = None, set: Any = None) -> None:
        merge(self.tables, self.table, self.known_as, None, None, [Clause(NOT_IN_SOURCE, condition, set)])

    def delete(self, condition: Any = None) -> None:
        self.update(condition)

    def merge(self, source: Any, condition: Any) -> "DeltaTable":
        return DeltaTable(self.table, self.known_as, source, condition)

    def __getattr__(self, method: str) -> Callable[..., "DeltaTable"]:
        parts = re.fullmatch(r"when(Matched|NotMatched|NotMatchedBySource)(?:Update|Insert|Delete)(All)?", method)
        if parts is None:
            raise AttributeError(f"A replay's DeltaTable has no {method}")

        def add(condition: Any = None, set: Any = None, values: Any = None) -> "DeltaTable":
            self.clauses.append(Clause(parts[1], condition, {} if parts[2] else set or values))
            return self

        return add

    def execute(self) -> None:
        merge(self.tables, self.table, self.known_as, self.source, self.on, self.clauses)
