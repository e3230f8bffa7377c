"""Popper on SWI-Prolog and on hotpack. HOTPACK_POPPER_PYTHON names a Python that has Popper, janus_swi and hotpack."""
import gzip
import json
import os
import statistics
from pathlib import Path
from typing import Any

from commands import ROOT, SHARED, Section, on_shared_data, run, scratch
from markdown import figure, ms, ratio, table

# Two tasks take more than a minute. A time limit would give the faster tester more to do, and this does not.
MOST_PROGRAMS = 10_000
REPETITIONS = 3


def tasks() -> list[Path]:
    """Popper reads no gzipped file."""
    for file in (SHARED / "datasets/popper").glob("*/*"):
        copy = scratch(file.parent.name) / file.name.removesuffix(".gz")
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes())
    return sorted(scratch(folder.name) for folder in (SHARED / "datasets/popper").iterdir() if folder.is_dir())


def flags_for(task: Path) -> list[str]:
    return ["--noisy"] if "noisy" in task.name else []


def learn(way: str, task: Path, seed: int, *options: str, most_programs: int = MOST_PROGRAMS) -> dict[str, Any]:
    """Popper's search depends on the order of Python's sets, and so on the seed."""
    python = Path(os.environ["HOTPACK_POPPER_PYTHON"])
    # janus_swi looks for its SWI-Prolog on the path.
    figures = run(["env", f"PYTHONHASHSEED={seed}", f"PATH={python.parent}:{os.environ['PATH']}", python,
                   ROOT / "bench/popper_run.py", way, str(most_programs), task, *flags_for(task), *options])
    return {**json.loads(scratch("output").read_text().splitlines()[-1]), **figures}


def _found(outcome: dict[str, Any]) -> str:
    return f"{outcome['size']}; {sum(outcome['errors'])}" if outcome["is_finished"] else "cut short"


def times(_build: Path, _docs: Path) -> str:
    rows, gains = [], []
    for task in tasks():
        pairs = [(learn("swi", task, seed), learn("hotpack", task, seed)) for seed in range(REPETITIONS)]
        if any(_found(swi) != _found(own) for swi, own in pairs):
            raise SystemExit(f"Popper found different programs for {task.name}: {pairs}")
        swi_tester, swi_whole = (statistics.median(swi[part] for swi, _ in pairs) for part in ("tester", "process"))
        tester, whole = (statistics.median(swi[part] / own[part] for swi, own in pairs) for part in ("tester", "process"))
        gains.append((tester, whole))
        rows.append([task.name, _found(pairs[0][0]), figure(swi_whole), ms(swi_tester), ratio(tester, 1), ratio(whole, 1)])
    rows.append(["geometric mean", "", "", "", *(ratio(statistics.geometric_mean(part), 1) for part in zip(*gains))])
    heading = ["task", "size; errors", "on SWI-Prolog, s", "in its tester, ms", "speed-up of the tester", "of the whole run"]
    return table(heading, rows)


def calls(_build: Path, _docs: Path) -> str:
    outcomes = {task.name: learn("both", task, 0) for task in tasks()}
    total, by_time_out, otherwise = (sum(outcome[part] for outcome in outcomes.values())
                                     for part in ("calls", "differing_by_time_out", "differing"))
    return table(["tasks", "calls", "different, after a time-out", "different otherwise"],
                 [[f"{number:,}" for number in (len(outcomes), total, by_time_out, otherwise)]])


def with_popper(section: Section) -> Section:
    skipped = "Skipped: `HOTPACK_POPPER_PYTHON` did not name a Python with Popper.\n"
    return on_shared_data(lambda build, docs: section(build, docs) if "HOTPACK_POPPER_PYTHON" in os.environ else skipped)


SECTIONS = {"popper": with_popper(times), "popper-calls": with_popper(calls)}
