"""Tuples, packed bits and the other things that a learner in Python needs."""
import gc
import pickle
import threading

import numpy as np
import pytest

import hotpack
from hotpack import ExampleSet, Term

EAST = "east", (0,)
CAR, SHORT, CLOSED = ("car", (0, 1)), ("short", (1,)), ("closed", (1,))


@pytest.fixture
def numbers():
    engine = hotpack.Engine()
    engine.add_examples("e(N)", "between(1, 10001, N)")
    engine.add_facts("third", range(3, 10001, 3))
    return engine


@pytest.mark.parametrize("tuples, text", [
    ((EAST, [CAR, SHORT]), "east(V0) :- car(V0, V1), short(V1)"),
    ((EAST, ()), "east(V0) :- true"),
    ((EAST, CAR), "east(V0) :- car(V0, V1)"),
    ((None, iter([CAR, ("\\+", (SHORT,)), "stop"])), "?- car(V0, V1), \\+ short(V1), stop"),
    (("p", ("It's", 2.5, True, [np.int64(7), "é"], ("f", [7]), ("a", ()))), "p('It\\'s', 2.5, true, [V7, é], f(V7), a)"),
    (("p", (Term.of(3), Term.of(10**30), Term.parse("f(V3, X, _)"), 3, Term.variable("X"))),
     f"p(3, {10**30}, f(V3, X, _), V3, X)")])
def test_tuples_stand_for_terms(tuples, text):
    assert hotpack.to_term(tuples) == Term.parse(text)


def test_a_variable_is_the_same_in_a_term_and_a_tuple(trains):
    assert not trains.has_solution([("=", (3, "a")), Term.parse("V3 = b")])
    assert not trains.has_solution([("=", (Term.variable("X"), "a")), Term.parse("X = b")])
    assert trains.has_solution([("=", (Term.variable(), "a")), Term.parse("_ = b")])


@pytest.mark.parametrize("query, error, words", [
    (("east", 0), TypeError, "a tuple of arguments, found 0"), (("east", "T"), TypeError, "a tuple of arguments"),
    ((EAST, 3), TypeError, "a body"), ((EAST, [CAR], [SHORT]), TypeError, "a rule"), (3, TypeError, "a rule"),
    ((EAST, [("car", 0, 1)]), TypeError, r"\(name, arguments\)"), (("east", (None,)), TypeError, "found None"),
    (("east", (-1,)), ValueError, r"Term.of\(-1\)"), (("east", (2**70,)), ValueError, "not the number of a variable"),
    (("east(T)", [CAR]), TypeError, "not its text"), (["east(_)"], TypeError, r"one str: program\("),
    ({(EAST, (SHORT,)), (SHORT, ())}, ValueError, "no first rule"),
    ([], hotpack.Error, "program"), ("east(T) :- car(T", hotpack.InputError, "<query>:1:")])
def test_a_wrong_query_is_named(trains, query, error, words):
    with pytest.raises(error, match=words):
        trains.cover_one(query)


def test_tuples_that_nest_without_end_are_refused(trains):
    endless = []
    endless.append(("f", endless))
    with pytest.raises(RecursionError):
        trains.has_solution(("p", endless))


def test_every_call_takes_tuples(trains):
    rule = EAST, frozenset([CAR, SHORT, CLOSED])
    program = [(EAST, [CAR, ("good", (1,))]), (("good", (0,)), [("short", (0,)), ("closed", (0,))])]
    assert trains.cover_one(rule).covered() == trains.cover_one(program).covered() == [1, 2, 3]
    assert trains.cover([rule, program, EAST, "east(_) :- fail"]).counts().tolist() == [3, 3, 6, 0]
    assert [trains.cover(one).counts().tolist() for one in (rule, EAST, (rule, rule))] == [[3], [6], [3, 3]]
    for first in "east(_) :- fail", Term.parse("east(_) :- fail"):
        assert trains.cover((first, rule)).counts().tolist() == [0, 3]
    assert trains.cover_one({rule, (EAST, Term.parse("car(V0, C), fail"))}).count() == 3
    assert trains.has_solution((None, rule[1])) and trains.solve((None, [CAR])) == trains.solve(CAR)
    batch = trains.batch()
    batch.add((EAST, [CAR])).refine([SHORT]).extend(CLOSED)
    assert batch.cover(trains.positives).counts().tolist() == [3, 3]
    trains.add_clause(program[1])
    assert trains.cover_one(program[0]).count() == 3
    assert trains.remove_clause(program[1]) and not trains.remove_clause(program[1])
    assert not trains.covers_any(program[0])


def test_a_row_is_bits_for_the_examples_asked_about(trains):
    row = trains.cover_one((EAST, [CAR, SHORT]), [6, 1, 2])
    covered = trains.cover((EAST, [CAR, SHORT]), [6, 1, 2])
    assert (len(row), int(row), row.covered()) == (3, covered.bits(0), covered.covered(0).tolist())
    assert bytes(row) == row.tobytes() == bytes([int(row)])
    first = trains.cover_one(EAST, trains.negatives, stop_after=2)
    assert (first.covered(), first.stopped_at, bool(first)) == ([4, 5], 5, True)
    none = trains.cover_one(EAST, ExampleSet([]))
    assert (len(none), bytes(none), bool(none)) == (0, b"", False)
    assert trains.cover_one("east(T) :- T > 1", [2]).undecided == trains.cover("east(T) :- T > 1", [2]).undecided != []


