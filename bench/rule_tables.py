"""`hotpack learn --method rules` beside Aleph and Popper, each as a whole process."""
import os
import random
import re
import statistics
from pathlib import Path
from typing import Any

import popper_tables
from commands import Figures, alternate, run, scratch
from language_tables import with_aleph
from learning_tables import DATA, learn
from markdown import figure, ratio, table

FOLDS = 10
# Popper then gives the best that it has.
POPPER_SECONDS = 120
# A run that takes longer is made only once.
SHORT_SECONDS = 5

# The positive and the negative ones, as lines.
Examples = tuple[list[str], list[str]]


def _examples_of(stem: Path) -> Examples:
    positives, negatives = (re.findall(r"^\w+\(.*\)\.", stem.with_suffix(ending).read_text(), re.MULTILINE)
                            for ending in (".f", ".n"))
    return positives, negatives


def _write(name: str, examples: Examples) -> Path:
    for ending, lines in zip((".f", ".n"), examples):
        scratch(name + ending).write_text("".join(line + "\n" for line in lines))
    return scratch(name)


def _run_aleph(task: Path, training: Path, then: str = "true") -> Figures:
    """It is told to keep quiet, which is faster. Its status tells of a rule in the data that no clause reaches."""
    goal = f"read_all('{task / 'aleph'}', '{training}'), set(verbosity, 0), induce, {then}"
    figures = run(["swipl", "-O", "-g", goal, "-t", "halt", os.environ["HOTPACK_ALEPH"]], check=False)
    if "[theory]" not in scratch("output").read_text():
        raise SystemExit(f"Aleph failed on {task}")
    return figures


def _right_on(build: Path, task: Path, held_out: Examples) -> tuple[int, int]:
    """How many of the examples Aleph and hotpack get right, having learnt from all the others."""
    positives, negatives = ([line for line in lines if line not in unseen]
                            for lines, unseen in zip(_examples_of(task / "aleph"), held_out))
    training, test = _write("training", (positives, negatives)), _write("test", held_out)
    _run_aleph(task, training, f"test('{test}.f', noshow, P, _), test('{test}.n', noshow, N, All), "
                               "Right is P + All - N, format('right ~d~n', [Right])")
    theirs = int(re.findall(r"right (\d+)", scratch("output").read_text())[-1])
    files = [f"--{flag}={stem}{ending}" for flag, stem in (("examples", training), ("test", test)) for ending in (".f", ".n")]
    return theirs, learn(build, task / "aleph.b", *files, "--method", "rules")[0]["test"]["correct"]


def _accuracies(build: Path, task: Path, parts: list[Examples]) -> str:
    total = sum(len(positives) + len(negatives) for positives, negatives in parts)
    return ", ".join(f"{sum(right) / total:.1%}" for right in zip(*(_right_on(build, task, part) for part in parts)))


def against_aleph(build: Path, _docs: Path) -> str:
    rows = []
    for task in (DATA / "alzheimer", DATA / "carcinogenesis"):
        runs = alternate({"aleph": lambda: _run_aleph(task, task / "aleph"),
                          "own": lambda: learn(build, task, "--method", "rules")[1]}, 3)
        theirs, ours = runs["aleph"]["process"], runs["own"]["process"]
        positives, negatives = (random.Random(1).sample(lines, len(lines)) for lines in _examples_of(task / "aleph"))
        folds = [(positives[fold::FOLDS], negatives[fold::FOLDS]) for fold in range(FOLDS)]
        rows.append([task.name, figure(theirs), figure(ours), ratio(theirs, ours), _accuracies(build, task, folds),
                     _accuracies(build, task, [_examples_of(task / "test")]) if (task / "test.f").exists() else "-"])
    return table(["task", "Aleph, s", "hotpack, s", "speed-up", "ten folds: Aleph, hotpack", "test set: Aleph, hotpack"], rows)


def _errors_of(build: Path, task: Path, rules: list[str]) -> int:
    """Popper's own count is not always that of the program it ends with."""
    clauses = ", ".join(f"({rule.removesuffix('.')})" for rule in rules)
    scratch("program.pl").write_text(f"program([{clauses}]).\n")
    run([build / "hotpack", "cover", task, "--queries", scratch("program.pl")])
    counts = re.findall(r"(\d+) of (\d+) (positive|negative)", scratch("output").read_text())
    return sum(int(all_) - int(covered) if kind == "positive" else int(covered) for covered, all_, kind in counts)


def _pair(build: Path, task: Path, seed: int) -> tuple[dict[str, Any], dict[str, Any]]:
    theirs = popper_tables.learn("swi", task, seed, "--timeout", str(POPPER_SECONDS), most_programs=-1)
    report, figures = learn(build, task, "--method", "rules", *popper_tables.flags_for(task))
    return theirs, {**report, **figures}


def against_popper(build: Path, _docs: Path) -> str:
    rows, gains = [], []
    for task in popper_tables.tasks():
        pairs = [_pair(build, task, 0)]
        pairs += [_pair(build, task, seed) for seed in (1, 2) if pairs[0][0]["process"] < SHORT_SECONDS]
        popper, own = pairs[0]
        if any(other["rules"] != own["rules"] for _, other in pairs):
            raise SystemExit(f"hotpack found different programs for {task.name}")
        theirs, ours = (statistics.median(pair[side]["process"] for pair in pairs) for side in (0, 1))
        gains.append(theirs / ours)
        rows.append([task.name, f"{popper['size']}; {_errors_of(build, task, popper['rules'])}",
                     f"{own['size']}; {own['examples'] - own['correct']}", "yes" if own["optimal"] else "no",
                     figure(theirs) + ("" if popper["is_finished"] else ", cut short"), figure(ours), ratio(theirs, ours)])
    rows.append(["geometric mean", *[""] * 5, ratio(statistics.geometric_mean(gains), 1)])
    return table(["task", "Popper: size; errors", "hotpack: size; errors", "proved", "Popper, s", "hotpack, s", "speed-up"], rows)


SECTIONS = {"rules-aleph": with_aleph(against_aleph), "rules-popper": popper_tables.with_popper(against_popper)}
