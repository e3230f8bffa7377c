"""Values as arrays, from Python and from the command."""
import subprocess

import numpy as np
import pytest

import hotpack
from hotpack import Term

FACTS = "buy(a, 2, 1). buy(a, 0.5, 2). buy(b, 7, 1). buy(b, none, 3)."
EXAMPLES = "e(a, 1). e(a, 2). e(b, 2). e(c, 2). e(b, 3)."
TOTAL, MOST = (f"value(e(K, At), V) :- aggregate_all({kind}(X), (buy(K, X, T), T =< At), V)" for kind in ("sum", "max"))


@pytest.fixture
def shop():
    engine = hotpack.Engine()
    engine.load_text(FACTS)
    engine.load_example_text(EXAMPLES)
    return engine


def test_there_is_a_row_for_each_example(shop):
    np.testing.assert_array_equal(shop.values([TOTAL, MOST], [4, 2, 3]), [[2.5, 2], [7, 7], [0, np.nan]])
    assert shop.values([], [1, 2]).shape == (2, 0)
    assert shop.values([TOTAL], []).shape == (0, 1)


def test_an_undecided_value_is_not_passed_over_in_silence(shop):
    with pytest.warns(hotpack.HotpackWarning, match="1 undecided value; the first is column 0 on example 5"):
        assert np.isnan(shop.values(TOTAL)[4, 0])


def test_objects_hold_any_value(shop):
    queries = ["value(e(K, _), K)", "value(e(a, At), V) :- V is 2 ** 70 + At", "value(e(K, At), f(K)) :- At > 1"]
    assert shop.values(queries, [1, 3], dtype=object).tolist() == [["a", 2**70 + 1, None], ["b", None, Term("f", "b")]]
    with pytest.raises(hotpack.Error, match="is no number: a; give dtype=object"):
        shop.values(queries)
    with pytest.raises(TypeError, match="float or object"):
        shop.values(queries, dtype=int)


def test_numpy_reads_the_matrix_of_the_command(tmp_path, build):
    for name, text in {"facts": FACTS, "examples": EXAMPLES, "queries": f"{TOTAL}. :- flush. {MOST}."}.items():
        (tmp_path / f"{name}.pl").write_text(text)
    subprocess.run([build / "hotpack", *"values facts.pl --examples examples.pl --queries queries.pl --matrix out.npy".split()],
                   cwd=tmp_path, check=True)
    np.testing.assert_array_equal(np.load(tmp_path / "out.npy"), [[2, 2], [2.5, 2], [7, 7], [0, np.nan], [np.nan, np.nan]])
