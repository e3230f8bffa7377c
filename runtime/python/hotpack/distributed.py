"""Coverage on a Dask cluster. Each shard's engine is a task's result, so it stays on its worker between batches.

Every task is bound to the worker that holds its shard: an idle worker would steal any other, and load the shard
again. Dask waits for ever for a bound task's worker, so workers that come, go or pause are dealt with here."""
import itertools
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, NamedTuple

import dask.config
import numpy as np
from numpy.typing import DTypeLike, NDArray

from .clauses import Clause, Query
from .coverage import Coverage, merge, renumbered
from .engine import Engine, as_numbers, as_queries
from .errors import Error, HotpackWarning, collecting_warnings
from .placement import place
from .shards import Shard, read_shards
from .values import wants_objects, warn_of

__all__ = ["ShardedEngine"]

_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_FOR_A_PAUSE = 5


class _LoadedShard:
    def __init__(self, shard: Shard, options: dict[str, object], size: int) -> None:
        self._shard = shard
        self._options = options
        self._size = size
        self._lock = threading.Lock()
        self._engine: Engine | None = None
        self.warnings: list[str] = []

    def engine(self) -> Engine:
        with self._lock, collecting_warnings() as collected:
            if self._engine is None:
                self._engine = self._shard.load(**self._options)
                self.warnings = collected
            return self._engine

    def __reduce__(self) -> tuple[Any, ...]:
        """Dask copies it when a worker retires or runs short of memory. The copy loads the files when it is first used."""
        return _LoadedShard, (self._shard, self._options, self._size)

    def __sizeof__(self) -> int:
        """For Dask's account of a worker's memory."""
        return self._size


class _Reply(NamedTuple):
    value: Any
    warnings: list[str]


class _Home(NamedTuple):
    worker: str
    threads: int
    # The future of a _LoadedShard.
    loaded: Any


def _load(shard: Shard, options: dict[str, object]) -> _LoadedShard:
    loaded = _LoadedShard(shard, options, sum(file.stat().st_size for file in shard.files))
    loaded.engine()
    return loaded


def _labels(loaded: _LoadedShard) -> _Reply:
    return _Reply(loaded.engine().labels, loaded.warnings)


class _Request:
    """Dask would look into a list, item by item, and take a string that is a key for that task's result."""

    def __init__(self, queries: str | tuple[Query, ...], examples: list[int] | None) -> None:
        self.queries, self.examples = queries, examples


def _cover(loaded: _LoadedShard, request: _Request, stop_after: int) -> _Reply:
    with collecting_warnings() as collected:
        coverage = loaded.engine().cover(request.queries, request.examples, stop_after=stop_after)
    return _Reply(coverage, collected)


def _values(loaded: _LoadedShard, request: _Request, as_objects: bool) -> _Reply:
    with collecting_warnings() as collected:
        found = loaded.engine()._values(request.queries, request.examples, as_objects)
    return _Reply(found, collected)


