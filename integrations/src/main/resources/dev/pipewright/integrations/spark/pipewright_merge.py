"""MERGE, UPDATE and DELETE as joins. It is here because a script's conditions may be columns, which have no text."""

from functools import reduce
from typing import Any, NamedTuple

from pyspark.errors import AnalysisException
from pyspark.sql import functions as F

from pipewright_tables import Tables

MATCHED, NOT_MATCHED, NOT_IN_SOURCE = "Matched", "NotMatched", "NotMatchedBySource"
ROW = "pipewright_row"


class Clause(NamedTuple):
    """``values`` is None to delete, and empty to take every column from the source."""

    when: str
    condition: Any
    values: Any


def merge(tables: Tables, table: str, alias: str, source: Any, on: Any, clauses: list[Clause]) -> None:
    """An UPDATE or a DELETE has no source, so that no row is in it."""
    given = tables.ask("target", table=table)
    if given is not None:
        parts = merged(tables.real_sql(given), alias, source, holds(on), clauses)
    else:
        inserts = [(clause.values, rows) for clause, rows in taken(source, clauses, NOT_MATCHED)]
        parts = [rows.select([value(new[own]).alias(bare(own)) for own in new] or "*") for new, rows in inserts]
        if not parts and any(clause.values is not None for clause in clauses):
            tables.spark.table(table)
    if parts:
        rows = reduce(lambda one, other: one.unionByName(other, allowMissingColumns=True), parts)
        tables.write(rows, [["saveAsTable", [table], {}]])


def merged(target: Any, alias: str, source: Any, on: Any, clauses: list[Clause]) -> list[Any]:
    fields = list(target.schema)
    old = {field.name: F.col(f"`{alias}`.`{field.name}`") for field in fields}
    target = unmatched = target.alias(alias)
    parts, groups = [], []
    if source is not None:
        changed = on & any_applies(clauses, MATCHED)
        if any(clause.when == MATCHED and clause.values is not None for clause in clauses):
            numbered = target.withColumn(ROW, F.monotonically_increasing_id())
            if numbered.join(source, changed).groupBy(ROW).count().where("count > 1").take(1):
                raise AnalysisException(
                    "[DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE] Cannot perform Merge as multiple source"
                    " rows matched and attempted to modify the same target row."
                )
        unmatched = target.join(source, on, "left_anti")
        parts = [target.join(source, on, "left_semi").join(source, changed, "left_anti")]
        groups = [(MATCHED, target.join(source, on), old), (NOT_MATCHED, source.join(target, on, "left_anti"), {})]
    parts.append(unmatched.where(~any_applies(clauses, NOT_IN_SOURCE)))
    for when, group, otherwise in [(NOT_IN_SOURCE, unmatched, old), *groups]:
        for clause, rows in taken(group, clauses, when):
            if clause.values is not None:
                values = clause.values or {field.name: source[f"`{field.name}`"] for field in fields}
                parts.append(rows.select(assigned(fields, values, otherwise)))
    return parts


def taken(rows: Any, clauses: list[Clause], when: str) -> list[tuple[Clause, Any]]:
    """A row goes to the first clause that applies."""
    return [
        (clause, rows.where(holds(clause.condition) & ~any_applies(clauses[:turn], when)))
        for turn, clause in enumerate(clauses)
        if clause.when == when
    ]


def any_applies(clauses: list[Clause], when: str) -> Any:
    conditions = [holds(clause.condition) for clause in clauses if clause.when == when]
    return F.coalesce(reduce(lambda one, other: one | other, conditions, F.lit(False)), F.lit(False))


def holds(condition: Any) -> Any:
    return F.lit(True) if condition is None else value(condition)


def value(given: Any) -> Any:
    return F.expr(given) if isinstance(given, str) else given


def bare(column: str) -> str:
    return column.rsplit(".", 1)[-1].strip("` ")


def assigned(fields: list[Any], values: dict[str, Any], otherwise: dict[str, Any]) -> list[Any]:
    new = {bare(own).lower(): value(given) for own, given in values.items()}
    for unknown in sorted(new.keys() - {field.name.lower() for field in fields}):
        raise AnalysisException(f"[UNRESOLVED_COLUMN] A column with name `{unknown}` cannot be resolved.")
    return [
        new.get(field.name.lower(), otherwise.get(field.name, F.lit(None))).cast(field.dataType).alias(field.name)
        for field in fields
    ]
