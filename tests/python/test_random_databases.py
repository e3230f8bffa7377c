"""What must hold of every database, on seeded random ones. It needs build/packages."""
import os
import random
import re
import subprocess
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from random_database import (MOMENTS, Database, Table, as_pandas, as_polars, as_prolog, as_term, random_database, write_csv,
                             write_parquet, write_sqlite)

import hotpack
from hotpack.data import Data

pytestmark = pytest.mark.filterwarnings("ignore::hotpack.HotpackWarning")

SEEDS = range(8 * int(os.environ.get("HOTPACK_EFFORT", 1)))
# Each bounds the search by counts, and none by time, so that a model is the same in every run.
METHODS = {"tree": {}, "forest": {"trees": 8, "max_queries": 300}, "rules": {},
           "boost": {"trees": 8, "max_queries": 300, "learning_rate": 0.5}}
WRITERS = {"csv": write_csv, "parquet": write_parquet, "sqlite": write_sqlite}
FRAMES = {"pandas": as_pandas, "polars": as_polars}

each_method = pytest.mark.parametrize("method", METHODS)
each_seed = pytest.mark.parametrize("seed", SEEDS)


def database_of(seed):
    """Each number of tables comes with a moment and without."""
    return random_database(seed, has_moment=seed // 4 % 2 == 0)


def load(database, source="csv", **options):
    """Gives an engine, and the labels unless it has them."""
    if source in FRAMES:
        data = Data(tables={table.name: FRAMES[source](table) for table in database.tables}, threads=1, **options)
        X = replace(database.examples, columns=[name for name in database.examples.columns if name != "outcome"])
        with data.examples(FRAMES[source](X), label="outcome"):
            return data.engine, database.examples.by_column()["outcome"]
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch) / "tables").mkdir()
        for table in database.tables:
            WRITERS[source](table, folder)
        examples = WRITERS[source](database.examples, folder.parent)
        return hotpack.Engine(folder, examples, target="outcome", threads=1, **options), None


def learn(method, engine, labels=None, **arguments):
    return hotpack.Learner(engine, method=method, **METHODS[method]).fit(targets=labels, **arguments)


@cache
def model_of(method, database_seed):
    return learn(method, *load(database_of(database_seed))).model_


def chances(model, database, engine=None):
    """Of the positive class, by example."""
    given = model.predict_proba(engine or load(database)[0])[:, 1]
    return {(row["customer_id"], row.get("at")): chance for row, chance in zip(database.examples.rows, given, strict=True)}


@each_method
@each_seed
def test_later_rows_change_no_prediction(seed, method):
    database = random_database(seed, has_moment=True)
    model = learn(method, *load(database)).model_
    assert re.search(rf"^(hotpack_test|hotpack_feature|outcome)\(.*{database.tables[1].name}\(", model.to_program(), re.MULTILINE)
    assert database.tables[1].is_dated
    whole, changed = chances(model, database), 0
    for moment in MOMENTS[::2]:
        for (key, at), chance in chances(model, database.until(moment)).items():
            assert at > moment or chance == whole[key, at]
            changed += chance != whole[key, at]
    # The rows that were removed do matter, to the examples that come after them.
    assert changed > 0


def cross_validated(database, method, folder):
    """The file of examples lies among the tables."""
    folder.mkdir()
    examples, *_ = [write_csv(table, folder) for table in (database.examples, *database.tables)]
    scores = learn(method, hotpack.Engine(folder, examples, target="outcome", threads=1), folds=3).scores_
    return scores["cross_validation"]["correct"] / scores["cross_validation"]["examples"]


def with_shuffled_labels(database, seed, name_of_copy):
    """The classes are equally large. Every example comes three times, and one more table holds its label."""
    draw, examples = random.Random(seed), database.examples
    labels = draw.sample([0, 1] * (len(examples.rows) // 2), len(examples.rows))
    rows = [{**row, "outcome": label} for row, label in zip(examples.rows, labels)]
    copy = Table("review", [{name: row[name] for name in examples.columns[:-1]} for row in rows], examples.columns[:-1])
    copy.add_column(name_of_copy, lambda number: ["stays", "gone"][labels[number - 1]])
    return Database([*database.tables, copy], replace(examples, rows=draw.sample(3 * rows, 3 * len(rows))))


@each_method
def test_shuffled_labels_give_chance(method, tmp_path):
    accuracies = [cross_validated(with_shuffled_labels(database_of(seed), seed, "outcome"), method, tmp_path / str(seed))
                  for seed in SEEDS]
    # A database has at least 70 independent examples, so these are about 3.5 standard deviations.
    assert max(accuracies) < 0.72 and np.mean(accuracies) < 0.5 + 0.2 / len(SEEDS) ** 0.5


@each_method
def test_what_is_planted_is_found(method, tmp_path):
    assert np.mean([cross_validated(database_of(seed), method, tmp_path / str(seed)) for seed in SEEDS]) > 0.8
    # Under another name and in other words, the copy of the labels is a feature like any other.
    for seed in (0, 4):
        assert cross_validated(with_shuffled_labels(database_of(seed), seed, "mood"), method, tmp_path / f"mood{seed}") > 0.72


@each_method
@each_seed
def test_order_changes_no_prediction(seed, method):
    database = database_of(seed)
    expected, shuffled = chances(model_of(method, seed), database), database.shuffled(seed)
    assert len(set(expected.values())) > 1
    assert chances(model_of(method, seed), shuffled) == expected
    assert chances(learn(method, *load(shuffled)).model_, database) == pytest.approx(expected, abs=1e-9)


@each_method
@each_seed
def test_the_source_changes_no_prediction(seed, method):
    database = database_of(seed)
    expected = chances(model_of(method, seed), database)
    for source in ("parquet", "sqlite", *FRAMES):
        engine, labels = load(database, source)
        assert chances(learn(method, engine, labels).model_, database, engine) == expected, source
        assert chances(model_of(method, seed), database, engine) == expected, source


@pytest.mark.parametrize("options", [*({"mode": mode} for mode in ("meta", "wam", "cf", "lazy", "native")),
                                     {"mode": "lazy", "gc_stress": 7}, {"mode": "native", "gc_stress": 7}], ids=str)
def test_every_mode_learns_and_predicts_alike(options):
    for seed, method in zip(SEEDS, list(METHODS) * len(SEEDS)):
        database = database_of(seed)
        engine, _ = load(database, **options)
        assert learn(method, engine).model_.to_program() == model_of(method, seed).to_program(), seed
        assert chances(model_of(method, seed), database, engine) == chances(model_of(method, seed), database), seed


@each_method
@each_seed
def test_swi_prolog_predicts_alike(seed, method, tmp_path):
    database, model = database_of(seed), model_of(method, seed)
    examples = [as_term("outcome", list(row.values())[:-1]) for row in database.examples.rows]
    (tmp_path / "data.pl").write_text("".join(map(as_prolog, database.tables)) + "".join(f"ask({one}).\n" for one in examples))
    model.save(tmp_path / "model.pl")
    goal = "forall(ask(Example), (hotpack_predict(Example, Class), print(Class), nl))"
    result = subprocess.run(["swipl", "-g", goal, "-t", "halt", "data.pl", "model.pl"], cwd=tmp_path, capture_output=True,
                            text=True)
    assert (result.stdout.split(), result.stderr) == (list(map(str, model.predict(load(database)[0]))), "")
