"""Compares two Parquet files with another tool, and prints the counts as `pipewright diff --json` does.

Each tool is given the key, and runs the quickest way that it documents. Only the one in use is imported.
"""

import json
import sys
from collections import Counter

KEY = "order_id"


def with_datacompy(left: str, right: str) -> tuple[int, int]:
    import polars
    from datacompy import PolarsCompare

    compared = PolarsCompare(polars.read_parquet(left), polars.read_parquet(right), join_columns=KEY)
    changed = len(compared.intersect_rows) - compared.count_matching_rows()
    return len(compared.df1_unq_rows) + changed, len(compared.df2_unq_rows) + changed


def with_reladiff(left: str, right: str) -> tuple[int, int]:
    from reladiff import connect, diff_tables, table_segment

    database = connect("duckdb://main:@:memory:")
    tables = []
    for name, file in (("one", left), ("other", right)):
        database.query(f"create view {name} as from read_parquet('{file}')")
        columns = ("customer_id", "amount", "email", "ordered_at")
        tables.append(table_segment.TableSegment(database, (name,), (KEY,), extra_columns=columns))
    signs = Counter(sign for sign, _ in diff_tables(*tables, algorithm="joindiff", validate_unique_key=False))
    return signs["-"], signs["+"]


if __name__ == "__main__":
    tool, *files = sys.argv[1:]
    only_left, only_right = {"datacompy": with_datacompy, "reladiff": with_reladiff}[tool](*files)
    print(json.dumps({"only_left": only_left, "only_right": only_right}))
