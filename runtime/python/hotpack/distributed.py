"""Coverage on a Dask cluster. Each shard's engine is a task's result, so it stays on its worker between batches,
and Dask makes it again elsewhere if that worker is lost."""
import bisect
import itertools
import os
import threading
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from distributed import get_worker
from numpy.typing import NDArray

from .coverage import Coverage, merge
from .engine import Engine, Query, as_numbers, as_queries
from .errors import Error, HotpackWarning, collecting_warnings
from .shards import Shard, read_shards

__all__ = ["ShardedEngine"]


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
        """Should Dask move it after all, the copy loads the files when it is first used."""
        return _LoadedShard, (self._shard, self._options, self._size)

    def __sizeof__(self) -> int:
        """Tells an idle worker what it would cost to take this shard's work."""
        return self._size


class _Reply(NamedTuple):
    value: Any
    warnings: list[str]
    worker: str


def _load(shard: Shard, options: dict[str, object]) -> _LoadedShard:
    loaded = _LoadedShard(shard, options, sum(file.stat().st_size for file in shard.files))
    loaded.engine()
    return loaded


def _labels(loaded: _LoadedShard) -> _Reply:
    return _Reply(loaded.engine().labels, loaded.warnings, get_worker().address)


class _Request:
    """Dask would look into a list, item by item, and take a string that is a key for that task's result."""

    def __init__(self, queries: str | list[Query], examples: list[int] | None, stop_after: int) -> None:
        self.queries, self.examples, self.stop_after = queries, examples, stop_after


def _cover(loaded: _LoadedShard, request: _Request) -> _Reply:
    with collecting_warnings() as collected:
        coverage = loaded.engine().cover(request.queries, request.examples, stop_after=request.stop_after)
    return _Reply(coverage, collected, get_worker().address)


class ShardedEngine:
    """Answers as one Engine with all the data would. `client` is a distributed.Client.

    Every worker must see `folder`, which `hotpack shard` has written, at the same path. The options are Engine's.
    """

    def __init__(self, client: Any, folder: str | os.PathLike[str], **options: object) -> None:
        self._client = client
        self._shards = read_shards(Path(folder).absolute())
        self._warned: set[str] = set()
        client.wait_for_workers(1)
        self._holders: list[str] = list(itertools.islice(itertools.cycle(sorted(client.nthreads())), len(self._shards)))
        self._loaded = self._submit(_load, self._shards, [options] * len(self._shards))
        self.labels: NDArray[np.int8] = np.concatenate(self._gather(self._submit(_labels, self._loaded)))

    @property
    def example_count(self) -> int:
        return len(self.labels)

    def cover(self, queries: Query | Iterable[Query], examples: Iterable[int] | None = None, *, stop_after: int = 0) -> Coverage:
        """As Engine.cover."""
        if not self._loaded:
            raise Error("this engine is closed")
        queries = as_queries(queries)
        numbers = as_numbers(examples)
        if numbers is not None:
            numbers.sort()
        if numbers and numbers[-1] > self.example_count:
            raise Error(f"example {numbers[-1]} is out of range: the examples are 1 to {self.example_count}")
        requests = [_Request(queries, self._own(shard, numbers), stop_after) for shard in self._shards]
        parts = self._gather(self._submit(_cover, self._loaded, requests))
        return merge([(shard.numbers.start - 1, part) for shard, part in zip(self._shards, parts)], stop_after)

    def close(self) -> None:
        """Lets the workers free their engines."""
        self._loaded = []

    def __enter__(self) -> "ShardedEngine":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @staticmethod
    def _own(shard: Shard, ascending: list[int] | None) -> list[int] | None:
        if ascending is None:
            return None
        first, last = (bisect.bisect_left(ascending, bound) for bound in (shard.numbers.start, shard.numbers.stop))
        return [number - shard.numbers.start + 1 for number in ascending[first:last]]

    def _submit(self, task: Callable[..., object], *arguments: Iterable[object]) -> list[Any]:
        """One task for each shard. Unless its worker is named, Dask spreads many like tasks with no regard to their data."""
        return [self._client.submit(task, *own, workers=[holder], allow_other_workers=True, pure=False)
                for holder, *own in zip(self._holders, *arguments)]

    def _gather(self, futures: list[Any]) -> list[Any]:
        replies: list[_Reply] = self._client.gather(futures)
        self._holders = [reply.worker for reply in replies]
        for message in itertools.chain.from_iterable(reply.warnings for reply in replies):
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, HotpackWarning, stacklevel=3)
        return [reply.value for reply in replies]
