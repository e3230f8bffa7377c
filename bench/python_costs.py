"""What Python and Dask add to an evaluation. It needs the built package on the path, and prints `seconds NAME=...`."""
import statistics
import sys
import tempfile
import time
import timeit
from collections.abc import Callable

from distributed import Client, LocalCluster

import hotpack
from hotpack.distributed import ShardedEngine
from python_tables import SMALL_CALLS


def seconds_of(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def one_small_query() -> dict[str, float]:
    calls = 20_000
    engine = hotpack.Engine(examples=[f"east(t{train})" for train in range(10)], threads=1)
    engine.load_text("".join(f"car(t{car % 10}, c{car}). short(c{2 * car}). " for car in range(30)))
    names = {"engine": engine, "text": "east(T) :- car(T, C), short(C)",
             "tuples": (("east", (0,)), (("car", (0, 1)), ("short", (1,))))}
    figures = {}
    for number, call in enumerate(SMALL_CALLS):
        before = engine.statistics()["seconds"]["eval"]
        figures[f"call{number}"] = timeit.timeit("engine." + call, number=calls, globals=names) / calls
        figures[f"eval{number}"] = (engine.statistics()["seconds"]["eval"] - before) / calls
    return figures


def on_a_cluster(facts: str, examples: str, query_file: str) -> dict[str, float]:
    """Each batch has queries that the engines have not seen, since they would remember the answers."""
    with open(query_file) as lines:
        queries = [line for line in dict.fromkeys(lines) if not line.startswith(":-")]
    engine = hotpack.Engine(facts, examples, threads=1, mode="lazy")
    figures: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        engine.write_shards(folder, 2)
        with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
            with Client(cluster) as client, ShardedEngine(client, folder, threads=1, mode="lazy") as sharded:
                for size, chosen in ((1, [1]), (100, None), (1000, None)):
                    batches = ["".join(queries[first:first + size]) for first in range(0, 11 * size, size)]
                    del queries[:11 * size]
                    pairs = [(seconds_of(lambda: engine.cover(batch, chosen)), seconds_of(lambda: sharded.cover(batch, chosen)))
                             for batch in batches]
                    figures[f"alone{size}"] = statistics.median(alone for alone, _ in pairs)
                    figures[f"cluster{size}"] = statistics.median(shared for _, shared in pairs)
    return figures


if __name__ == "__main__":
    measured = on_a_cluster(*sys.argv[1:]) if sys.argv[1:] else one_small_query()
    print("seconds", *(f"{name}={seconds:.9f}" for name, seconds in measured.items()), file=sys.stderr)
