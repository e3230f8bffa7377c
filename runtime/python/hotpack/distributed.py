"""Coverage on a Dask cluster. Each shard's engine is a task's result, so it stays on its worker between batches,
and Dask makes it again elsewhere if that worker is lost."""
import bisect
import itertools
import os
import threading
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .coverage import Coverage, merge
from .engine import Engine, Query, as_numbers, as_queries
from .errors import Error, HotpackWarning, collecting_warnings
from .shards import Shard, read_shards

__all__ = ["ShardedEngine"]


class _LoadedShard:
    def __init__(self, shard: Shard, options: dict[str, object]) -> None:
        self._shard = shard
        self._options = options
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
        return _LoadedShard, (self._shard, self._options)

    def __sizeof__(self) -> int:
        """Tells the scheduler that the work should come to the shard."""
        return sum(file.stat().st_size for file in self._shard.files)


def _load(shard: Shard, options: dict[str, object]) -> _LoadedShard:
    loaded = _LoadedShard(shard, options)
    loaded.engine()
    return loaded


def _labels(loaded: _LoadedShard) -> tuple[NDArray[np.int8], list[str]]:
    return loaded.engine().labels, loaded.warnings


class _Request:
    """Dask would look into a list, item by item, and take a string that is a key for that task's result."""

    def __init__(self, queries: str | list[Query], examples: list[int] | None, stop_after: int) -> None:
        self.queries, self.examples, self.stop_after = queries, examples, stop_after


def _cover(loaded: _LoadedShard, request: _Request) -> tuple[Coverage, list[str]]:
    with collecting_warnings() as collected:
        return loaded.engine().cover(request.queries, request.examples, stop_after=request.stop_after), collected


class ShardedEngine:
    """Answers as one Engine with all the data would. `client` is a distributed.Client.

    Every worker must see `folder`, which `hotpack shard` has written, at the same path. The options are Engine's.
    """

    def __init__(self, client: Any, folder: str | os.PathLike[str], **options: object) -> None:
        self._client = client
        self._shards = read_shards(Path(folder).absolute())
        self._warned: set[str] = set()
        client.wait_for_workers(1)
        workers = itertools.cycle(sorted(client.nthreads()))
        self._loaded = [client.submit(_load, shard, options, workers=[next(workers)], allow_other_workers=True, pure=False)
                        for shard in self._shards]
        self.labels: NDArray[np.int8] = np.concatenate(self._gather([client.submit(_labels, one) for one in self._loaded]))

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
        futures = [self._client.submit(_cover, loaded, _Request(queries, self._own(shard, numbers), stop_after), pure=False)
                   for shard, loaded in zip(self._shards, self._loaded)]
        return merge([(shard.numbers.start - 1, part) for shard, part in zip(self._shards, self._gather(futures))], stop_after)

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

    def _gather(self, futures: list[Any]) -> list[Any]:
        results = self._client.gather(futures)
        for message in itertools.chain.from_iterable(messages for _, messages in results):
            if message not in self._warned:
                self._warned.add(message)
                warnings.warn(message, HotpackWarning, stacklevel=3)
        return [result for result, _ in results]
