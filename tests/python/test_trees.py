"""Learning from Python."""
import pickle

import pytest

import hotpack


def test_fit_and_predict(trains, tmp_path):
    learner = hotpack.TreeLearner(trains, "rmode((car(+T, -C), short(C), closed(C))).").fit(folds=3)
    assert learner.predict().tolist() == ["pos"] * 3 + ["neg"] * 3
    assert learner.tree_.classes.tolist() == ["neg", "pos"]
    assert learner.predict_proba([1, 6]).tolist() == [[0, 1], [1, 0]]
    assert learner.scores_["cross_validation"]["correct"] == 6
    learner.tree_.save(tmp_path / "tree.pl")
    assert str(hotpack.Tree.load(tmp_path / "tree.pl")) == str(pickle.loads(pickle.dumps(learner.tree_))) == str(learner.tree_)


def test_regression_on_given_targets(trains):
    learner = hotpack.TreeLearner(trains, "rmode((car(+T, -C), long(C))).", tilde_mode="regression")
    with pytest.raises(hotpack.Error, match="fit"):
        learner.predict()
    learner.fit([1, 2, 3, 4, 5, 6], [9.0, 1.0, 9.0, 9.0, 9.0, 1.0])
    assert learner.predict([2, 3]).tolist() == [1.0, 9.0]
