"""Seeded random databases with a planted concept, and their forms as files and frames."""
import csv
import datetime
import random
import sqlite3
from contextlib import closing
from dataclasses import dataclass, field, replace

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from hotpack import Term

NAMES = ["customer", "basket", "parcel", "depot", "ticket"]
START = datetime.datetime(2021, 1, 1)
MOMENTS = [START + datetime.timedelta(days) for days in (30, 45, 60, 75, 90)]
ENTITIES = 70
DEEPEST = 3


@dataclass
class Table:
    name: str
    # A cell that is missing is None. The key is NAME_id, a link has the name of its key, and the time is NAME_day.
    rows: list[dict]
    columns: list[str] = field(default_factory=list)

    @property
    def key(self):
        return f"{self.name}_id"

    @property
    def time(self):
        return f"{self.name}_day"

    @property
    def is_dated(self):
        return self.time in self.columns

    def add_column(self, name, make):
        self.columns.append(name)
        for number, row in enumerate(self.rows, 1):
            row[name] = make(number)

    def by_column(self):
        return {name: [row[name] for row in self.rows] for name in self.columns}

    def shuffled(self, draw):
        return Table(self.name, draw.sample(self.rows, len(self.rows)), draw.sample(self.columns, len(self.columns)))


@dataclass
class Database:
    tables: list[Table]
    # Their columns are customer_id, perhaps `at`, and `outcome`.
    examples: Table

    def is_later(self, table, row, moment):
        """A row without a time of its own is as late as the rows that it links to."""
        if table.is_dated:
            return row[table.time] is not None and row[table.time] > moment
        return any(self.is_later(other, linked, moment) for other in self.tables if other is not table and other.key in row
                   for linked in other.rows if linked[other.key] == row[other.key])

    def until(self, moment):
        return replace(self, tables=[replace(table, rows=[row for row in table.rows if not self.is_later(table, row, moment)])
                                     for table in self.tables])

    def shuffled(self, seed):
        draw = random.Random(seed)
        return Database([table.shuffled(draw) for table in self.tables[::-1]], self.examples.shuffled(draw))


def _with_gaps(draw, make):
    return lambda _: None if draw.random() < 0.06 else make()


def _random_table(draw, name, count, is_dated):
    table = Table(name, [{} for _ in range(count)])
    table.add_column(table.key, (lambda number: f"{name[0]}-{number}") if draw.random() < 0.35 else int)
    if is_dated:
        # Whole days, so that some rows fall on a moment exactly.
        table.add_column(table.time, _with_gaps(draw, lambda: START + datetime.timedelta(draw.randrange(120))))
    table.add_column(f"{name}_colour", _with_gaps(draw, lambda: draw.choice(["red", "blue", "light green"])))
    if draw.random() < 0.7:
        table.add_column(f"{name}_kg", _with_gaps(draw, lambda: draw.randrange(400) / 10 + 0.25))
    if draw.random() < 0.5:
        table.add_column(f"{name}_size", _with_gaps(draw, lambda: draw.randrange(1, 30)))
    return table


def _link(draw, table, target):
    table.add_column(target.key, _with_gaps(draw, lambda: draw.choice(target.rows)[target.key]))


def _has_red_row(database, path, example):
    """The concept: the joins along the path lead to a red row, by rows that are not later than the example."""
    rows = [example]
    for before, table in zip([database.examples, *path], path):
        on = table.key if table.key in before.columns else before.key
        wanted = {row[on] for row in rows} - {None}
        rows = [row for row in table.rows
                if row[on] in wanted and not ("at" in example and database.is_later(table, row, example["at"]))]
    return any(row[f"{path[-1].name}_colour"] == "red" for row in rows)


def random_database(seed, has_moment):
    """The seed also sets the number of tables. The second is dated, and has several rows for a customer."""
    draw = random.Random(seed)
    customers = _random_table(draw, NAMES[0], ENTITIES, False)
    paths = [[customers]]
    for name in NAMES[1:2 + seed % 4]:
        path = draw.choice([path for path in paths if len(path) <= DEEPEST][-2:])
        is_first = len(paths) == 1
        is_to_many = is_first or draw.random() < 0.6
        table = _random_table(draw, name, 260 if is_to_many else 20, is_first or draw.random() < 0.35)
        _link(draw, *((table, path[-1]) if is_to_many else (path[-1], table)))
        paths.append([*path, table])
    keys = [row[customers.key] for row in customers.rows]
    rows = ([{customers.key: key, "at": moment} for key in keys for moment in draw.sample(MOMENTS, 2)] if has_moment
            else [{customers.key: key} for key in keys])
    database = Database([path[-1] for path in paths], Table("task", rows, list(rows[0])))
    concept = draw.choice([path for path in paths if len(path) <= 3 and paths[1][-1] in path])
    database.examples.add_column("outcome", lambda number: int(_has_red_row(database, concept, rows[number - 1])))
    return database


def as_pandas(table):
    return pd.DataFrame(table.by_column())


def as_polars(table):
    return pl.DataFrame(table.by_column())


def write_csv(table, folder):
    with open(path := folder / f"{table.name}.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, table.columns)
        writer.writeheader()
        writer.writerows(table.rows)
    return path


def write_parquet(table, folder):
    pq.write_table(pa.table(table.by_column()), path := folder / f"{table.name}.parquet")
    return path


def write_sqlite(table, folder):
    """The tables of a folder share one file."""
    with closing(sqlite3.connect(path := folder / "all.db")) as connection, connection:
        connection.execute("pragma synchronous = off")
        connection.execute(f"create table {table.name}({', '.join(table.columns)})")
        connection.executemany(f"insert into {table.name} values ({', '.join('?' * len(table.columns))})",
                               [[str(cell) if isinstance(cell, datetime.datetime) else cell for cell in row]
                                for row in zip(*table.by_column().values())])
    return path


def as_term(name, cells):
    def plain(cell):
        if isinstance(cell, datetime.datetime):
            return int(cell.replace(tzinfo=datetime.timezone.utc).timestamp())
        return "" if cell is None else cell
    return Term(name, *map(plain, cells))


def as_prolog(table):
    return "".join(f"{as_term(table.name, row)}.\n" for row in zip(*table.by_column().values()))
