"""How fast and how well trees are learned from the shared data."""
import json
from pathlib import Path
from typing import Any

from commands import ROOT, SHARED, on_shared_data, run, scratch, shared_workload
from markdown import figure, table


def _learn(build: Path, *arguments: str | Path) -> tuple[dict[str, Any], float]:
    seconds = run([build / "hotpack", "learn", *arguments, "--format", "json"])["process"]
    return json.loads(scratch("output").read_text()), seconds


def learning(build: Path, _docs: Path) -> str:
    data = SHARED / "datasets"
    tasks: dict[str, list[str | Path]] = {
        "Bongard, models": [data / "bongard/models"], "Bongard, keys": [data / "bongard/keys"],
        "Machines, models": [data / "machines/models"], "Machines, keys": [data / "machines/keys"],
        "Mutagenesis": [data / "mutagenesis"], "Carcinogenesis": [data / "carcinogenesis"],
        "HIV": [*shared_workload("hiv").inputs, ROOT / "bench/hiv.s"]}
    rows = []
    for name, inputs in tasks.items():
        whole, seconds = _learn(build, *inputs)
        unseen = _learn(build, *inputs, "--folds", "10")[0]["cross_validation"]
        rows.append([name, figure(seconds), str(whole["tests"]), f"{whole['correct']:,} of {whole['examples']:,}",
                     *(f"{unseen[count] / whole['examples']:.1%}" for count in ("correct", "majority")),
                     f"{unseen['area_under_roc']:.3f}" if unseen["area_under_roc"] is not None else "-"])
    return table(["data", "seconds", "tests", "right in training", "cross-validated", "majority class", "area under ROC"], rows)


SECTIONS = {"learning": on_shared_data(learning)}
