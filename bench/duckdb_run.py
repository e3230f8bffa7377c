#!/usr/bin/env python3
"""What the benchmarks need of DuckDB. It is a process of its own, so that its memory counts for no other.

usage: duckdb_run.py load FOLDER | csv FOLDER NEW_FOLDER | generate ROWS COLUMNS NEW_FILE...
       | answer FOLDER SQL_FILE NPY_FILE EXAMPLES_FILE... | execute SQL
"""
import sys
import time
from collections.abc import Callable
from pathlib import Path

import duckdb  # type: ignore[import]
import numpy as np

# Whole numbers, fractions, a few words, and times of one year, each made from a hash.
KINDS = ("({} % 100000)::integer", "({} % 100000) / 100", "'kind ' || {} % 50",
         "timestamp '2020-01-01' + to_seconds(({} % 31536000)::integer)")


def tables_in(folder: str) -> list[Path]:
    return sorted(path for path in Path(folder).iterdir() if path.suffix in (".csv", ".parquet"))


def connect() -> duckdb.DuckDBPyConnection:
    connection = duckdb.connect(config={"threads": 1})
    connection.execute("set enable_progress_bar = false")
    return connection


def create_tables(connection: duckdb.DuckDBPyConnection, folder: str) -> None:
    for path in tables_in(folder):
        connection.execute(f'create table "{path.stem}" as from read_{path.suffix[1:]}(?)', [str(path)])


def load(folder: str) -> None:
    """Prints each table's name, columns and rows."""
    connection = connect()
    start = time.perf_counter()
    create_tables(connection, folder)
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


def answer(folder: str, query: str, matrix: str, *examples: str) -> None:
    """Times a query that gives a row for each example, after its `place`. Fails unless the matrix has the same."""
    connection = connect()
    create_tables(connection, folder)
    connection.execute("create table examples as select row_number() over () as place, * from read_csv(?)", [list(examples)])
    start = time.perf_counter()
    connection.execute("create table answers as " + Path(query).read_text())
    print(f"seconds eval={time.perf_counter() - start:f}", file=sys.stderr)
    columns = connection.execute("select columns(* exclude (place))::double from answers order by place").fetchnumpy()
    np.testing.assert_allclose(np.load(matrix), np.ma.column_stack(list(columns.values())).filled(np.nan), rtol=1e-9, atol=1e-6)


JOBS: dict[str, Callable[..., object]] = {"load": load, "csv": csv, "generate": generate,
                                          "answer": answer, "execute": duckdb.execute}

if __name__ == "__main__":
    JOBS[sys.argv[1]](*sys.argv[2:])
