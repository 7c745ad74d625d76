"""Does once the work that every dbt process repeats, whatever its project. Nothing here changes a result."""

import contextlib
import hashlib
import importlib
import json
import marshal
import os
from pathlib import Path
from typing import IO, Any

# Parsing opens no connection.
TARGETS = {
    "duckdb": "{type: duckdb}",
    "postgres": "{type: postgres, host: /nowhere, port: 1, user: u, password: p, dbname: d, schema: s}",
}
PROJECT = {
    "dbt_project.yml": "{name: warm_up, profile: warm_up}",
    "seeds/s.csv": "a\n1\n",
    "models/m.sql": "select a from {{ source('raw', 't') }}, {{ ref('s') }}",
    "models/raw.yml": "sources: [{name: raw, tables: [{name: t}]}]",
    "models/m.yml": "models: [{name: m, columns: [{name: a, data_tests: [unique]}]}]",
}
LATE_IMPORTS = ["dbt.task.build", "dbt.task.run_operation", "babel.dates", "multiprocessing.dummy", "_strptime"]


def warm_up(folder: Path, adapter: str) -> None:
    from dbt.cli.main import dbtRunner

    for module in [f"dbt.adapters.{adapter}", *LATE_IMPORTS]:
        with contextlib.suppress(ImportError):
            importlib.import_module(module)
    remember_templates(folder / "templates")
    write_json_at_once()
    if adapter in TARGETS:
        project = folder / "project"
        profile = f"warm_up: {{target: t, outputs: {{t: {TARGETS[adapter]}}}}}"
        for name, text in {**PROJECT, "profiles.yml": profile}.items():
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            (project / name).write_text(text)
        places = ["--project-dir", str(project), "--profiles-dir", str(project), "--profile", "warm_up"]
        # The static parser would start a pool of threads, for which a fork would wait for ever.
        options = ["--target", "t", "--no-static-parser", "--quiet", "--log-level-file", "none"]
        threads = set(os.listdir("/proc/self/task"))
        # dbt generates its validators and serializers on first use; the second parse reads what the first one saved.
        for artifacts in ("--write-json", "--no-write-json"):
            dbtRunner().invoke(["parse", *places, *options, artifacts])
        if set(os.listdir("/proc/self/task")) - threads:
            raise RuntimeError("dbt started a thread, which a fork would lose")


def remember_templates(folder: Path) -> None:
    """dbt has Jinja parse and compile its hundreds of macros anew in each process."""
    from jinja2 import Environment

    folder.mkdir()
    jinja: Any = Environment
    parse, compile_ = jinja.parse, jinja.compile
    trees: dict[str, object] = {}

    def key(environment: Environment, source: object, options: list[object]) -> str:
        kind = type(environment)
        if not kind.__module__.startswith("dbt") or not isinstance(source, str) or any(options):
            return ""
        dialect = (kind, environment.undefined, sorted(environment.extensions), sorted(environment.filters))
        return hashlib.sha256(ascii((dialect, source)).encode()).hexdigest()

    def parse_once(environment: Environment, source: object, *options: object, **named: object) -> object:
        name = key(environment, source, [*options, *named.values()])
        if not name or name not in trees:
            trees[name] = parse(environment, source, *options, **named)
        return trees[name]

    def compile_once(environment: Environment, source: object, *options: object, **named: object) -> object:
        name = key(environment, source, [*options, *named.values()])
        with contextlib.suppress(OSError):
            return marshal.loads((folder / name).read_bytes())
        code = compile_(environment, source, *options, **named)
        if name:
            with contextlib.suppress(OSError):
                draft = folder / os.urandom(8).hex()
                draft.write_bytes(marshal.dumps(code))
                draft.replace(folder / name)
        return code

    jinja.parse, jinja.compile = parse_once, compile_once


def write_json_at_once() -> None:
    """json.dump encodes in Python, and json.dumps the same text in C."""

    def dump(obj: object, fp: IO[str], **options: Any) -> None:  # noqa: ANN401
        fp.write(json.dumps(obj, **options))

    json.dump = dump  # type: ignore[assignment]
