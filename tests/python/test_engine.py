"""Coverage from Python: values, frames, errors, threads and signals."""
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import hotpack
from hotpack import Term

SHORT, CLOSED = "east(T) :- car(T, C), short(C)", "east(T) :- car(T, C), closed(C)"


def numbered(count, **options):
    engine = hotpack.Engine(**options)
    engine.load_example_text("".join(f"e({number})." + "\n" for number in range(1, count + 1)))
    return engine


def endless():
    engine = numbered(1, max_inferences=2**62)
    engine.load_text("loop :- loop.")
    return engine


def test_the_matrix_has_a_row_for_each_query(trains):
    coverage = trains.cover([SHORT, CLOSED])
    assert coverage.to_numpy().dtype == np.bool_
    assert coverage.to_numpy().astype(int).tolist() == [[1, 1, 1, 1, 0, 1], [1, 1, 1, 1, 1, 0]]
    assert coverage.counts().tolist() == [5, 5]
    assert coverage.bits(0) == 0b101111
    assert trains.labels.tolist() == [1, 1, 1, -1, -1, -1]
    assert pickle.loads(pickle.dumps(coverage)).covered(1).tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("count", [0, 1, 63, 64, 65, 200])
def test_rows_of_any_length(count):
    matrix = numbered(count).cover("e(E) :- 0 =:= E mod 3. e(_).").to_numpy()
    assert matrix.tolist() == [[number % 3 == 0 for number in range(1, count + 1)], [True] * count]
    assert numbered(count).cover([]).to_numpy().shape == (0, count)


def test_subsets_and_early_stops(trains):
    assert trains.cover(SHORT, np.array([6, 5, 2])).covered(0).tolist() == [2, 6]
    stopped = trains.cover(SHORT, stop_after=2)
    assert (stopped.covered(0).tolist(), stopped.stopped_at) == ([1, 2], {0: 2})
    with pytest.raises(TypeError, match="mask"):
        trains.cover(SHORT, trains.labels > 0)
    for number in (0, -1, 7, 2**40):
        with pytest.raises(hotpack.Error, match="out of range"):
            trains.cover(SHORT, [number])


def test_undecided_answers_and_warnings():
    with pytest.warns(hotpack.HotpackWarning, match="gone/0 is not defined"):
        coverage = numbered(2).cover(["e(E) :- 1 / (E - 2) < 0", "e(_) :- gone"])
    assert coverage.undecided == [(0, 2, "error", "error: evaluation_error(zero_divisor)"),
                                  *((1, example, "error", "error: existence_error(procedure,gone/0)") for example in (1, 2))]


def test_open_ends(trains):
    batch = trains.batch()
    car = batch.add("east(T) :- car(T, C)")
    assert batch.cover().counts().tolist() == [6]
    car.extend("short(C)")
    both = car.refine(Term("closed", Term.variable("C")))
    assert batch.cover().covered(both.query).tolist() == [1, 2, 3]
    assert batch.queries[both.query] == "east(T) :- car(T, C), short(C), closed(C)."


def test_values_come_back_as_they_went():
    values = ["It's", "[x]", "é\n", 2**80, -7, 0.1, [1, ["a"]], Term("f", "X", 1.0)]
    engine = hotpack.Engine()
    engine.add_facts("value", [[value] for value in values])
    assert engine.find_all("X", "?- value(X)") == values
    with pytest.raises(TypeError):
        engine.add_facts("value", [[object()]])


def test_facts_from_frames():
    frame = pd.DataFrame({"name": ["Ann", "bo", "cy"], "count": [1, 2, 3], "size": [0.5, None, 2.0], "big": [True, False, True]})
    engine = hotpack.Engine(examples=["pos(e('Ann'))", Term("e", "bo")])
    engine.add_facts("gappy", frame)
    assert engine.find_all("S", "?- gappy(_, _, S, _)") == [0.5, "", 2.0]
    engine.add_facts("item", frame, missing="unknown")
    assert engine.find_all("[C, S, B]", "?- item(_, C, S, B)") == [[1, 0.5, "true"], [2, "unknown", "false"], [3, 2.0, "true"]]
    assert engine.cover("e(N) :- item(N, 1, _, true)").to_numpy().tolist() == [[True, False]]


def test_errors_have_their_place(trains, tmp_path):
    (tmp_path / "bad.pl").write_text("a.\nb(1 2).\n")
    with pytest.raises(hotpack.InputError) as raised:
        hotpack.Engine(tmp_path / "bad.pl")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line, error.column) == (str(tmp_path / "bad.pl"), 2, 5)
    with pytest.raises(hotpack.InputError, match="<query 1>:1:1: expected one query, found 2"):
        trains.cover([SHORT, "a. b."])
    with pytest.raises(hotpack.Error, match="no option 'speed'"):
        hotpack.Engine(speed=1)


def test_other_threads_run_meanwhile_and_may_cancel():
    engine, started = endless(), threading.Event()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(engine.cover, "e(_) :- loop", progress=lambda _: started.set())
        assert started.wait(60)
        engine.cancel()
        assert isinstance(running.exception(60), hotpack.Cancelled)
    assert engine.cover("e(1)").counts().tolist() == [1]


def test_ctrl_c_interrupts_a_query():
    engine = endless()
    with pytest.raises(KeyboardInterrupt):
        engine.cover("e(_) :- loop", progress=lambda _: threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start())
    assert engine.cover("e(1)").counts().tolist() == [1]


@pytest.mark.parametrize("call", [lambda engine: engine.cover("e(_) :- loop"), lambda engine: engine.load_text(":- loop.")])
def test_a_signal_handler_that_raises_ends_a_call(call):
    def ring(*_):
        raise TimeoutError
    engine = endless()
    before = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    with pytest.raises(TimeoutError):
        call(engine)
    signal.signal(signal.SIGALRM, before)
    assert engine.cover("e(1)").counts().tolist() == [1]


def test_a_signal_handler_that_returns_lets_the_call_go_on(tmp_path):
    engine = endless()
    before = signal.signal(signal.SIGALRM, lambda *_: (tmp_path / "gate").touch())
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    assert engine.cover(f"e(1) :- repeat, catch(open('{tmp_path}/gate', read, _), _, fail)").counts().tolist() == [1]
    signal.signal(signal.SIGALRM, before)


def test_a_forked_child_may_use_the_engine():
    engine = numbered(5000, threads=2)
    queries = [f"e(E) :- E =< {bound}" for bound in range(200)]
    assert engine.cover(queries).counts().tolist() == list(range(200))
    if (child := os.fork()) == 0:
        is_right = engine.cover([query + ", E > 0" for query in queries]).counts().tolist() == list(range(200))
        del engine
        os._exit(0 if is_right else 1)
    assert os.waitpid(child, 0)[1] == 0


def test_threads_share_engines():
    engines = [numbered(500), numbered(500, mode="native")]
    with ThreadPoolExecutor(4) as pool:
        counts = pool.map(lambda bound: engines[bound % 2].cover(f"e(E) :- E =< {bound}").counts()[0], range(200))
        assert list(counts) == list(range(200))
