"""A model's features are the same in DuckDB, by its SQL, as in hotpack. It needs build/packages."""
import os
import re
import subprocess

import duckdb
import numpy as np
import pandas as pd
import pytest
from random_database import random_database, write_csv
from sklearn.base import clone
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.pipeline import make_pipeline

import hotpack
from hotpack.sklearn import Data, RelationalClassifier, RelationalFeatures

pytestmark = pytest.mark.filterwarnings("ignore::hotpack.HotpackWarning")
SEEDS = range(8 * int(os.environ.get("HOTPACK_EFFORT", 1)))


def in_duckdb(model, tables):
    """`tables` are frames or the paths of files."""
    connection = duckdb.connect()
    for name, source in tables.items():
        relation = connection.from_df(source) if isinstance(source, pd.DataFrame) else connection.read_csv(str(source))
        relation.to_table('"' + name.replace('"', '""') + '"')
    return connection.execute(model.to_sql()).df()


def assert_same(frame, names, ours):
    assert names and list(frame.columns[-len(names):]) == names
    np.testing.assert_allclose(frame[names].astype(float).to_numpy(), ours, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("method", ["boost", "tree", "rules"])
@pytest.mark.parametrize("seed", SEEDS)
def test_random_databases_give_the_same_values(seed, method, tmp_path):
    database = random_database(seed, has_moment=seed // 4 % 2 == 0)
    (folder := tmp_path / "tables").mkdir()
    files = {table.name: write_csv(table, folder) for table in database.tables}
    files["examples"] = write_csv(database.examples, tmp_path)
    engine = hotpack.Engine(folder, files["examples"], target="outcome")
    # Random labels keep many features of all kinds in the model.
    targets = np.random.default_rng(seed).integers(2, size=engine.example_count).tolist() if method == "boost" else None
    model = hotpack.Learner(engine, "tilde_mode(classify).", method=method).fit(targets=targets).model_
    assert_same(in_duckdb(model, files), model.feature_names, model.transform(engine))


def orders_and_labels(kind, names):
    """Whoever has more than three orders of the kind is positive."""
    draw = np.random.default_rng(1)
    orders = pd.DataFrame(dict(zip(names, [draw.integers(200, size=2000), draw.choice([kind, "other", "third"], 2000),
                                           draw.integers(-50, 50, size=2000) / 4])))
    counts = orders[orders[names[1]] == kind].groupby(names[0]).size().reindex(range(200), fill_value=0)
    return orders, pd.DataFrame({names[0]: range(200)}, index=range(1000, 1200)), (counts > 3).to_numpy()


@pytest.mark.parametrize("text", ["it's", 'a "b"; drop table examples; --', "back\\", "two\nlines", "größe */ 😀", "select"])
def test_names_and_values_stay_text(text):
    orders, X, y = orders_and_labels(text, ["customer_id", text, text + " amount"])
    features = RelationalFeatures(Data(tables={text: orders})).fit(X, y)
    frame = features.transform(X)
    assert re.match(r"number of .*, where .* is ", frame.columns[0]) and list(frame.index) == list(X.index)
    assert_same(in_duckdb(features.model_, {text: orders, "examples": X}), list(frame.columns), frame.to_numpy())


def test_the_rules_of_the_user_are_written_out():
    orders, X, y = orders_and_labels("tea", ["customer_id", "item_id", "amount"])
    items = pd.DataFrame({"item_id": ["tea", "other", "third"], "shelf": [1, 2, 3]})
    rules = """hot(I) :- items(I, S), member(S, [1, 7]).  hot(I) :- items(I, S), S < -1.
               owed(C, V) :- aggregate_all(sum(X), (orders(C, I, X), \\+ hot(I)), Sum), V is abs(Sum) / 2."""
    tables = {"orders": orders, "items": items}
    features = RelationalFeatures(Data(tables=tables, text=rules), max_queries=400).fit(X, y ^ (np.arange(200) % 5 == 0))
    frame = features.transform(X)
    assert "owed" in frame.columns
    assert_same(in_duckdb(features.model_, {**tables, "examples": X}), list(frame.columns), frame.to_numpy())


def test_what_sql_lacks_is_named():
    orders, X, y = orders_and_labels("tea", ["customer_id", "item", "amount"])
    rules = "teas(C, N) :- findall(x, orders(C, tea, _), All), length(All, N)."
    model = RelationalClassifier(Data(tables={"orders": orders}, text=rules), method="boost").fit(X, y).model_
    with pytest.raises(hotpack.Error, match=r"SQL has no counterpart of findall\(.*in the feature teas"):
        model.to_sql()


def test_the_features_serve_another_learner():
    orders, X, y = orders_and_labels("tea", ["customer_id", "item", "amount"])
    features = RelationalFeatures(Data(tables={"orders": orders}), max_features=3)
    pipeline = make_pipeline(features, HistGradientBoostingClassifier())
    fitted = clone(pipeline).fit(X[:150], y[:150])
    assert len(fitted[0].get_feature_names_out()) <= 3 and fitted.score(X[150:], y[150:]) == 1
    # Rows keep their order, also where they repeat.
    assert fitted.predict(X.iloc[[7, 3, 7]]).tolist() == y[[7, 3, 7]].tolist()


def test_the_commands_agree(build, tmp_path):
    def hotpack_says(arguments):
        return subprocess.check_output([build / "hotpack", *arguments.split()], cwd=tmp_path, encoding="utf-8")

    hotpack_says("generate shop --customers 150")
    hotpack_says("learn shop/tables --examples shop/train.csv --method boost --output m.pl")
    hotpack_says("values shop/tables --examples shop/new.csv --model m.pl --matrix m.npy")
    model = hotpack.Model.load(tmp_path / "m.pl")
    assert hotpack_says("sql --model m.pl") == model.to_sql()
    files = {path.stem: path for path in (tmp_path / "shop/tables").iterdir()} | {"examples": tmp_path / "shop/new.csv"}
    assert_same(in_duckdb(model, files), model.feature_names, np.load(tmp_path / "m.npy"))
