"""Whether the installed Popper asks of its tester what ours gives.

Popper's version number stays the same over many commits, so its source decides. Nothing here imports its tester.
"""
import ast
import importlib
import importlib.util
from pathlib import Path

from ..errors import Error

SUPPORTED = "Popper 5.0.0 (commit a4f3eb1 of logic-and-learning-lab/Popper)"

# Of its Tester, each with its parameters.
METHODS = {
    "__init__": "settings, state", "test_prog": "prog, prog_size", "test_prog_noisy": "prog, prog_size", "test_prog_all": "prog",
    "_test_prog_pos": "prog", "test_prog_neg": "prog", "test_prog_inconsistent": "prog", "reduce_inconsistent": "program",
    "is_sat": "prog", "is_body_sat": "body", "is_literal_redundant": "body, literal", "is_neg_reducible": "body, literal",
    "diff_subs_single": "literal", "has_redundant_literal": "prog", "find_pointless_relations": ""}
# Only that Tester itself calls these.
INTERNAL_METHODS = {"parse_rule", "parse_body", "using"}
RESULT_FIELDS = "tp, fn, tn, fp, pos_covered, neg_covered, inconsistent, conf_matrix, mdl, too_few_tp, too_many_fp"
HELPERS = "canonicalise_prog_hash", "order_rule", "prog_is_recursive", "rule_is_recursive", "format_prog"


class UnsupportedPopper(Error):
    """Popper is not installed, or its interface is not that of the supported version."""


def check_popper() -> None:
    spec = importlib.util.find_spec("popper")
    if spec is None:
        raise UnsupportedPopper(f"Popper is not installed in this Python; hotpack supports {SUPPORTED}")
    if not spec.submodule_search_locations:
        raise UnsupportedPopper(f"the file {spec.origin} hides Popper's package; rename it, or start in another folder")
    folder = Path(next(iter(spec.submodule_search_locations)))
    difference = _difference_in_tester(folder / "tester.py") or _difference_elsewhere(folder)
    if difference:
        raise UnsupportedPopper(f"hotpack supports {SUPPORTED}, and the one in {folder} is another: {difference}")


def _difference_in_tester(file: Path) -> str | None:
    try:
        classes = {node.name: node.body for node in ast.parse(file.read_bytes()).body if isinstance(node, ast.ClassDef)}
    except (OSError, SyntaxError):
        return f"it has no {file.name} that this Python can read"
    methods = {node.name: ", ".join(parameter.arg for parameter in node.args.args[1:] + node.args.kwonlyargs)
               for node in classes.get("Tester", ()) if isinstance(node, ast.FunctionDef)}
    for name, parameters in METHODS.items():
        if methods.get(name) != parameters:
            return f"its Tester has no {name}({parameters})"
    if further := methods.keys() - METHODS.keys() - INTERNAL_METHODS:
        return f"its Tester also has {', '.join(sorted(further))}"
    fields = ", ".join(ast.unparse(node.target) for node in classes.get("TestResult", ()) if isinstance(node, ast.AnnAssign))
    return None if fields == RESULT_FIELDS else "its TestResult has other fields"


def _difference_elsewhere(folder: Path) -> str | None:
    for file in sorted(folder.glob("*.py")):
        if file.name != "tester.py" and any(bridge in file.read_bytes() for bridge in (b"janus_swi", b"pyswip")):
            return f"its {file.name} calls Prolog too"
    try:
        util = importlib.import_module("popper.util")
        importlib.import_module("bitarray")
    except ImportError as error:
        raise UnsupportedPopper(f"the Popper in {folder} is not fully installed: {error}") from error
    return next((f"its util.py has no {name}" for name in HELPERS if not hasattr(util, name)), None)
