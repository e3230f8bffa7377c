"""The examples run and are quoted truly, and the library shows nothing but its interface."""
import re
import subprocess
import sys

import pytest


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_examples_run(root, build):
    data = root / "docs/examples/trains.pl", root / "docs/examples/examples.pl"
    assert output(build / "example-search", *data) == "east(T) :- car(T, C), short(C), closed(C).\n"
    assert output(build / "example-count", *data, "east(T) :- car(T, C), long(C).") == "covers 4\n"
    shown = output(sys.executable, root / "docs/examples/trains.py", *data)
    assert shown.startswith("accuracy: [0.67, 1.0]\n") and shown.endswith("['pos', 'pos', 'pos', 'neg', 'neg', 'neg']\n")


@pytest.mark.parametrize("example, language", [("search.cpp", "cpp"), ("count.c", "c")])
def test_the_docs_quote_them(root, example, language):
    quoted = re.search(f"```{language}\n(.*?)```", (root / "docs/library.md").read_text(), re.DOTALL)[1]
    excerpts = ".*".join(map(re.escape, quoted.split("  // ...\n")))
    assert re.search(excerpts, (root / "docs/examples" / example).read_text(), re.DOTALL)


def test_only_public_symbols_are_exported(build):
    symbols = [line.split(" ", 2)[2] for line in output("nm", "-DC", "--defined-only", build / "libhotpack.so").splitlines()]
    public = re.compile(r"hotpack_[a-z_]+$|((typeinfo|typeinfo name|vtable) for )?hotpack::([A-Z]|[a-z_]+[(\[])")
    assert "hotpack_engine_cover" in symbols
    assert [symbol for symbol in symbols if not public.match(symbol) or "::Impl::" in symbol] == []
