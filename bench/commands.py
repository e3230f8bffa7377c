"""Runs hotpack and its rivals in turn, and takes medians."""
import gzip
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest.mock import patch

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT / os.environ.get("HOTPACK_SHARED", "../shared")
REPETITIONS = 5
SCRATCH = tempfile.TemporaryDirectory(prefix="hotpack-bench-")
# No measurement depends on the user's cache of machine code.
os.environ["HOTPACK_CACHE"] = "off"

# Seconds by name ("eval", "load", "llvm", "process", "processor"), and "megabytes".
Figures = dict[str, float]
Job = Callable[[], Figures]
# From the build folder and that of the docs to a piece of a page.
Section = Callable[[Path, Path], str]


@dataclass
class Workload:
    inputs: list[str]
    queries: Path
    # The right output, if it is known.
    expected: str | None = None


def scratch(name: str) -> Path:
    return Path(SCRATCH.name) / name


def on_shared_data(section: Section) -> Section:
    return section if (SHARED / "workloads").exists() else lambda _build, _docs: "Skipped: the shared workloads were absent.\n"


def _unpacked(path: Path) -> Path:
    if path.suffix != ".gz":
        return path
    with gzip.open(path) as packed, scratch(path.stem).open("wb") as plain:
        shutil.copyfileobj(packed, plain)
    return scratch(path.stem)


@cache
def shared_workload(name: str) -> Workload:
    folder = SHARED / "workloads" / name
    words = (folder / "inputs").read_text().split()
    return Workload([word if word.startswith("--") else str(_unpacked(SHARED / word)) for word in words],
                    folder / "queries.pl", (folder / "expected.tsv").read_text())


def run(command: Sequence[str | Path], expected: str | None = None, check: bool = True) -> Figures:
    """Also picks up a line such as `seconds load=1.5 eval=2.5` from standard error."""
    with scratch("output").open("w+") as output, scratch("errors").open("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        figures = {"process": time.perf_counter() - start, "processor": usage.ru_utime + usage.ru_stime,
                   "megabytes": usage.ru_maxrss / 1024}
    messages = scratch("errors").read_text(errors="replace")
    if (check and status != 0) or expected not in (None, scratch("output").read_text()):
        raise SystemExit(f"{' '.join(map(str, command))} failed or gave wrong answers\n{messages[-500:]}")
    if line := re.search(r"^seconds .*", messages, re.MULTILINE):
        figures |= {name: float(value) for name, value in re.findall(r"(\w+)=([\d.]+)", line[0])}
    return figures


def with_packages(script: Path, *arguments: object) -> Figures:
    """Runs a Python script that needs those in build/packages."""
    return run(["env", f"PYTHONPATH={ROOT / 'build/packages'}", sys.executable, script, *map(str, arguments)])


def duckdb(*arguments: object) -> Figures:
    return with_packages(ROOT / "bench/duckdb_run.py", *arguments)


def with_statistics(command: Sequence[str | Path], expected: str | None = None) -> Job:
    def job() -> Figures:
        figures = run([*command, "--stats", scratch("stats")], expected)
        seconds: Figures = json.loads(scratch("stats").read_text())["seconds"]
        return figures | seconds
    return job


def on_all_cores(build: Path, workload: Workload, *options: str) -> Job:
    return with_statistics([build / "hotpack", "cover", *workload.inputs, "--queries", workload.queries, "--format", "digest",
                            *options], workload.expected)


def hotpack(build: Path, workload: Workload, *options: str) -> Job:
    return on_all_cores(build, workload, "--threads", "1", *options)


def _with_cache(job: Job, folder: str) -> Figures:
    with patch.dict(os.environ, HOTPACK_CACHE=folder):
        return job()


def cold(job: Job) -> Job:
    """Each run starts with an empty cache."""
    return lambda: _with_cache(job, tempfile.mkdtemp(dir=SCRATCH.name))


def warm(job: Job) -> Job:
    """The runs share a cache of their own, which one run fills beforehand."""
    folder = tempfile.mkdtemp(dir=SCRATCH.name)
    _with_cache(job, folder)
    return lambda: _with_cache(job, folder)


def swi(workload: Workload, packs: bool) -> Job:
    goal, script = ("packs_main", "replay_packs.pl") if packs else ("main", "replay.pl")
    # It objects to a rule of Carcinogenesis that no query reaches, and says so in its status.
    return lambda: run(["swipl", "-O", "-g", goal, "-t", "halt", SHARED / "workloads" / script, "--", *workload.inputs,
                        "--queries", workload.queries], workload.expected, check=False)


def swi_ways(name: str) -> dict[str, Job]:
    """Those that may be its best. Packs gain nothing on one query at a time, and rings takes minutes without them."""
    jobs = {"packs": swi(shared_workload(name), True), "plain": swi(shared_workload(name), False)}
    if name in ("trains", "lists", "zendo", "wordnet", "imdb"):
        del jobs["packs"]
    if name == "rings":
        del jobs["plain"]
    return jobs


def alternate(jobs: Mapping[str, Job], repetitions: int = REPETITIONS) -> dict[str, Figures]:
    """The median of each figure of each job."""
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(repetitions)]
    return {name: {figure: statistics.median(results[name][figure] for results in rounds) for figure in rounds[0][name]}
            for name in jobs}
