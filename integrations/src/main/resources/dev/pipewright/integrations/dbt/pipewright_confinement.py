"""A dbt-duckdb plugin that keeps a replay's SQL inside its scratch copy.

A profile cannot say this: DuckDB takes these settings only once, and only after it has started.
"""

import json
from pathlib import Path

from dbt.adapters.duckdb.plugins import BasePlugin
from duckdb import DuckDBPyConnection


def literal(texts: list[str]) -> str:
    """Binding a parameter instead would have DuckDB import pandas, which takes longer than a small build."""
    return "[" + ", ".join("'" + text.replace("'", "''") + "'" for text in texts) + "]"


class Plugin(BasePlugin):
    def configure_connection(self, conn: DuckDBPyConnection) -> None:
        allowed = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
        conn.execute(f"set allowed_directories = {literal(allowed['directories'])}")
        if allowed["paths"]:
            conn.execute(f"set allowed_paths = {literal(allowed['paths'])}")
        conn.execute("set enable_external_access = false")
