"""Rules from Python, from scikit-learn and on a terminal."""
import json
import os
import pickle
import pty
import random
import signal
import subprocess

import numpy as np
import pytest
from sklearn.model_selection import cross_val_score

import hotpack
from hotpack.sklearn import Data, RelationalClassifier

THINGS = {"holds": [(box, f"t{box}{side}") for box in range(60) for side in "ab"],
          "thing": [(f"t{box}{side}", ["red", "blue", "green", "grey"][(box // step) % 4])
                    for box in range(60) for side, step in (("a", 1), ("b", 4))]}
BOXES = np.arange(60)
HAS_RED, HAS_BLUE = ((BOXES % 4 == place) | (BOXES // 4 % 4 == place) for place in (0, 1))


@pytest.fixture
def hopeless(tmp_path):
    """Popper's folder, with random labels and a vast language."""
    draw = random.Random(1)
    edges = (f"{name}({node}, {draw.randrange(200)}).\n" for name in "ppqqrr" for node in range(200))
    (tmp_path / "bk.pl").write_text("".join(edges))
    (tmp_path / "exs.pl").write_text("".join(f"{draw.choice(['pos', 'neg'])}(f({node})).\n" for node in range(200)))
    (tmp_path / "bias.pl").write_text("head_pred(f, 1). body_pred((p; q; r), 2). max_vars(8).")
    return tmp_path


def test_a_learner_gives_a_model_with_its_rules(root):
    engine = hotpack.Engine([root / "docs/rules/family"])
    learner = hotpack.Learner(engine, method="rules", time_limit=60).fit()
    model = pickle.loads(pickle.dumps(learner.model_))
    assert (model.method, len(model.rules), learner.scores_["optimal"]) == ("rules", 2, True)
    assert [f"{rule}." for rule in model.rules] == learner.scores_["rules"]
    assert (model.predict(engine) == "pos").nonzero()[0].tolist() == [number - 1 for number in engine.positives]
    with pytest.raises(hotpack.Error, match="this is a set of rules and not one tree"):
        hotpack.Tree.parse(model.to_program())


def test_the_classifier_learns_rules_from_tables():
    classifier = RelationalClassifier(Data(tables=THINGS), method="rules", target="e(+box)", noisy=True,
                                      settings="modeb(*, holds(+box, -thing)). modeb(1, thing(+thing, #colour)).")
    assert cross_val_score(classifier, BOXES, HAS_RED, cv=3).tolist() == [1, 1, 1]
    assert [str(rule) for rule in classifier.fit(BOXES, HAS_RED).model_.rules] == ["e(A) :- holds(A, B), thing(B, red)"]


def test_the_classifier_needs_no_modes_and_takes_three_classes():
    y = np.where(HAS_RED, "red", np.where(HAS_BLUE, "blue", "dull"))
    assert RelationalClassifier(THINGS, method="rules").fit(BOXES, y).predict(BOXES).tolist() == y.tolist()


def test_poppers_timeout_limits_the_whole_search(build, hopeless):
    command = [build / "hotpack", "learn", hopeless, "--method", "rules", "--set", "max_queries(1000000000)", "--timeout", "1"]
    assert "stopped at its time limit of 1 s" in subprocess.run(command, capture_output=True, text=True, check=True).stderr


def test_ctrl_c_raises_and_keeps_the_rules_so_far(hopeless):
    calls = []

    def progress(done):
        calls.append(done)
        if len(calls) == 20:
            raise KeyboardInterrupt

    learner = hotpack.Learner(hotpack.Engine([hopeless]), method="rules", max_queries=10**9)
    with pytest.raises(KeyboardInterrupt):
        learner.fit(progress=progress)
    assert learner.scores_["interrupted"] and not learner.scores_["optimal"] and learner.model_.rules


def test_a_terminal_shows_size_and_errors_until_ctrl_c(build, hopeless):
    ours, theirs = pty.openpty()
    command = [build / "hotpack", "learn", hopeless, "--method", "rules", "--set", "max_queries(1000000000)", "--format", "json",
               "--output", hopeless / "model.pl"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env={"TERM": "xterm"},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        shown = b""
        while b", errors " not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate()[0])
    os.close(ours)
    os.close(theirs)
    assert process.returncode == -signal.SIGINT and report["interrupted"] and b"%  size " in shown
    assert hotpack.Model.load(hopeless / "model.pl").to_dict()["rules"] == report["rules"] != []
