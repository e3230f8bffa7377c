"""hotpack.popper, on a stand-in for Popper. The benchmarks compare it with the real one."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import hotpack.popper

STAND_IN = Path(__file__).with_name("stand_in")
CARS = """car(1, a). car(2, a). car(2, b). car(3, c). car(4, b). car(5, b). car(6, c).
    short(a). short(c). red(a). red(b). small(a). small(c)."""
TRAINS = "neg(f(3)). pos(f(1)). pos(f(2)). neg(f(4)). neg(f(5)). neg(f(6)). neg(f(7))."
BIAS = [("f", 1), ("car", 2), ("short", 1), ("red", 1)]
LISTS = "head([H|_], H). tail([_|T], T). empty([]). same(X, X). even(X) :- 0 is X mod 2."
EVEN_LISTS = "pos(f([])). pos(f([2, 4])). neg(f([1])). neg(f([2, 3]))."
LIST_BIAS = [("f", 1), ("head", 2), ("tail", 2), ("empty", 1), ("even", 1), ("same", 2)]


@pytest.fixture(autouse=True, scope="module")
def stand_in():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(STAND_IN)
        hotpack.popper.install()
        yield


def write_task(folder, background=CARS, examples=TRAINS, bias=BIAS):
    for name, text in ("bk.pl", background), ("exs.pl", examples), ("bias.pl", repr(bias)):
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def tester(tmp_path):
    def make(*files, **settings):
        from popper import loop, util
        state = SimpleNamespace(min_pos_coverage=1, max_literals=100, best_hypothesis_mdl=100)
        return loop.Tester(util.Settings(write_task(tmp_path, *files), **settings), state)
    return make


def literal(text):
    """car01 is car(V0, V1), and inv_0 is inv1(V0)."""
    from popper.util import Literal
    name, variables = re.fullmatch(r"(\D+)(\d+)", text).groups()
    return Literal(name.replace("_", "1"), tuple(map(int, variables)))


def body(text):
    return frozenset(map(literal, text.split()))


def program(*rules):
    return frozenset((literal(rule.split()[0]), body(rule.partition(" ")[2])) for rule in rules)


@pytest.mark.parametrize("background", [CARS, CARS + " short(X) :- fail, red(X)."], ids=["tables", "rules"])
def test_each_question_about_rules(tester, background):
    trains = tester(background)
    assert (trains.num_pos, trains.num_neg, trains.pos_examples_.to01()) == (2, 5, "11")
    result = trains.test_prog(program("f0 car01 red1"))
    assert (result.tp, result.fn, result.inconsistent, result.conf_matrix) == (2, 0, True, (2, 0, None, None))
    assert not trains.test_prog(program("f0 car01 short1 red1")).inconsistent
    assert [bits.to01() for bits in trains.test_prog_all(program("f0 car01 short1", "f0 car01 red1"))] == ["11", "10111"]
    assert trains.is_body_sat(body("short0 red0")) and not trains.is_body_sat(body("car01 car10"))
    assert trains.is_literal_redundant(body("short0"), literal("small0"))
    assert not trains.is_literal_redundant(body("car01 red1"), literal("short1"))
    assert trains.is_neg_reducible(body("car01 car02 short1"), literal("short2"))
    assert not trains.is_literal_redundant(body("car01 car02 short1"), literal("short2"))
    assert not trains.diff_subs_single(literal("car01"))
    assert trains.has_redundant_literal(program("f0 car01 car02")) and not trains.has_redundant_literal(program("f0 car01"))


def test_bits_combine_with_poppers_own_and_negatives_have_its_order(tester):
    from bitarray import bitarray, frozenbitarray
    trains = tester()
    positives, negatives = trains.test_prog_all(program("f0 car01 red1"))
    # The second and third of five.
    assert negatives == frozenbitarray("00011") and hash(negatives) == hash(frozenbitarray("00011"))
    assert positives & bitarray("01") & trains.pos_examples_ == bitarray("01")


def test_a_rule_must_cover_enough_to_be_satisfiable_unless_it_was_tested(tester):
    trains = tester(CARS, "pos(f(1)). pos(f(4)).")
    rule = program("f0 car01 short1")
    assert trains.is_sat(rule) and not trains.test_prog_inconsistent(rule)
    trains.state.min_pos_coverage = 2
    assert not trains.is_sat(rule)
    trains.test_prog(rule)
    assert trains.is_sat(rule)


def test_noise_stops_at_the_negatives_that_rule_a_rule_out(tester):
    files = "small(X) :- X =< 16. tiny(X) :- X =< 2.", "pos(f(X)) :- between(1, 6, X). neg(f(X)) :- between(11, 20, X)."
    numbers = tester(*files, [("f", 1), ("small", 1), ("tiny", 1)], noisy=True)
    result = numbers.test_prog_noisy(program("f0 small0"), 2)
    assert (result.conf_matrix, result.mdl, result.too_many_fp, result.too_few_tp) == ((6, 0, 6, 4), 6, True, False)
    result = numbers.test_prog_noisy(program("f0 tiny0"), 2)
    assert (result.conf_matrix, result.mdl, result.too_few_tp) == ((2, 4, None, None), None, True)
    numbers.settings.max_body = 10
    assert not numbers.test_prog_noisy(program("f0 small0"), 2).too_many_fp
    assert numbers.test_prog_noisy(program("f0 small0", "f0 tiny0"), 4).conf_matrix == (6, 0, 4, 6)
    assert numbers.is_sat(program("f0 small0")) and not numbers.is_sat(program("f0 tiny0 small0"))


def test_recursion_ends_and_leaves_nothing_behind(tester, capsys):
    lists = tester(LISTS, EVEN_LISTS, LIST_BIAS, recursion_enabled=True)
    base, step, endless, loose = "f0 empty0", "f0 head01 even1 tail02 f2", "f0 same01 f1", "f0 tail01 f1"
    assert lists.test_prog(program(base, step))[:2] == (2, 0) and not lists.test_prog_inconsistent(program(base, step))
    assert lists.test_prog(program(base, endless)).conf_matrix == (1, 1, None, None)
    assert lists.test_prog(program(endless)).tp == 0 and not lists.is_body_sat(body("f0"))
    assert lists.reduce_inconsistent(program(base, step, loose)) == program(base, loose)
    assert capsys.readouterr().out == ""


def test_an_invented_predicate_may_come_first_or_be_missing(tester, recwarn):
    trains = tester(pi_enabled=True)
    invented = (literal("inv_0"), body("short0 red0")), (literal("f0"), body("car01 inv_1"))
    assert trains.test_prog(invented).conf_matrix == (2, 0, None, None)
    assert trains.test_prog(invented[1:]).tp == 0
    assert not recwarn


def test_examples_may_have_variables(tester):
    lists = tester(LISTS, "pos(f([2|_])). pos(f([])). neg(f([1|_])).", LIST_BIAS, recursion_enabled=True)
    assert [bits.to01() for bits in lists.test_prog_all(program("f0 head01 even1"))] == ["10", "0"]
    assert [bits.to01() for bits in lists.test_prog_all(program("f0 empty0", "f0 tail01 f1"))] == ["11", "1"]
    assert lists.is_neg_reducible(body("tail01"), literal("head02"))


def test_an_error_is_named_once_and_prunes_nothing(tester, capsys):
    lists = tester(LISTS, EVEN_LISTS, LIST_BIAS)
    assert lists.test_prog(program("f0 even1")).tp == lists.test_prog(program("f0 even2")).tp == 0
    assert lists.is_body_sat(body("even0")) and not lists.is_literal_redundant(body("even0"), literal("empty0"))
    assert not lists.is_neg_reducible(body("even1"), literal("empty0"))
    assert capsys.readouterr().out == "warning: error: instantiation_error, which counts as not covered, in\neven\n"


def test_pointless_relations_are_missing_or_repeat_one_of_the_same_types(tester, capsys):
    bias = [*BIAS, ("small", 1), ("absent", 1), ("brief", 1)]
    background = CARS + " brief(X) :- short(X)."
    assert tester(background, TRAINS, bias).find_pointless_relations() == {("small", 1), ("absent", 1), ("brief", 1)}
    typed = tester(background, TRAINS, bias, body_types={"small": ["load"]})
    assert typed.find_pointless_relations() == {("absent", 1), ("brief", 1)}
    assert tester(LISTS, EVEN_LISTS, [("f", 1), ("even", 1), ("empty", 1)]).find_pointless_relations() == set()
    assert capsys.readouterr().out == "ERROR detecting pointless relations error: instantiation_error\n"


def test_a_library_predicate_is_missing_until_its_library_is_imported(tester):
    bias = [("f", 1), ("last", 2), ("is_list", 1), ("append", 3)]
    background = "append(_, _, _)."
    assert tester(background, EVEN_LISTS, bias).find_pointless_relations() == {("last", 2)}
    assert tester(":- use_module(library(lists)). " + background, EVEN_LISTS, bias).find_pointless_relations() == set()


def test_a_rule_that_runs_away_is_named(tester, capsys, monkeypatch):
    monkeypatch.setattr("popper.loop.Tester.engine_options", {"max_inferences": 500})
    trains = tester("slow(X) :- between(1, 1000, N), N > 998 + X.", TRAINS, [("f", 1), ("slow", 1)])
    assert trains.test_prog(program("f0 slow0")).tp == 0
    assert capsys.readouterr().out == "warning: out of inferences, which counts as not covered, in\nslow\n"


def test_the_head_may_have_the_name_of_a_built_in(tester):
    digits = tester("low(1). high(X) :- X > 8.", "pos(number(1)). pos(number(9)).", [("number", 1), ("low", 1), ("high", 1)])
    assert digits.test_prog_all(program("number0 low0", "number0 high0"))[0].all()


def test_faults_in_the_examples_are_named(tester):
    with pytest.raises(hotpack.Error, match="exs.pl has no positive example"):
        tester(CARS, "neg(f(1)).")
    with pytest.raises(hotpack.Error, match="exs.pl: pos/1 or neg/1 stopped .* type_error"):
        tester(CARS, "pos(f(X)) :- X is a.")
    with pytest.raises(hotpack.Error, match="bk.pl has clauses for pos/1, as .*exs.pl has"):
        tester(CARS + " pos(f(8)).")


def run_popper(*arguments, popper=STAND_IN):
    done = subprocess.run([sys.executable, "-B", "-m", "hotpack.popper", *arguments], capture_output=True, text=True,
                          env={**os.environ, "PYTHONPATH": f"{popper}:{os.environ['PYTHONPATH']}"})
    return done.returncode, done.stdout + done.stderr


def test_the_command_prints_what_popper_does(tmp_path):
    assert run_popper(write_task(tmp_path), "-v", "--program-inferences", "9") == (
        0, "car+red+short (2, 0, None, None)\nstatistics\n")
    assert run_popper(write_task(tmp_path, CARS, "pos(f(9)). neg(f(9)).")) == (0, "NO SOLUTION\n")


def test_the_command_names_a_fault_in_the_task(tmp_path):
    assert run_popper(write_task(tmp_path, "car(1, a).\ncar(2 a).")) == (
        1, f"hotpack.popper: {tmp_path}/bk.pl:2:7: syntax error: expected ',' or ')', found 'a'\n")
    (tmp_path / "exs.pl").unlink()
    status, output = run_popper(tmp_path)
    assert status == 1 and output.startswith(f"hotpack.popper: there is no {tmp_path}/exs.pl")
    status, output = run_popper(tmp_path, "--program-inferences", "0")
    assert status == 1 and "a whole number from 1" in output
    assert "--max-inferences N" in run_popper("--help")[1]


@pytest.mark.parametrize("file, old, new, words", [
    ("tester.py", "is_sat(self, prog)", "is_sat(self, prog, noise)", "its Tester has no is_sat(prog)"),
    ("tester.py", "class Tester:", "class Tester:\n    def is_functional(self): pass", "its Tester also has is_functional"),
    ("tester.py", "    mdl: object\n", "", "its TestResult has other fields"),
    ("tester.py", "class Tester:", "class", "it has no tester.py that this Python can read"),
    ("loop.py", "from .util", "import pyswip\nfrom .util", "its loop.py calls Prolog too"),
    ("util.py", "def order_rule", "def arrange_rule", "its util.py has no order_rule")])
def test_another_popper_is_refused(tmp_path, file, old, new, words):
    changed = shutil.copytree(STAND_IN, tmp_path / "other") / "popper" / file
    changed.write_text(changed.read_text().replace(old, new))
    status, output = run_popper(write_task(tmp_path), popper=tmp_path / "other")
    assert status == 1 and output.startswith("hotpack.popper: hotpack supports Popper 5.0.0") and output.endswith(words + "\n")


def test_a_missing_popper_is_named(tmp_path):
    status, output = run_popper(write_task(tmp_path), popper=tmp_path)
    assert status == 1 and "Popper is not installed" in output and "5.0.0" in output
    (tmp_path / "popper.py").touch()
    assert "popper.py hides Popper's package" in run_popper(tmp_path, popper=tmp_path)[1]
