"""Predicting from the shared databases, beside a feature library with LightGBM."""
import json
import sys
from pathlib import Path

from commands import ROOT, SHARED, Figures, on_shared_data, run, scratch
from markdown import figure, ratio, table
from value_tables import grocery

TASKS = ("f1/dnf", "f1/top3", "f1/position", "grocery/returns", "grocery/yogurt", "grocery/spend", "grocery/demand")
QUANTITIES = ("position", "spend", "demand")
SPLITS = ("train", "validation", "test")


def rival(*arguments: str | Path) -> tuple[float, Figures]:
    figures = run(["env", f"PYTHONPATH={ROOT / 'build/rivals'}", sys.executable, "-B", ROOT / "bench/database_rivals.py",
                   *arguments])
    return float(scratch("output").read_text().split()[-1]), figures


def row_for(hotpack: Path, task: Path) -> tuple[list[str], Figures]:
    tables, model, matrix = task.parent / "tables", scratch("model.pl"), scratch("features.npy")
    loss = ["--set", "loss(absolute)"] * (task.name in QUANTITIES)
    learning = run([hotpack, "learn", tables, "--examples", task / "train.csv", "--validation", task / "validation.csv",
                    "--test", task / "test.csv", "--target", task.name, "--method", "boost", "--output", model,
                    "--format", "json", *loss])
    scores = json.loads(scratch("output").read_text())["test"]
    examples = [word for split in SPLITS for word in ("--examples", str(task / f"{split}.csv"))]
    run([hotpack, "values", tables, *examples, "--target", task.name, "--model", model, "--matrix", matrix])
    run([hotpack, "sql", "--model", model])
    scratch("output").rename(scratch("features.sql"))
    if wrong := rival("sql", task, scratch("features.sql"), matrix)[0]:
        raise SystemExit(f"{task.name}: DuckDB gives {wrong:.0f} other values")
    synthesised, synthesis = rival("synthesis", task)
    all_scores = scores["mae" if loss else "auc"], rival("booster", task, matrix)[0], synthesised
    return [task.name + "*" * bool(loss), *map(figure, all_scores), figure(learning["process"]), figure(synthesis["process"]),
            figure(learning["megabytes"]), figure(synthesis["megabytes"]), figure(model.stat().st_size / 1e6)], learning


def databases(build: Path, _docs: Path) -> str:
    results = {name: row_for(build / "hotpack", SHARED / "datasets" / name) for name in TASKS}
    given = grocery("grocery-given")
    given.in_hotpack(build)()
    slowest = max(results[f"grocery/{name}"][1]["process"] for name in ("returns", "yogurt", "spend"))
    heading = ["task", "hotpack", "LightGBM on its features", "fastdfs and LightGBM", "hotpack, s", "fastdfs, s", "hotpack, MB",
               "fastdfs, MB", "model, MB"]
    return (table(heading, [row for row, _ in results.values()]) + "\nThe slowest task about households takes "
            f"{ratio(slowest, given.in_duckdb()()['eval'])} the time of DuckDB for the 200 given features below.\n")


SECTIONS = {"databases": on_shared_data(databases)}
