"""The costs of the Python package, as python_costs.py measures them."""
import sys
from functools import partial
from pathlib import Path

from commands import ROOT, Figures, alternate, on_shared_data, run, shared_workload
from markdown import figure, ms, ratio, table

SMALL_CALLS = "cover(text).to_numpy()", "cover_one(text).tobytes()", "cover_one(tuples).tobytes()", "covers_any(tuples)"


def _measure(build: Path, *arguments: str | Path) -> Figures:
    return run(["env", f"PYTHONPATH={build / 'python'}", sys.executable, ROOT / "bench/python_costs.py", *arguments])


def python(build: Path, _docs: Path) -> str:
    seconds = alternate({"query": partial(_measure, build)})["query"]
    rows = []
    for number, call in enumerate(SMALL_CALLS):
        whole, evaluation = seconds[f"call{number}"], seconds[f"eval{number}"]
        rows.append([f"`{call}`", *(figure(1e6 * part) for part in (whole, evaluation, whole - evaluation))])
    return table(["call", "in all, µs", "evaluation, µs", "on top, µs"], rows)


def cluster(build: Path, _docs: Path) -> str:
    hiv = shared_workload("hiv")
    seconds = _measure(build, hiv.inputs[0], hiv.inputs[2], hiv.queries)
    batches = {1: "1 query, 1 molecule", 100: "100 queries, 41,127 molecules", 1000: "1,000 queries, 41,127 molecules"}
    rows = [[name, ms(seconds[f"alone{size}"]), ms(seconds[f"cluster{size}"]),
             ratio(seconds[f"alone{size}"], seconds[f"cluster{size}"])] for size, name in batches.items()]
    # The cluster takes half the time alone plus its own cost, so it wins once the time alone is twice that cost.
    cost = seconds["cluster1000"] - seconds["alone1000"] / 2
    molecules = 41127 * 2 * cost / seconds["alone1000"]
    return (table(["batch", "one engine, ms", "two workers, ms", "speed-up"], rows) +
            f"\nThe cluster adds {ms(cost)} ms to a batch of 1,000 queries, so two workers should pay from {ms(2 * cost)} ms "
            f"of evaluation a batch: about {figure(round(molecules, -4))} such molecules.\n")


SECTIONS = {"python": python, "cluster": on_shared_data(cluster)}
