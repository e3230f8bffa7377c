"""Ensembles and features from Python, and interrupting them there and on the command line."""
import json
import os
import pickle
import signal
import subprocess
import threading

import pytest

import hotpack

MODES = "rmode(car(+T, -C)). rmode(short(+C)). rmode(closed(+C)). "
CLASSES = ["pos"] * 3 + ["neg"] * 3


@pytest.mark.parametrize("method", ["forest", "boost"])
def test_fit_test_and_save(trains, tmp_path, method):
    (tmp_path / "more.pl").write_text("neg(east(elsewhere)).")
    learner = hotpack.Learner(trains, MODES, method=method, trees=50, minimal_cases=1)
    learner.fit(test=trains.load_test_examples(tmp_path / "more.pl"))
    assert learner.predict().tolist() == CLASSES + ["neg"]
    assert (learner.scores_["examples"], learner.scores_["test"]["correct"]) == (6, 1)
    assert learner.model_.method == method and "closed" in learner.model_.importances[0][0]
    learner.model_.save(tmp_path / "model.pl")
    for opened in (hotpack.Model.load(tmp_path / "model.pl"), pickle.loads(pickle.dumps(learner.model_))):
        assert (opened.predict_proba(trains) == learner.predict_proba()).all()
    with pytest.raises(hotpack.Error, match="this is an ensemble and not one tree"):
        hotpack.Tree.load(tmp_path / "model.pl")


def test_a_tree_pickled_by_the_first_release_opens(root):
    program = (root / "tests/formats/tree-1.pl").read_bytes()
    pickled = b"\x80\x04chotpack.trees\nTree.parse\nX" + len(program).to_bytes(4, "little") + program + b"\x85R."
    assert str(pickle.loads(pickled)).startswith("job(A, _)\npart(A, B) ?")


def test_what_a_release_pickled_opens(root, trains):
    opened = pickle.loads((root / "tests/formats/pickles-1.pickle").read_bytes())
    assert opened.pop("coverage").counts().tolist() == [3, 6]
    assert isinstance(opened["tree"], hotpack.Tree)
    assert {model.method: model.predict(trains).tolist() for model in opened.values()} == dict.fromkeys(opened, CLASSES)


def test_features_cover_what_they_say(trains):
    features = hotpack.find_features(trains, MODES, min_support=0.5, max_length=3)
    assert "east(A) :- car(A, B), short(B), closed(B)" in map(str, features.queries)
    assert trains.cover(features.queries).counts().tolist() == features.supports
    assert min(hotpack.find_features(trains, MODES, min_support=4).supports) >= 4


@pytest.mark.parametrize("from_progress", [True, False])
def test_ctrl_c_raises_and_keeps_the_trees_so_far(trains, from_progress):
    timer = threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT])

    def progress(done):
        if done > 0.6 and from_progress:
            raise KeyboardInterrupt
        if done > 0.6 and timer.ident is None:
            timer.start()

    learner = hotpack.Learner(trains, MODES, method="forest", trees=10**9)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        learner.fit(progress=progress)
    signal.signal(signal.SIGINT, before)
    assert learner.scores_["interrupted"] and learner.predict().tolist() == CLASSES


def test_ctrl_c_on_the_command_line_saves_and_reports(root, build, tmp_path):
    command = [build / "hotpack", "learn", root / "docs/examples/trains.pl", "--examples", root / "docs/examples/examples.pl",
               "--method", "boost", "--set", MODES + "trees(1000000000)", "--output", tmp_path / "model.pl",
               "--format", "json", "--trace", "/dev/stderr"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        # A longer query shows that the shorter ones have been answered.
        assert any(line.count("(") > 4 for line in process.stderr)
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate()[0])
    assert process.returncode == -signal.SIGINT and report["interrupted"]
    assert hotpack.Model.load(tmp_path / "model.pl").to_dict()["trees"] == report["trees"] > 0
