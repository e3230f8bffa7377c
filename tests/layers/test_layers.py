"""Each folder uses only those before it in the table of docs/architecture.md, so no two need each other.

An include is one way to use a folder. Calling a function that it defines is another, and shows only in the object files."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HOTPACK_BUILD", ROOT / "build"))
LAYERS = ("gc", "wam", "cfjit", "llvmgen", "runtime")
PUBLIC = "runtime/include/hotpack"
INTERFACE = "runtime/api"
CLIENTS = ("runtime/c", "runtime/cli", "runtime/python/core")
# They declare what runtime/api defines. The other public headers hold plain values.
INTERFACE_HEADERS = ("hotpack/engine.hpp", "hotpack/hotpack.hpp", "hotpack/hotpack.h")

ORDER = re.findall(r"^\| `([a-z/]+)/` \|", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.MULTILINE)
SOURCES = sorted(path.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("*")
                 if path.suffix in (".cpp", ".hpp", ".h"))


def is_below(lower, upper):
    assert {lower, upper} <= set(ORDER), "each folder needs a row in docs/architecture.md"
    return ORDER.index(lower) <= ORDER.index(upper)


def may_include(folder, header):
    if header.startswith(("llvm/", "llvmgen/")) and not folder.startswith("llvmgen"):
        return False
    if header.startswith("hotpack/"):
        return folder == PUBLIC or is_below(INTERFACE if header in INTERFACE_HEADERS else PUBLIC, folder)
    if not header.startswith(tuple(layer + "/" for layer in LAYERS)):
        # Users need no library of ours to compile against the public headers.
        return folder != PUBLIC or "/" not in header
    used = str(Path(header).parent)
    return used == folder if folder in (PUBLIC, *CLIENTS) else is_below(used, folder)


def upward_calls(symbols):
    """`symbols` has, for each source, what nm says of its object file."""
    homes = {line.split()[0]: source for source, lines in symbols.items() for line in lines if line.split()[1] in "TDBR"}
    calls = [(source, line.split()[0]) for source, lines in symbols.items() for line in lines if line.split()[1] == "U"]
    return [f"{source} uses {name} of {homes[name]}" for source, name in calls
            if name in homes and not is_below(str(homes[name].parent), str(source.parent))]


def source_of(unit):
    """A folder that is compiled as one file goes by its first source."""
    if unit.parent.name == "Unity":
        sources = [Path(name) for name in re.findall(r'#include "(.*)"', unit.read_text())]
        assert len({source.parent for source in sources}) == 1
        unit = sources[0]
    return Path(os.path.relpath(unit.resolve(), ROOT))


def test_the_table_has_each_folder_once():
    assert len(set(ORDER)) == len(ORDER)
    assert {str(source.parent) for source in SOURCES} - set(ORDER) == set()
    assert [folder for folder in ORDER if not (ROOT / folder).is_dir()] == []


def test_includes_go_one_way():
    includes = [(source, header) for source in SOURCES
                for header in re.findall(r'^\s*#\s*include\s*["<](.*?)[">]', (ROOT / source).read_text("utf-8"), re.MULTILINE)]
    assert len(includes) > len(SOURCES)
    assert [f"{source} includes {header}" for source, header in includes
            if ".." in header or not may_include(str(source.parent), header)] == []


def test_calls_go_one_way():
    symbols = {}
    for unit in json.loads((BUILD / "compile_commands.json").read_text()):
        source = source_of(Path(unit["file"]))
        if source in SOURCES:
            listing = subprocess.check_output(["nm", "--portability", re.search(r" -o (\S+)", unit["command"])[1]],
                                              cwd=unit["directory"], text=True)
            symbols[source] = listing.splitlines()
    assert {source.parent for source in symbols} >= {source.parent for source in SOURCES
                                                     if source.suffix == ".cpp" and source.parts[0] != "llvmgen"}
    assert upward_calls(symbols) == []


def test_no_source_is_over_500_lines():
    files = [path for top in (*LAYERS, "tests", "bench") for path in (ROOT / top).rglob("*")
             if path.suffix in (".c", ".cpp", ".h", ".hpp", ".pl", ".py")]
    assert [path for path in files if path.read_bytes().count(b"\n") > 500] == []


@pytest.mark.parametrize("folder, header", [
    ("wam/engine", "wam/emulator/emulator.hpp"), ("gc", "wam/term/term.hpp"), ("cfjit/run", "hotpack/options.hpp"),
    ("runtime/read/loader", "runtime/cover/workers/worker.hpp"), ("runtime/learn/learners", "hotpack/engine.hpp"),
    ("runtime/api", "llvmgen/ir/layout.hpp"), ("cfjit/backend", "llvm/IR/Module.h"), ("runtime/cli", "runtime/api/state.hpp"),
    (PUBLIC, "fmt/core.h"), (PUBLIC, "gc/cell.hpp")])
def test_a_wrong_include_is_noticed(folder, header):
    assert not may_include(folder, header)


def test_a_call_upwards_is_noticed():
    learner, interface = Path("runtime/learn/learners/learner.cpp"), Path("runtime/api/engine.cpp")
    symbols = {learner: ["learn T 0 8", "cover U"], interface: ["cover T 0 8", "learn U"]}
    assert upward_calls(symbols) == [f"{learner} uses cover of {interface}"]
