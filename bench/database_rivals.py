#!/usr/bin/env python3
"""What the benchmark of databases needs of other libraries. Each command prints one figure.

usage: database_rivals.py synthesis TASK             fastdfs's features, and the score of LightGBM on them
       database_rivals.py booster TASK NPY_FILE      the score of LightGBM on a matrix for all the splits in turn
       database_rivals.py sql TASK SQL_FILE NPY_FILE how many cells of the matrix's test examples DuckDB gets otherwise
"""
import sys
import tomllib
from pathlib import Path
from typing import Any

import duckdb  # type: ignore[import]
import lightgbm  # type: ignore[import]
import numpy as np
import pandas
from duckdb_run import create_tables, tables_in
from sklearn.metrics import mean_absolute_error, roc_auc_score

SPLITS = ("train", "validation", "test")


def examples_of(task: Path) -> Any:
    return pandas.concat([pandas.read_csv(task / f"{split}.csv", parse_dates=["at"]).assign(split=split) for split in SPLITS],
                         ignore_index=True)


def score(task: Path, features: Any) -> float:
    """As hotpack does, it stops by the validation examples, and then learns from them too."""
    examples = examples_of(task)
    labels, has_classes = examples[task.name], set(examples[task.name]) == {0, 1}
    train, validation, test = (examples["split"] == split for split in SPLITS)
    settings = {"objective": "binary" if has_classes else "l1", "learning_rate": 0.03, "feature_fraction": 0.3,
                "bagging_fraction": 0.7, "bagging_freq": 1, "min_data_in_leaf": 50, "verbose": -1}
    stopped = lightgbm.train(settings, lightgbm.Dataset(features[train], labels[train]), 2000,
                             [lightgbm.Dataset(features[validation], labels[validation])],
                             callbacks=[lightgbm.early_stopping(70, verbose=False)])
    model = lightgbm.train(settings, lightgbm.Dataset(features[~test], labels[~test]), stopped.best_iteration)
    return float((roc_auc_score if has_classes else mean_absolute_error)(labels[test], model.predict(features[test])))


def synthesis(task: Path) -> float:
    import fastdfs  # type: ignore[import]
    folder = task.parent / "tables"
    schema = tomllib.loads((folder / "schema.toml").read_text())
    tables = {path.stem: (pandas.read_csv if path.suffix == ".csv" else pandas.read_parquet)(path)
              for path in tables_in(str(folder))}
    for name, about in schema.items():
        tables[name] = tables[name].drop(columns=about.get("ignore", []))
        if "time" in about:
            times = pandas.to_datetime(tables[name][about["time"]], utc=True, format="ISO8601")
            tables[name][about["time"]] = times.dt.tz_localize(None)
    keys = {name: about["key"] for name, about in schema.items() if "key" in about}
    database = fastdfs.create_rdb(
        tables, primary_keys=keys, time_columns={name: about["time"] for name, about in schema.items() if "time" in about},
        foreign_keys=[(name, column, target, keys[target]) for name, about in schema.items()
                      for column, target in about.get("links", {}).items()],
        type_hints={name: dict.fromkeys(about.get("categories", []), "category") for name, about in schema.items()})
    asked = examples_of(task).drop(columns=[task.name, "split"])
    entity = asked.columns[0]
    home = next(name for name, key in keys.items() if key == entity)
    made = fastdfs.compute_dfs_features(database, asked.astype({entity: str}), {entity: f"{home}.{entity}"}, "at",
                                        config_overrides={"include_cutoff_time": True})
    features = made.drop(columns=[entity, "at"])
    texts = features.select_dtypes(exclude="number").columns
    return score(task, features.astype(dict.fromkeys(texts, "category")).set_axis(range(features.shape[1]), axis=1))


def booster(task: Path, matrix: str) -> float:
    return score(task, np.load(matrix))


def sql(task: Path, query: str, matrix: str) -> int:
    connection = duckdb.connect()
    connection.execute("set enable_progress_bar = false")
    create_tables(connection, str(task.parent / "tables"))
    connection.execute("create table examples as from read_csv(?)", [str(task / "test.csv")])
    frame = connection.execute(Path(query).read_text()).df()
    ours = np.load(matrix)[-len(frame):]
    theirs = frame.iloc[:, -ours.shape[1]:].astype(float).to_numpy()
    return int((~np.isclose(ours, theirs, rtol=1e-9, atol=1e-9, equal_nan=True)).sum())


if __name__ == "__main__":
    print(globals()[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:]))
