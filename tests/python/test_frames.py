"""Frames as tables. The tests of polars, pyarrow and DuckDB need build/packages; the others run without it too."""
import datetime
import decimal
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

import hotpack
from hotpack.sklearn import Data, FrequentQueries, RelationalClassifier, RelationalRegressor

pytestmark = pytest.mark.filterwarnings("ignore:no first test tells")

NEW_YEAR = 1577836800
DAY = 86400
IDS = np.arange(100, 160)
CHURN = pd.Series(np.random.default_rng(1).permutation([0, 1] * 30), name="churn")
KEYS = pd.DataFrame({"customer_id": IDS})
CUSTOMERS = KEYS.assign(town=["a", "b", "c"] * 20, kg=CHURN * 5 + np.linspace(0, 1, 60))
# Only those who churn have an event in June, and nothing else tells them apart.
EVENTS = pd.DataFrame([(key, pd.Timestamp("2020-01-01"), "visit") for key in IDS] +
                      [(key, pd.Timestamp("2020-06-01"), "cancel") for key in IDS[CHURN == 1]],
                      columns=["customer_id", "day", "kind"])
MARCH, JULY = KEYS.assign(at=pd.Timestamp("2020-03-01")), KEYS.assign(at=pd.Timestamp("2020-07-01"))


def rows_in(engine, name):
    arity, = [predicate.arity for predicate in engine.predicates() if predicate.name == name]
    arguments = ", ".join(f"A{place}" for place in range(arity))
    return [list(solution.values()) for solution in engine.solve(f"{name}({arguments})")]


def facts_of(rows, **options):
    engine = hotpack.Engine()
    engine.add_facts("t", rows, **options)
    return rows_in(engine, "t")


def tree(data, **parameters):
    return RelationalClassifier(data, method="tree", **parameters)


def score(data, X, y=CHURN, **parameters):
    return tree(data, **parameters).fit(X, y).score(X, y)


@pytest.fixture(params=["polars", "lazy polars", "pyarrow", "batch", "reader", "relation"])
def convert(request):
    """From pandas to another library's frame."""
    pa, pl, duckdb = map(pytest.importorskip, ("pyarrow", "polars", "duckdb"))
    return {"polars": pl.from_pandas, "lazy polars": lambda frame: pl.from_pandas(frame).lazy(), "pyarrow": pa.table,
            "batch": pa.record_batch, "reader": lambda frame: pa.table(frame).to_reader(7),
            "relation": duckdb.connect().from_df}[request.param]


