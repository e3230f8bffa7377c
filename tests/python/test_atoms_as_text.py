"""Whatever an atom of the data holds, every output carries it as text, by the lights of that format's own reader."""
import json
import subprocess
from xml.etree import ElementTree

import pytest

import hotpack

NAMES = ["</text><script>alert(1)</script>", '"]; evil [label="', "'). :- halt(3). x('", "line\nbreak\\", "nul\0bell\a",
         "&amp;\\N\\l", "é€😀\uffff", "*/ % ]]>"]


@pytest.fixture(params=NAMES, ids=range(len(NAMES)))
def name(request):
    return request.param


@pytest.fixture
def engine(name):
    made = hotpack.Engine(examples=[f"e(k{key})" for key in range(4)])
    made.add_facts("p", [("k0", name), ("k1", name), ("k2", "plain"), ("k3", "other")])
    return made


@pytest.fixture
def tree(engine, name):
    return hotpack.TreeLearner(engine, "rmode(p(+K, #)).").fit(targets=[name, name, "no", "no"]).tree_


def texts_of(svg):
    root = ElementTree.fromstring(svg)
    assert not [element for element in root.iter() if element.tag.endswith("script")]
    return "".join("".join(element.itertext()) for element in root.iter() if element.tag.endswith("}text"))


def test_in_json(tree, name):
    assert name in [hotpack.Term.parse(f"f({text})").arguments[0] for text in tree.to_dict()["classes"]]


def test_in_pictures(tree, name):
    drawn = subprocess.run(["dot", "-Tsvg"], input=tree.to_dot().encode(), capture_output=True, check=True).stdout
    assert drawn.count(b'class="node"') == 3
    for svg in (tree.to_svg().encode(), drawn):
        # XML has no way to write this one.
        assert str(hotpack.Term("f", name.replace("\uffff", "\ufffd")))[2:-1] in texts_of(svg)


def test_in_the_picture_of_a_pack(name, build, tmp_path):
    (tmp_path / "data.pl").write_text("begin(model(1)). p(a). end(model(1)).")
    dot = subprocess.run([build / "hotpack", "explain", tmp_path / "data.pl", "--queries", "-", "--format", "dot"],
                         input=f"?- {hotpack.Term('p', name)}.".encode(), capture_output=True, check=True).stdout
    drawn = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, check=True).stdout
    assert str(hotpack.Term("p", name.replace("\uffff", "\ufffd"))) in texts_of(drawn)


def test_in_a_saved_program(tree, engine, name, tmp_path):
    tree.save(tmp_path / "tree.pl")
    assert hotpack.Tree.load(tmp_path / "tree.pl").predict(engine).tolist() == [name, name, "no", "no"]
    goal = f"atom_codes(A, {list(map(ord, name))}), assertz(p(k0, A)), hotpack_predict(e(k0), Class), Class == A"
    assert subprocess.run(["swipl", "-g", goal, "-t", "halt", tmp_path / "tree.pl"], capture_output=True).returncode == 0


def test_in_the_reason_of_an_answer(name, build, tmp_path):
    (tmp_path / "data.pl").write_text(f"begin(model(1)). {hotpack.Term('p', name)}. end(model(1)).")
    line = subprocess.run([build / "hotpack", "cover", tmp_path / "data.pl", "--queries", "-", "--format", "jsonl"],
                          input=b"?- p(X), throw(p(X)).", capture_output=True, check=True).stdout
    assert json.loads(line)["undecided"][0]["reason"] == f"uncaught exception: {hotpack.Term('p', name)}"