def test_bits_are_lent_and_outlive_their_engine(numbers):
    coverage = numbers.cover(["e(N) :- third(N)", "e(_)"])
    row = numbers.cover_one("e(N) :- third(N)")
    words, lent = coverage.packed(), np.frombuffer(row, np.uint8)
    assert np.shares_memory(words, coverage.packed()) and np.shares_memory(lent, np.frombuffer(row, np.uint8))
    assert not words.flags.writeable and not lent.flags.writeable
    matrix = pickle.loads(pickle.dumps(coverage)).to_numpy()
    del numbers, coverage, row
    gc.collect()
    thirds = np.arange(1, 10002) % 3 == 0
    assert (matrix == [thirds, np.ones(10001)]).all() and matrix.flags.writeable
    assert (np.unpackbits(words.view(np.uint8), axis=1, count=10001, bitorder="little") == matrix).all()
    assert (np.unpackbits(lent, count=10001, bitorder="little") == thirds).all()


def test_a_set_of_examples_is_checked_and_can_be_pickled(trains):
    assert list(pickle.loads(pickle.dumps(ExampleSet(np.array([3, 1, 3]))))) == [1, 3]
    assert (list(trains.positives), list(trains.negatives)) == ([1, 2, 3], [4, 5, 6])
    assert {trains.positives} == {ExampleSet([3, 2, 1])} != {trains.negatives}
    with pytest.raises(hotpack.Error, match="out of range"):
        trains.cover_one(EAST, ExampleSet([7]))
    with pytest.raises(TypeError, match="mask"):
        ExampleSet([True, False])


def test_solutions_are_python_values(trains):
    assert trains.solve("member(X-_Y, [1-a, [2.5, b]-b, f(Z)-c])") == [
        {"X": 1, "Z": Term.variable("_1")}, {"X": [2.5, "b"], "Z": Term.variable("_1")},
        {"X": Term.parse("f(_1)"), "Z": Term.variable("_1")}]
    assert trains.solve([("between", (Term.of(1), "inf", 0))], limit=2) == [{"V0": 1}, {"V0": 2}]
    assert (trains.solve("true"), trains.solve("fail")) == ([{}], [])


@pytest.mark.parametrize("goal, cause", [("between(1, inf, N), N < 0", "inferences"), ("atom_length(_, _)", "error")])
def test_a_call_that_cannot_tell_says_why(trains, goal, cause):
    for ask in (trains.has_solution, lambda body, **budget: trains.covers_any("east(_) :- " + body, **budget)):
        with pytest.raises(hotpack.Stopped, match="the query stopped: ") as raised:
            ask(goal, max_inferences=100)
        assert pickle.loads(pickle.dumps(raised.value)).cause == cause


def test_predicates_are_listed_as_they_change(trains):
    short = next(predicate for predicate in trains.predicates() if predicate.name == "short")
    assert trains.remove_clauses(("short", (0,))) == short.facts > 0
    assert ("short", 1, 0, 0) in trains.predicates()
    assert trains.is_defined("short", 1) and trains.is_defined("append", 3) and not trains.is_defined("short", 2)


def test_another_thread_may_change_a_body_during_the_call(numbers):
    body = []
    is_over = threading.Event()

    def churn():
        while not is_over.is_set():
            body[:] = [("".join(["thi", "rd"]), [0])]
    thread = threading.Thread(target=churn)
    body[:] = [("third", [0])]
    thread.start()
    try:
        assert {numbers.cover_one((("e", (0,)), body)).count() for _ in range(50)} == {3333}
    finally:
        is_over.set()
        thread.join()


def test_subsumption_takes_any_form():
    rule = EAST, (CAR, ("car", (0, 2)), SHORT)
    assert hotpack.subsumes(rule, "east(t) :- car(t, c), short(c)") and not hotpack.subsumes(rule, Term.parse("east(t)"))
    assert hotpack.redundant_goals(rule) == [1]
    assert hotpack.reduce_clause(rule) == (EAST, (CAR, SHORT))
    assert hotpack.reduce_clause((None, frozenset(rule[1]))) == (None, frozenset([CAR, SHORT]))
    assert hotpack.reduce_clause((EAST, iter(rule[1]))) == (EAST, (CAR, SHORT))
    assert hotpack.reduce_clause("p(X) :- q(X), q(_)") == Term.parse("p(X) :- q(X)")
    for nested in [Term.parse("car(V0, V1), car(V0, V1)"), SHORT], (",", (CAR, (",", (CAR, SHORT)))):
        assert hotpack.reduce_clause((EAST, nested)) == hotpack.to_term((EAST, (CAR, SHORT)))
    assert hotpack.reduce_clause((EAST, CAR)) == (EAST, CAR)
    pack = hotpack.ClausePack([(EAST, [CAR, CLOSED]), rule])
    assert (pack.add("east(_)"), len(pack), pack.subsuming((EAST, [SHORT, CAR]))) == (2, 3, [1, 2])
    with pytest.raises(TypeError):
        hotpack.subsumes([rule], rule)