COLUMNS = {
    "dates": (pd.to_datetime(["2020-01-01", None, "2020-01-02"]), [NEW_YEAR, "", NEW_YEAR + DAY]),
    "zoned": (pd.to_datetime(["2020-01-01 01:00", None]).tz_localize("Europe/Paris"), [NEW_YEAR, ""]),
    "periods": (pd.PeriodIndex(["2020-01", None], freq="M"), [NEW_YEAR, ""]),
    "date objects": ([datetime.date(2020, 1, 1), None], [NEW_YEAR, ""]),
    "durations": (pd.to_timedelta(["1D", None, "1500ms"]), [DAY, "", 1.5]),
    "categories": (pd.Categorical(["b", None, "a"], ["a", "b", "unused"]), ["b", "", "a"]),
    "categories of numbers": (pd.Categorical([7, None, 5]), [7, "", 5]),
    "categories of dates": (pd.Categorical(pd.to_datetime(["2020-01-01", None])), [NEW_YEAR, ""]),
    "Int64": (pd.array([2**60 + 1, None], "Int64"), [2**60 + 1, ""]),
    "Float64": (pd.array([0.5, None], "Float64"), [0.5, ""]),
    "boolean": (pd.array([True, None, False], "boolean"), ["true", "", "false"]),
    "string": (pd.array(["Żółć", None], "string"), ["Żółć", ""]),
    "float32": (np.array([0.1, np.nan], np.float32), [0.1, ""]),
    "uint64": (np.array([2**64 - 1, 1], np.uint64), [2**64 - 1, 1]),
    "decimals": ([decimal.Decimal("1.25"), None], [1.25, ""]),
    "every gap": (pd.Series(["a", None, np.nan, pd.NaT, pd.NA], dtype=object), ["a", "", "", "", ""]),
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_each_type_of_pandas(kind):
    values, expected = COLUMNS[kind]
    assert facts_of(pd.DataFrame({"value": values})) == [[value] for value in expected]


def test_other_libraries_give_the_facts_that_pandas_does(convert):
    kinds = ["dates", "zoned", "durations", "categories", "Int64", "Float64", "boolean", "string", "float32", "decimals"]
    frame = pd.DataFrame({kind: pd.Series(COLUMNS[kind][0])[:2] for kind in kinds})
    assert facts_of(convert(frame)) == facts_of(frame) == [[COLUMNS[kind][1][row] for kind in kinds] for row in (0, 1)]


def test_an_index_is_a_column_if_it_has_a_name_or_dates():
    frame = pd.DataFrame({"id": [7, 8], "day": pd.to_datetime(["2020-01-01", "2020-01-02"]), "kg": [1.5, 2.5]})
    whole = [[7, NEW_YEAR, 1.5], [8, NEW_YEAR + DAY, 2.5]]
    assert facts_of(frame[::-1]) == whole[::-1]
    assert facts_of(frame.set_index("id")) == facts_of(frame.set_index("id", drop=False)) == whole
    assert facts_of(frame.set_index(["id", "day"]).kg) == whole
    assert facts_of(frame.set_index(["id", "day"]).rename_axis(["id", None])) == whole
    dated = frame.set_index("day").rename_axis(None).rename(columns={"id": "index"})
    assert facts_of(dated) == [[NEW_YEAR, 7, 1.5], [NEW_YEAR + DAY, 8, 2.5]]


@pytest.mark.parametrize("keys", [[1.0, 2.0, np.nan], ["1", "2", None], pd.array([1, 2, None], "Int64")], ids=str)
def test_keys_join_however_they_are_typed(keys):
    engine = hotpack.Engine()
    engine.add_tables({"shop": pd.DataFrame({"shop_id": [1, 2], "town": ["a", "b"]}).set_index("shop_id"),
                       "sale": pd.DataFrame({"shop_id": keys, "kg": [1.5, 2.5, 3.5]})})
    assert engine.find_all("[T, K]", "?- sale(S, K), shop(S, T)") == [["a", 1.5], ["b", 2.5]]
    assert 'key = "shop_id"' in engine.schema() and 'shop_id = "shop"' in engine.schema()


def test_nested_cells_are_left_out_and_named():
    frame = pd.DataFrame({"id": [1, 2], "extras": [{"a": 1}, None], "photo": [b"\0", b"\1"], "sizes": [[1, 2], []]})
    with pytest.warns(hotpack.HotpackWarning) as told:
        assert facts_of(frame) == [[1, [1, 2]], [2, []]]
    assert [str(warning.message).split("column ")[1][:17] for warning in told] == ["extras of table t", "photo of table t "]


def test_rows_may_hold_dates():
    rows = [(1, pd.Timestamp("2020-01-01"), "a"), (2, pd.NaT, None), (3, np.datetime64("2020-01-02"), "b")]
    assert facts_of(iter(rows)) == [[1, NEW_YEAR, "a"], [2, "", ""], [3, NEW_YEAR + DAY, "b"]]
    assert facts_of([datetime.date(2020, 1, 1)]) == [[NEW_YEAR]]
    with pytest.raises(hotpack.Error, match="row 4 of table t has 1 values"):
        facts_of([*rows, (4,)])


def with_days(days):
    return EVENTS.assign(day=pd.Series(list(days), dtype=object))


DATED = {
    "dates": EVENTS,
    "text": EVENTS.assign(day=EVENTS.day.astype(str)),
    "text and dates": with_days(str(day) if row % 2 else day for row, day in enumerate(EVENTS.day)),
    "text and zoned dates": with_days(day.tz_localize("UTC").tz_convert("Asia/Tokyo") if row % 2 else str(day.date())
                                      for row, day in enumerate(EVENTS.day)),
    "index": EVENTS.set_index("day"),
    "unnamed index": EVENTS.set_index("day").rename_axis(None),
    "unnamed index of periods": EVENTS.set_index("day").rename_axis(None).to_period("M"),
    "unnamed index of objects": EVENTS.set_index(EVENTS.day.dt.date).drop(columns="day").rename_axis(None),
    "tuples": list(EVENTS.itertuples(index=False)),
}


@pytest.mark.parametrize("form", DATED)
def test_only_earlier_rows_are_seen(form):
    assert score({"event": DATED[form]}, MARCH) == 0.5
    assert score({"event": DATED[form]}, JULY) == 1


@pytest.mark.parametrize("name", ["at", None])
def test_the_moment_may_be_the_index(name):
    assert [score({"event": EVENTS}, X.set_index("at").rename_axis(name)) for X in (MARCH, JULY)] == [0.5, 1]


def test_a_number_among_dates_is_refused():
    days = [20200601 if row == 70 else day for row, day in enumerate(EVENTS.day)]
    with pytest.raises(hotpack.InputError, match="column day of table event"):
        score({"event": with_days(days)}, MARCH)


@pytest.mark.parametrize("form", ["dates", "text"])
def test_a_missing_time_stays_missing(form):
    events = DATED[form].assign(day=DATED[form].day.where(EVENTS.kind == "visit"))
    assert score(Data(tables={"event": events}, missing=0), JULY) == 0.5


def test_a_missing_key_stays_missing():
    engine = hotpack.Engine()
    engine.add_tables({"shop": pd.DataFrame({"shop_id": [0, 1]}),
                       "sale": pd.DataFrame({"shop_id": [1, None], "kg": [None, 2.5]})}, missing=0)
    assert rows_in(engine, "sale") == [[1, 0], ["", 2.5]]


def test_the_moment_can_be_chosen():
    X = KEYS.assign(sooner=MARCH["at"], later=JULY["at"])
    data = Data(tables={"event": EVENTS})
    with pytest.raises(hotpack.InputError, match="several columns of dates"):
        score(data, X)
    assert [score(data, X, moment=moment) for moment in ("sooner", "later", "none")] == [0.5, 1, 1]
    assert score(Data(tables={"event": EVENTS}, moment="sooner"), X) == 0.5
    assert cross_val_score(tree({"event": EVENTS}, moment="later"), X, CHURN, cv=2).tolist() == [1, 1]
    found = [FrequentQueries(data, moment=moment).fit(X).transform(X) for moment in ("sooner", "later")]
    assert [(matrix.T == CHURN.to_numpy()).all(axis=1).any() for matrix in found] == [False, True]


WITH_LABELS = {
    "the same": (KEYS.assign(churn=CHURN), CHURN),
    "renamed": (KEYS.assign(Churn=np.where(CHURN, "gone", "stays")), CHURN),
    "as a flag": (KEYS.assign(is_churn=CHURN == 1), CHURN),
    "with gaps": (KEYS.assign(churn=CHURN.where(IDS > 101)), CHURN),
    "y has no name": (KEYS.assign(gone=CHURN == 1), CHURN.to_numpy()),
    "in the index": (KEYS.assign(churn=CHURN).set_index("churn"), CHURN),
}


@pytest.mark.parametrize("form", WITH_LABELS)
def test_labels_in_x_give_no_test(form):
    X, y = WITH_LABELS[form]
    with pytest.warns(hotpack.HotpackWarning, match="of the examples repeats the labels"):
        fitted = tree({"event": EVENTS[:60]}).fit(X, y)
    assert fitted.score(X, y) == fitted.score(KEYS, y) == 0.5


def test_numbers_in_x_that_are_the_labels_give_no_test():
    prices = pd.Series(np.random.default_rng(2).random(60) + 1, name="price")
    X = KEYS.assign(price=prices.astype("float32"))
    for y in (prices, -np.log(prices), prices.to_numpy()):
        with pytest.warns(hotpack.HotpackWarning, match="column price of the examples repeats the labels"):
            assert len(set(RelationalRegressor({"event": EVENTS[:60]}, method="tree").fit(X, y).predict(X))) == 1


def test_a_feature_that_is_not_the_labels_is_used():
    with warnings.catch_warnings():
        warnings.simplefilter("error", hotpack.HotpackWarning)
        assert score({"event": EVENTS[:60]}, KEYS.assign(kg=CUSTOMERS.kg)) == 1
        assert score({"event": EVENTS[:60]}, KEYS.assign(churn=CHURN.where(IDS > 105, 1 - CHURN))) > 0.85


def test_other_libraries_as_tables_and_as_x(convert):
    for X, expected in ((MARCH, 0.5), (JULY, 1)):
        fitted = tree({"event": convert(EVENTS)}).fit(convert(X), CHURN)
        assert fitted.feature_names_in_.tolist() == ["customer_id", "at"]
        assert fitted.score(convert(X[["at", "customer_id"]]), CHURN) == expected
    with pytest.warns(hotpack.HotpackWarning, match="column churn of the examples repeats the labels"):
        fitted = tree({"event": EVENTS}).fit(convert(MARCH.assign(churn=CHURN)), CHURN)
    assert fitted.score(convert(MARCH.assign(churn=CHURN)), CHURN) == 0.5


def test_a_connection_gives_its_tables_with_their_keys():
    connection = pytest.importorskip("duckdb").connect()
    connection.execute("""create table "my shop"(code integer primary key, town text);
                          create table sale(seller integer references "my shop"(code), day date);
                          insert into "my shop" values (1, 'a'), (2, null); insert into sale values (2, '2020-01-01')""")
    engine = hotpack.Engine()
    engine.add_tables(connection)
    assert engine.find_all("[C, T]", "?- 'my shop'(C, T)") == [[1, "a"], [2, ""]]
    assert rows_in(engine, "sale") == [[2, NEW_YEAR]]
    assert 'key = "code"' in engine.schema() and 'seller = "my shop"' in engine.schema()
    connection.execute('drop table sale; drop table "my shop"')
    connection.from_df(CUSTOMERS).create("customer")
    assert cross_val_score(tree(connection), KEYS, CHURN, cv=2).tolist() == [1, 1]


def test_a_schema_holds_other_data_to_its_columns():
    found = hotpack.Engine(examples=[f"pos(e({key}))" for key in IDS])
    found.add_facts("customer", CUSTOMERS)
    features = hotpack.find_features(found, max_length=2)
    other = hotpack.Engine(examples=[f"pos(e({key}))" for key in IDS])
    other.add_facts("customer", CUSTOMERS[["kg", "town", "customer_id"]].astype({"customer_id": str}))
    assert other.cover(features.queries).counts().tolist() != features.supports
    other.use_schema(features.schema)
    assert other.cover(features.queries).counts().tolist() == features.supports


def test_a_folder_gives_what_its_frames_do(tmp_path):
    tables = {"customer": CUSTOMERS.drop(columns="kg"), "event": EVENTS}
    for name, frame in tables.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    folder, frames = (RelationalClassifier(data, trees=10).fit(JULY, CHURN) for data in (tmp_path, tables))
    assert folder.score(JULY, CHURN) == 1 and (folder.predict_proba(JULY) == frames.predict_proba(JULY)).all()


def test_columns_go_by_their_names():
    X = KEYS.assign(noise=IDS % 7 * 1.5, size=CUSTOMERS.kg)
    fitted = tree({"customer": CUSTOMERS.drop(columns="kg")}).fit(X, CHURN)
    assert fitted.feature_names_in_.tolist() == ["customer_id", "noise", "size"] and fitted.n_features_in_ == 3
    for estimator in (fitted, pickle.loads(pickle.dumps(fitted)), clone(fitted).fit(X, CHURN)):
        for given in (X[["size", "noise", "customer_id"]], X.assign(more=1), X.set_index("customer_id"), X.to_numpy()):
            assert estimator.score(given, CHURN) == 1
    with pytest.raises(ValueError, match="lacks the columns .'size'."):
        fitted.predict(X.rename(columns={"size": "weight"}))
    assert not hasattr(fitted.fit(X.to_numpy(), CHURN), "feature_names_in_")


def test_new_tables_go_by_their_columns_names():
    fitted = tree({"customer": CUSTOMERS}).fit(KEYS, CHURN)
    assert fitted.set_params(data={"customer": CUSTOMERS[["kg", "customer_id"]]}).score(KEYS, CHURN) == 1
    with pytest.raises(hotpack.InputError, match="table customer lacks the column kg"):
        fitted.set_params(data={"customer": CUSTOMERS.drop(columns="kg")}).predict(KEYS)
