"""Prolog's strings, which are Terms and never str."""
import pickle

import pytest

from hotpack import Engine, Error, Term


def test_a_string_keeps_its_kind_as_text_and_as_a_pickle():
    term = Term("f", Term.string('a"b'), 'a"b')
    string, atom = term.arguments
    assert (string.is_string, string.name, atom) == (True, 'a"b', 'a"b')
    assert pickle.loads(pickle.dumps(term)) == eval(repr(term)) == term
    assert Term.parse(str(term), "swi") == term != Term.parse(str(term))


def test_the_dialect_holds_for_all_text():
    engine = Engine(dialect="swi")
    engine.add_clause('word("cats")')
    engine.add_example('t("cat")')
    assert engine.find_all("S", '?- word(W), string_concat(S, "s", W)') == [Term.string("cat")]
    assert engine.cover('t(X) :- string_concat(X, "s", W), word(W).').to_numpy().tolist() == [[True]]
    with pytest.raises(Error, match="iso, swi"):
        Engine(dialect="yap")


def test_an_example_keeps_its_string_in_the_default_dialect():
    example = Term("t", Term.string("a"))
    engine = Engine(examples=[Term("neg", example)])
    assert (engine.example(1), engine.labels.tolist()) == (example, [-1])
