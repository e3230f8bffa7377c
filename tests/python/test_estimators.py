"""The estimators, as scikit-learn drives them."""
import pickle

import numpy as np
import pandas
import pytest
from sklearn.base import clone, is_classifier, is_regressor
from sklearn.compose import make_column_transformer
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline

import hotpack
from hotpack.sklearn import Data, FrequentQueries, RelationalClassifier, RelationalRegressor

MODES = """typed_language(yes). type(holds(box, thing)). type(thing(thing, colour)). type(heavy(thing)).
           rmode(holds(+B, -T)). rmode(thing(+T, #)). rmode(heavy(+T)). auto_lookahead(holds(_, T), [T])."""
SMALL = {"settings": MODES, "target": "e(+box)", "trees": 40, "max_queries": 500}


def made_up(first, count):
    """A box is risky if it holds a heavy red thing."""
    random = np.random.default_rng(first)
    things = pandas.DataFrame({"box": np.repeat(np.arange(first, first + count), 3)})
    things["thing"] = [f"Thing {first + number}" for number in range(len(things))]
    things["colour"] = random.choice(["red", "blue", "green"], len(things))
    things["heavy"] = random.random(len(things)) < 0.5
    boxes = (things.heavy & (things.colour == "red")).groupby(things.box).any().rename("risky").reset_index()
    return {"holds": things[["box", "thing"]], "thing": things[["thing", "colour"]], "heavy": things.thing[things.heavy]}, boxes


TABLES, BOXES = made_up(0, 120)
X = BOXES[["box"]]


@pytest.mark.parametrize("labels", [[False, True], ["Safe", "risky!"], [7, -1]])
def test_the_classifier_gives_back_the_labels_that_it_was_given(labels):
    y = np.array(labels)[BOXES.risky.astype(int)]
    classifier = RelationalClassifier(TABLES, **SMALL).fit(X, y)
    assert is_classifier(classifier) and classifier.classes_.tolist() == sorted(labels)
    assert classifier.predict(X).tolist() == y.tolist()
    assert classifier.predict(X.box.tolist()[::-1]).tolist() == y.tolist()[::-1]
    assert classifier.predict_proba(X.to_numpy()).sum(axis=1) == pytest.approx(1)
    assert "red" in classifier.importances_[0][0]


def test_a_pipeline_is_cross_validated_and_searched_in_parallel():
    keys = make_column_transformer(("passthrough", ["box"]))
    pipeline = make_pipeline(keys, RelationalClassifier(Data(tables=TABLES), **SMALL))
    assert cross_val_score(pipeline, BOXES, BOXES.risky, cv=3, scoring="roc_auc").min() > 0.95
    grid = {"relationalclassifier__method": ["forest", "boost"], "relationalclassifier__max_length": [2, 3]}
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2).fit(BOXES, BOXES.risky)
    assert search.best_params_["relationalclassifier__max_length"] == 3


def test_clones_share_the_data_and_nothing_else():
    fitted = RelationalClassifier(Data(tables=TABLES), **SMALL).fit(X, BOXES.risky)
    copy = clone(fitted)
    assert copy.data.engine is fitted.data.engine
    with pytest.raises(NotFittedError):
        copy.predict(X)
    assert copy.fit(X, BOXES.risky).model_.to_program() == fitted.model_.to_program()
    assert copy.set_params(random_state=2).fit(X, BOXES.risky).model_.to_program() != fitted.model_.to_program()


def test_a_pickle_predicts_alike_and_takes_new_data():
    fitted = RelationalClassifier(TABLES, method="boost", **SMALL).fit(X, BOXES.risky)
    opened = pickle.loads(pickle.dumps(fitted))
    assert (opened.predict_proba(X) == fitted.predict_proba(X)).all()
    tables, boxes = made_up(1000, 30)
    assert opened.set_params(data=tables).score(boxes[["box"]], boxes.risky) == 1


@pytest.mark.parametrize("method", ["tree", "forest", "boost"])
def test_the_regressor_fits_numbers_and_rows_that_repeat(method):
    rows = pandas.concat([BOXES, BOXES[:50]])
    regressor = RelationalRegressor(TABLES, method=method, settings=MODES, target="e(+box)")
    assert is_regressor(regressor) and regressor.fit(rows[["box"]], 5 * rows.risky).score(X, 5 * BOXES.risky) > 0.95


def test_frequent_queries_feed_another_learner():
    transformer = FrequentQueries(TABLES, settings=MODES, target="e(+box)", min_support=5)
    assert cross_val_score(make_pipeline(transformer, LogisticRegression(C=100)), X, BOXES.risky, cv=3).min() > 0.95
    frame = transformer.set_output(transform="pandas").fit_transform(X[::-1])
    assert frame["holds(A, B), thing(B, red), heavy(B)"].tolist() == BOXES.risky.tolist()[::-1]
    opened = pickle.loads(pickle.dumps(transformer.set_output(transform="default"))).set_params(sparse_output=True)
    assert (opened.transform([3, 1, 3]).toarray() == frame.loc[[3, 1, 3]]).all(axis=None)


def test_the_form_of_the_examples_comes_from_the_data(tmp_path):
    (tmp_path / "t.kb").write_text("red(a). red(b). t(pos, a). t(pos, b). t(neg, c). t(neg, d).")
    (tmp_path / "t.s").write_text("predict(t(-class, +key)). classes([pos, neg]). rmode(red(+K)).")
    classifier = RelationalClassifier(tmp_path).fit(list("abcd"), [1, 1, 0, 0])
    assert str(classifier.model_).startswith("t(_, A)") and classifier.predict(["z", "a"]).tolist() == [0, 1]
    blocks = Data(text="".join(f"begin(model({key})). {fact}. end(model({key})).\n" for key, fact in enumerate("ppqq")))
    assert RelationalClassifier(blocks).fit([3, 2, 1, 0], list("xxyy")).predict([0, 2]).tolist() == ["y", "x"]
    with pytest.raises(hotpack.Error, match="no block model.9"):
        RelationalClassifier(blocks).fit([9], [1])


def test_misuse_is_named():
    with pytest.raises(TypeError, match="an Engine cannot be cloned"):
        RelationalClassifier(hotpack.Engine()).fit(X, BOXES.risky)
    with pytest.raises(hotpack.Error, match="has 1 keys, and X has 2 columns"):
        RelationalClassifier(TABLES, **SMALL).fit(BOXES, BOXES.risky)
    with pytest.raises(ValueError, match="inconsistent"):
        RelationalClassifier(TABLES, **SMALL).fit(X, [0, 1])
    with pytest.raises(hotpack.Error, match="expected one of the methods"):
        RelationalClassifier(TABLES, method="bush").fit(X, BOXES.risky)


def test_any_plain_setting_is_a_parameter():
    stump = RelationalClassifier(TABLES, method="tree", settings=MODES, target="e(+box)", max_depth=1, heuristic="gain")
    assert clone(stump).get_params()["heuristic"] == "gain"
    assert str(stump.fit(X, BOXES.risky).model_).count("?") == 1
    with pytest.warns(hotpack.HotpackWarning, match="heuristic"):
        stump.set_params(heuristic="luck").fit(X, BOXES.risky)
    with pytest.raises(TypeError, match="no parameter depth"):
        RelationalClassifier(TABLES, depth=1)


def test_a_pickle_from_before_a_setting_has_it_unset():
    older = RelationalClassifier(TABLES, **SMALL)
    del older.heuristic
    assert pickle.loads(pickle.dumps(older)).get_params()["heuristic"] is None
