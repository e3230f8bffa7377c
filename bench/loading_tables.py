"""What it costs to load tables: against DuckDB, against a Prolog file, and as they grow."""
import shutil
import subprocess
from functools import partial
from pathlib import Path

from commands import SHARED, Job, alternate, duckdb, on_shared_data, run, scratch
from markdown import figure, ratio, table

FORMATS = {"Parquet": "parquet", "CSV": "csv"}
ROWS, COLUMNS = 100_000, 8
SHAPES = {"base": (ROWS, COLUMNS), "rows": (10 * ROWS, COLUMNS), "columns": (ROWS, 10 * COLUMNS)}


def _new_folder(name: str) -> Path:
    scratch(name).mkdir()
    return scratch(name)


def _sizes_in(folder: Path) -> dict[str, int]:
    """By a goal for each table, its rows as DuckDB counts them."""
    duckdb("load", folder)
    lines = map(str.split, scratch("output").read_text().splitlines())
    return {f"{name}({', '.join('_' * int(columns))})": int(rows) for name, columns, rows in lines}


def _loading(build: Path, source: Path, sizes: dict[str, int]) -> Job:
    """The facts are counted once beforehand. A timed run asks each table for one, so that all must have been made."""
    command: list[str | Path] = [build / "hotpack", "run", source, "-g"]
    counts = ", ".join(f"aggregate_all(count, {goal}, {rows})" for goal, rows in sizes.items())
    run([*command, f"{counts}, print(all), nl"], "all\n")
    return partial(run, [*command, ", ".join(sizes)])


def _against_duckdb(build: Path) -> str:
    folders = {"Parquet": SHARED / "datasets/grocery/tables", "CSV": _new_folder("grocery")}
    duckdb("csv", *folders.values())
    shutil.copy(folders["Parquet"] / "schema.toml", folders["CSV"])
    sizes = _sizes_in(folders["Parquet"])
    sources = {**folders, "Prolog": scratch("grocery.pl")}
    # Not by run(), which reads the output: a child's peak memory starts from that of this process.
    with sources["Prolog"].open("w") as facts:
        goal = f"forall((member(Fact, [{', '.join(sizes)}]), call(Fact)), format('~q.~n', [Fact]))"
        subprocess.run([build / "hotpack", "run", folders["Parquet"], "-g", goal], stdout=facts, check=True)
    runs = alternate({**{name: _loading(build, source, sizes) for name, source in sources.items()},
                      **{f"DuckDB {name}": partial(duckdb, "load", folder) for name, folder in folders.items()}})
    rows = []
    for name in sources:
        ours, theirs = runs[name], runs.get(f"DuckDB {name}")
        rows.append([name, figure(ours["process"]), figure(ours["megabytes"]),
                     *((figure(theirs["load"]), ratio(ours["process"], theirs["load"])) if theirs else "--")])
    return table([f"grocery, {sum(sizes.values()):,} rows, from", "hotpack, s", "peak memory, MB", "DuckDB, s",
                  "hotpack over DuckDB"], rows)


def _growth(build: Path) -> str:
    jobs: dict[str, Job] = {}
    for shape, size in SHAPES.items():
        files = {name: _new_folder(f"{shape}-{ending}") / f"made.{ending}" for name, ending in FORMATS.items()}
        duckdb("generate", *size, *files.values())
        sizes = _sizes_in(files["Parquet"].parent)
        # Under a schema the times are numbers, as Parquet's are. Without one, each is an atom of its own.
        (files["CSV"].parent / "schema.toml").write_text('[made]\ntime = "value_3"\n')
        sources = {"Parquet": files["Parquet"], "CSV with a schema": files["CSV"].parent, "CSV, dates as atoms": files["CSV"]}
        jobs |= {f"{name} {shape}": _loading(build, source, sizes) for name, source in sources.items()}
    runs = alternate(jobs)
    rows = []
    for name in sources:
        base = runs[f"{name} base"]
        rows.append([name, figure(base["process"]), figure(base["megabytes"]),
                     *(ratio(runs[f"{name} {shape}"][what], base[what])
                       for shape in ("rows", "columns") for what in ("process", "megabytes"))])
    return table([f"{ROWS:,} rows of {COLUMNS} columns, from", "seconds", "peak memory, MB", "ten times the rows: time", "memory",
                  "ten times the columns: time", "memory"], rows)


def tables(build: Path, _docs: Path) -> str:
    return (f"{_against_duckdb(build)}\n{_growth(build)}\n"
            "hotpack's figures are of its whole process, and DuckDB's of `CREATE TABLE` alone, on one thread.\n")


SECTIONS = {"tables": on_shared_data(tables)}
