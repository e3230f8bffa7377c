"""Graphs from frames: their rules and their links."""
import json
import pickle
import signal
import subprocess
import time

import pandas as pd
import pytest

import hotpack


@pytest.fixture
def people(root):
    return pd.read_csv(root / "docs/graphs/people.tsv", sep="\t", names=["head", "relation", "tail"])


def engine_of(triples):
    engine = hotpack.Engine()
    engine.add_triples(triples)
    return engine


def test_a_frame_gives_the_rules_of_its_file(root, build, people):
    command = [build / "hotpack", "mine", "--triples", root / "docs/graphs/people.tsv", "--min-head-size", "10"]
    printed = [line.split("\t") for line in subprocess.check_output(command, text=True).splitlines()[1:]]
    reordered = people.assign(weight=1)[["weight", "tail", "head", "relation"]]
    for triples in people, reordered, people.set_axis([0, 1, 2], axis=1), people.to_numpy(), people.to_numpy().tolist():
        rules = pd.DataFrame(hotpack.mine_rules(engine_of(triples), min_head_size=10))
        assert printed and list(zip(rules.rule, rules.support.astype(str))) == [(row[0], row[4]) for row in printed]


@pytest.mark.parametrize("library, maker", [("polars", "DataFrame"), ("polars", "LazyFrame"), ("pyarrow", "table")])
def test_other_frames_will_do(library, maker):
    frame = getattr(pytest.importorskip(library), maker)({"object": [7, 8], "predicate": ["r", "r"], "subject": ["007", "b"]})
    assert engine_of(frame).solve("r(X, Y)") == [{"X": "007", "Y": "7"}, {"X": "b", "Y": "8"}]


def test_a_query_of_duckdb_will_do():
    assert engine_of(pytest.importorskip("duckdb").sql("select 1, 'r', 2")).solve("r(X, Y)") == [{"X": "1", "Y": "2"}]


@pytest.mark.parametrize("triples, message", [
    (pd.DataFrame([["a", "r", "b"], ["a", "r", None]]), "triple 2 lacks a value"),
    ([("a", "r")], "triple 1 has 2 values"),
    (["abc"], "triple 1 has 1 values")])
def test_a_bad_triple_is_named(triples, message):
    with pytest.raises(hotpack.Error, match=message):
        engine_of(triples)


def test_links_are_predicted_and_explained_after_pickling(root, people):
    engine = engine_of(people)
    learner = hotpack.LinkLearner(engine, max_length=3).fit(test=[("kim", "speaks", "italian")])
    assert learner.scores_["test"]["hits_at_10"] == 1
    model = pickle.loads(pickle.dumps(learner.model_))
    answers = model.predict(engine, root / "docs/graphs/questions.tsv", top=2)
    assert answers == learner.predict([("ann", "speaks", "?"), ("hal", "married_to", "?")], top=2)
    assert [own[0][0] for own in answers] == ["french", "gus"]
    facts = [("ann", "lives_in", "paris"), ("paris", "in", "france"), ("france", "language", "french")]
    assert facts in [reason.facts for reason in model.why(engine, ("ann", "speaks", "french"))[0].reasons]


def test_an_interruption_leaves_a_model(people):
    def progress(_done):
        raise KeyboardInterrupt

    learner = hotpack.LinkLearner(engine_of(people))
    with pytest.raises(KeyboardInterrupt):
        learner.fit(progress=progress)
    assert learner.scores_["interrupted"] and learner.predict([("ann", "speaks", "?")])[0]


def test_ctrl_c_on_the_command_line_saves_a_model(build, tmp_path):
    lines = [f"{fact * fact % 9973}\tr{fact % 50}\t{fact * 31 % 9967}\n" for fact in range(400_000)]
    (tmp_path / "g.tsv").write_text("".join(lines))
    (tmp_path / "valid.tsv").write_text(lines[0] + "1\tr1\tx\n")
    command = [build / "hotpack", "learn", "--triples", "g.tsv", "--validation", "valid.tsv", "--method", "links",
               "--output", "m.pl", "--format", "json", "--threads", "1"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        # This warning shows that learning has begun.
        assert "in the graph already" in process.stderr.readline()
        time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate()[0])
    assert process.returncode == -signal.SIGINT and report["interrupted"]
    assert f"{report['rules']} rules" in str(hotpack.LinkModel.load(tmp_path / "m.pl"))
