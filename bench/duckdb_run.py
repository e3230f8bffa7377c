#!/usr/bin/env python3
"""What the benchmark of tables needs of DuckDB. It is a process of its own, so that its memory counts for no other.

usage: duckdb_run.py load FOLDER | csv FOLDER NEW_FOLDER | generate ROWS COLUMNS NEW_FILE...
"""
import sys
import time
from collections.abc import Callable
from pathlib import Path

import duckdb  # type: ignore[import]

# Whole numbers, fractions, a few words, and times of one year, each made from a hash.
KINDS = ("({} % 100000)::integer", "({} % 100000) / 100", "'kind ' || {} % 50",
         "timestamp '2020-01-01' + to_seconds(({} % 31536000)::integer)")


def tables_in(folder: str) -> list[Path]:
    return sorted(path for path in Path(folder).iterdir() if path.suffix in (".csv", ".parquet"))


def load(folder: str) -> None:
    """Prints each table's name, columns and rows."""
    connection = duckdb.connect(config={"threads": 1})
    connection.execute("set enable_progress_bar = false")
    start = time.perf_counter()
    for path in tables_in(folder):
        connection.execute(f'create table "{path.stem}" as from read_{path.suffix[1:]}(?)', [str(path)])
    print(f"seconds load={time.perf_counter() - start:f}", file=sys.stderr)
    for path in tables_in(folder):
        rows, columns = connection.table(path.stem).shape
        print(path.stem, columns, rows)


def csv(folder: str, new_folder: str) -> None:
    for path in tables_in(folder):
        duckdb.read_parquet(str(path)).write_csv(f"{new_folder}/{path.stem}.csv")


def generate(rows: str, columns: str, *files: str) -> None:
    cells = [KINDS[place % len(KINDS)].format(f"hash(range, {place})") + f" as value_{place}" for place in range(int(columns))]
    table = duckdb.sql(f"select {', '.join(cells)} from range({int(rows)})")
    for file in files:
        (table.write_csv if file.endswith(".csv") else table.write_parquet)(file)


JOBS: dict[str, Callable[..., None]] = {"load": load, "csv": csv, "generate": generate}

if __name__ == "__main__":
    JOBS[sys.argv[1]](*sys.argv[2:])
