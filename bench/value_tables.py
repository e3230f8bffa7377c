"""Aggregates against DuckDB, and how they grow with the data."""
from dataclasses import dataclass
from pathlib import Path

import payments
from commands import SHARED, Job, alternate, cold, duckdb, on_shared_data, scratch, warm, with_packages, with_statistics
from markdown import figure, ms, ratio, table

WINDOWS = [1, 7, 30, 90]


@dataclass
class Aggregates:
    # It has queries.pl and queries.sql.
    folder: Path
    tables: Path
    examples: list[Path]
    target: str

    def in_hotpack(self, build: Path, *options: str, threads: int = 1) -> Job:
        examples = [word for path in self.examples for word in ("--examples", str(path))]
        return with_statistics([build / "hotpack", "values", self.tables, *examples, "--target", self.target,
                                "--threads", str(threads), "--queries", self.folder / "queries.pl",
                                "--matrix", self.folder / "values.npy", *options])

    def in_duckdb(self) -> Job:
        """It also checks the values that hotpack has last written."""
        return lambda: duckdb("answer", self.tables, self.folder / "queries.sql", self.folder / "values.npy", *self.examples)


def grocery(name: str = "grocery-values") -> Aggregates:
    folder, data = scratch(name), SHARED / "datasets/grocery"
    folder.mkdir()
    with_packages(SHARED / "workloads/values.py", "--write", folder)
    examples = [data / f"spend/{split}.csv" for split in ("train", "validation", "test")]
    return Aggregates(folder, data / "tables", examples, "spend")


def generated(rows: int, moments: int, windows: list[int]) -> Aggregates:
    folder = scratch(f"payments-{rows}-{moments}-{len(windows)}")
    (folder / "tables").mkdir(parents=True)
    duckdb("execute", payments.making_sql(str(folder), rows, moments))
    (folder / "tables/schema.toml").write_text(payments.SCHEMA)
    (folder / "queries.pl").write_text(payments.in_prolog(windows))
    (folder / "queries.sql").write_text(payments.in_sql(windows))
    return Aggregates(folder, folder / "tables", [folder / "examples.csv"], "risk")


def against_duckdb(build: Path, _docs: Path) -> str:
    rows = []
    for name, work in {"grocery": grocery(), "payments": generated(2_000_000, 12, WINDOWS)}.items():
        runs = alternate({"cold": cold(work.in_hotpack(build)), "lazy": work.in_hotpack(build, "--mode", "lazy"),
                          "two": warm(work.in_hotpack(build, threads=2)), "warm": warm(work.in_hotpack(build)),
                          "DuckDB": work.in_duckdb()})
        seconds = {way: figures["eval"] for way, figures in runs.items()}
        pairs = [("DuckDB", "warm"), ("DuckDB", "cold"), ("lazy", "warm"), ("warm", "two")]
        rows.append([name, ms(seconds["DuckDB"]), ms(seconds["warm"]),
                     *(ratio(seconds[one], seconds[other]) for one, other in pairs), figure(runs["warm"]["megabytes"])])
    return table(["database", "DuckDB, ms", "hotpack, ms", "speed-up", "cold", "over `lazy`",
                  "two threads over one", "peak memory, MB"], rows)


def growth(build: Path, _docs: Path) -> str:
    sizes = {"base": (400_000, 6, WINDOWS), "rows": (4_000_000, 6, WINDOWS), "examples": (400_000, 60, WINDOWS),
             "queries": (400_000, 6, list(range(2, 82, 2)))}
    runs = alternate({name: warm(generated(*size).in_hotpack(build)) for name, size in sizes.items()})
    return table(["ten times the", "evaluation time", "peak memory"],
                 [[name, *(ratio(runs[name][what], runs["base"][what]) for what in ("eval", "megabytes"))]
                  for name in list(sizes)[1:]])


SECTIONS = {"values": on_shared_data(against_duckdb), "values-growth": growth}