class ShardedEngine:
    """Answers as one Engine with all the data would. `client` is a distributed.Client.

    Every worker must see `folder`, which `hotpack shard` has written, at the same path. The options are Engine's.
    """

    def __init__(self, client: Any, folder: str | os.PathLike[str], **options: object) -> None:
        self._client = client
        self._shards = read_shards(Path(folder).absolute())
        self._options = options
        self._warned: set[str] = set()
        self._lock = threading.Lock()
        self._homes: list[_Home | None] = [None] * len(self._shards)
        labels = np.concatenate(self._on_each_shard(_labels, [()] * len(self._shards)))
        self.labels: NDArray[np.int8] = labels[np.argsort(np.concatenate([shard.numbers for shard in self._shards]))]

    @property
    def example_count(self) -> int:
        return len(self.labels)

    def cover(self, queries: Clause | Iterable[Query], examples: Iterable[int] | None = None, *, stop_after: int = 0) -> Coverage:
        """As Engine.cover. It is an Error if a query may need the rows of an example other than its own."""
        parts = self._on_each_shard(_cover, [(request, stop_after) for request in self._requests(queries, examples)])
        return merge([(shard.numbers, part) for shard, part in zip(self._shards, parts)], stop_after)

    def values(self, queries: Clause | Iterable[Query], examples: Iterable[int] | None = None, *,
               dtype: DTypeLike = float) -> NDArray[Any]:
        """As Engine.values, and with the same limit as `cover`."""
        requests = self._requests(queries, examples)
        parts = self._on_each_shard(_values, [(request, wants_objects(dtype)) for request in requests])
        numbers = [shard.numbers if request.examples is None else shard.numbers[np.array(request.examples, np.intp) - 1]
                   for shard, request in zip(self._shards, requests)]
        ascending = np.sort(np.concatenate(numbers))
        matrix = np.empty((len(ascending), parts[0][0].shape[1]), dtype)
        for own, (part, _) in zip(numbers, parts):
            matrix[np.searchsorted(ascending, own)] = part
        warn_of([answer for shard, (_, undecided) in zip(self._shards, parts) for answer in renumbered(undecided, shard.numbers)])
        return matrix

    def close(self) -> None:
        """Lets the workers free their engines."""
        with self._lock:
            self._homes = []

    def __enter__(self) -> "ShardedEngine":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _requests(self, queries: Clause | Iterable[Query], examples: Iterable[int] | None) -> list[_Request]:
        queries = as_queries(queries)
        numbers = as_numbers(examples)
        if numbers is None:
            return [_Request(queries, None) for _ in self._shards]
        if numbers and max(numbers) > self.example_count:
            raise Error(f"example {max(numbers)} is out of range: the examples are 1 to {self.example_count}")
        wanted = np.array(numbers, np.uint32)
        return [_Request(queries, (np.flatnonzero(np.isin(shard.numbers, wanted)) + 1).tolist()) for shard in self._shards]

    def _running_workers(self) -> dict[str, int]:
        """With their threads. Dask pauses a worker that is short of memory, and it then starts no task."""
        return dict(self._client.sync(self._client.scheduler.ncores_running))

    def _wait_for_workers(self) -> dict[str, int]:
        """New ones may come at any time, but a worker that keeps its shards may stay paused for good."""
        paused_for = 0.0
        while not (workers := self._running_workers()):
            paused_for = paused_for + _SECONDS_BETWEEN_LOOKS if self._client.nthreads() else 0
            if paused_for > _SECONDS_FOR_A_PAUSE:
                raise Error("every worker is paused; Dask pauses one that is short of memory, so give them more, or add workers")
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        return workers

    def _settle(self) -> list[_Home]:
        """Gives each shard a home among the workers that are running now."""
        with self._lock:
            if not self._homes:
                raise Error("this engine is closed")
            workers = self._wait_for_workers()
            holders = place([home.worker if home else None for home in self._homes], workers)
            homes = []
            for shard, home, holder in zip(self._shards, self._homes, holders):
                threads = 0 if self._options.get("threads") else max(workers[holder] // holders.count(holder), 1)
                if not home or home.worker != holder or home.threads < threads or home.loaded.status in ("error", "cancelled"):
                    options = dict(self._options, threads=threads) if threads else self._options
                    home = _Home(holder, threads, self._client.submit(_load, shard, options, workers=[holder], pure=False))
                homes.append(home)
            self._homes = list(homes)
            return homes

    def _on_each_shard(self, task: Callable[..., _Reply], arguments: Sequence[tuple[object, ...]]) -> list[Any]:
        homes: dict[int, _Home] = {}
        futures: dict[int, Any] = {}
        losses = [0] * len(arguments)
        while True:
            for shard, home in enumerate(self._settle()):
                if homes.get(shard) is not home:
                    homes[shard] = home
                    futures[shard] = self._client.submit(task, home.loaded, *arguments[shard], workers=[home.worker], pure=False)
            replies, lost = self._gather(futures, homes)
            if not lost:
                self._pass_on_warnings(replies)
                return [reply.value for reply in replies]
            for shard in lost:
                del homes[shard]
                losses[shard] += 1
                if losses[shard] > dask.config.get("distributed.scheduler.allowed-failures"):
                    raise Error(f"{losses[shard]} workers in turn were lost with {self._shards[shard].files[-1]}; "
                                "it may be too large for their memory")

    def _gather(self, futures: dict[int, Any], homes: dict[int, _Home]) -> tuple[list[_Reply], list[int]]:
        """All the replies, or else the shards whose workers have gone or paused."""
        pool = ThreadPoolExecutor(1)
        gathering = pool.submit(self._client.gather, list(futures.values()))
        pool.shutdown(wait=False)
        try:
            while not wait([gathering], _SECONDS_BETWEEN_LOOKS).done:
                workers = self._running_workers()
                if lost := [shard for shard, home in homes.items() if home.worker not in workers]:
                    self._client.cancel([futures[shard] for shard in lost])
                    return [], lost
        except BaseException:
            self._client.cancel(list(futures.values()))
            raise
        return gathering.result(), []

    def _pass_on_warnings(self, replies: list[_Reply]) -> None:
        for message in itertools.chain.from_iterable(reply.warnings for reply in replies):
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, HotpackWarning, stacklevel=4)
