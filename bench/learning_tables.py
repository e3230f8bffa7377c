"""How fast and how well trees and ensembles are learned from the shared data."""
import importlib.util
import json
import statistics
import sys
from pathlib import Path
from typing import Any

from commands import ROOT, SHARED, Figures, alternate, on_shared_data, run, scratch, shared_workload
from markdown import figure, table


DATA = SHARED / "datasets"
ENSEMBLES = ("forest", "boost")


def learn(build: Path, *arguments: str | Path) -> tuple[dict[str, Any], Figures]:
    figures = run([build / "hotpack", "learn", *arguments, "--format", "json"])
    return json.loads(scratch("output").read_text()), figures


def learning(build: Path, _docs: Path) -> str:
    tasks: dict[str, list[str | Path]] = {
        "Bongard, models": [DATA / "bongard/models"], "Bongard, keys": [DATA / "bongard/keys"],
        "Machines, models": [DATA / "machines/models"], "Machines, keys": [DATA / "machines/keys"],
        "Mutagenesis": [DATA / "mutagenesis"], "Carcinogenesis": [DATA / "carcinogenesis"],
        "HIV": [*shared_workload("hiv").inputs, ROOT / "bench/hiv.s"]}
    rows = []
    for name, inputs in tasks.items():
        whole, figures = learn(build, *inputs)
        unseen = learn(build, *inputs, "--folds", "10")[0]["cross_validation"]
        rows.append([name, figure(figures["process"]), str(whole["tests"]), f"{whole['correct']:,} of {whole['examples']:,}",
                     *(f"{unseen[count] / whole['examples']:.1%}" for count in ("correct", "majority")),
                     f"{unseen['area_under_roc']:.3f}" if unseen["area_under_roc"] is not None else "-"])
    return table(["data", "seconds", "tests", "right in training", "cross-validated", "majority class", "area under ROC"], rows)


def tree_search(build: Path, _docs: Path) -> str:
    inputs: list[str | Path] = [*shared_workload("hiv").inputs, ROOT / "bench/hiv.s", "--threads", "1"]
    learn(build, *inputs, "--trace", scratch("trace.pl"))
    seconds = alternate({
        "learn": lambda: learn(build, *inputs)[1],
        "cover": lambda: run([build / "hotpack", "cover", *inputs, "--queries", scratch("trace.pl"), "--format", "digest"])}, 3)
    whole, cover = seconds["learn"]["process"], seconds["cover"]["process"]
    return table(["one HIV tree, one thread", "loading and answering its trace", "ratio"],
                 [[f"{figure(whole)} s", f"{figure(cover)} s", figure(whole / cover)]])


def ensemble_folds(build: Path, _docs: Path) -> str:
    rows = []
    accuracies: dict[str, list[float]] = {method: [] for method in ("tree", *ENSEMBLES)}
    for name in ("Mutagenesis", "Carcinogenesis", "Alzheimer"):
        row = [name]
        for method, found in accuracies.items():
            whole, figures = learn(build, DATA / name.lower(), "--method", method, "--folds", "10")
            found.append(whole["cross_validation"]["correct"] / whole["examples"])
            row.append(f"{found[-1]:.1%} in {figure(figures['process'])} s")
        rows.append(row)
    rows.append(["mean", *(f"{statistics.mean(found):.1%}" for found in accuracies.values())])
    return table(["ten folds of", *accuracies], rows)


def ensemble_hiv(build: Path, _docs: Path) -> str:
    train, validation = DATA / "hiv/train.pl", DATA / "hiv/validation.pl"
    results: dict[str, tuple[list[float], list[Figures]]] = {}
    for method in ("tree", *ENSEMBLES):
        runs = [learn(build, DATA / "hiv/molecules.pl.gz", ROOT / "bench/hiv.s", "--examples", train, "--test", validation,
                      "--method", method, "--seed", seed) for seed in ("1" if method == "tree" else "123")]
        results[f"`--method {method}`"] = [whole["test"]["auc"] for whole, _ in runs], [figures for _, figures in runs]
    rival = None
    if importlib.util.find_spec("rdkit"):
        molecules = shared_workload("hiv").inputs[0]
        figures = run([sys.executable, ROOT / "bench/fingerprint_forest.py", molecules, train, validation])
        rival = figures["processor"] = figures["forest"]
        results["scikit-learn's forest on fingerprints"] = [float(scratch("output").read_text())], [figures]
    rows = []
    for name, (areas, measured) in results.items():
        processor = statistics.median(figures["processor"] for figures in measured)
        rows.append([name, ", ".join(f"{area:.3f}" for area in areas), figure(processor),
                     figure(processor / rival) if rival else "-", f"{max(figures['megabytes'] for figures in measured):,.0f}"])
    return table(["on HIV", "area under ROC, seeds 1 to 3", "processor, s", "share of the rival's", "peak memory, MB"], rows)


SECTIONS = {"learning": on_shared_data(learning), "tree-search": on_shared_data(tree_search),
            "ensemble-folds": on_shared_data(ensemble_folds), "ensemble-hiv": on_shared_data(ensemble_hiv)}
