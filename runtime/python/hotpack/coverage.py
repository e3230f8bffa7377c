"""The answers of a batch."""
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core

_WORD = 64
_BOOLEAN = np.dtype(np.bool_)
# The library lends its own memory, unless that is only a few bytes.
Buffer = bytes | memoryview


class Undecided(NamedTuple):
    query: int
    example: int
    # "error", "inferences", "timeout" or "memory".
    cause: str
    reason: str


class Coverage:
    """Queries are counted from 0; examples go by their numbers, from 1. It can be pickled."""

    def __init__(self, queries: int, examples: Buffer, bits: Buffer, undecided: list[tuple[int, int, str, str]],
                 stopped_at: dict[int, int]) -> None:
        self._queries = queries
        self._examples = examples
        self._bits = bits
        self._undecided = undecided
        self._stopped_at = stopped_at

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_examples": bytes(self._examples), "_bits": bytes(self._bits)}

    def __len__(self) -> int:
        return self._queries

    def __repr__(self) -> str:
        return f"<Coverage of {len(self.examples)} examples by {len(self)} queries, {len(self._undecided)} undecided>"

    @property
    def examples(self) -> NDArray[np.uint32]:
        """The batch's examples, ascending: the columns of the matrix."""
        return np.frombuffer(self._examples, np.uint32)

    @property
    def undecided(self) -> list[Undecided]:
        """By query, and then by example. The matrix has False for these."""
        return [Undecided(*answer) for answer in self._undecided]

    @property
    def stopped_at(self) -> dict[int, int]:
        """For each query that met `stop_after`, the last example that it was asked about."""
        return dict(self._stopped_at)

    def to_numpy(self) -> NDArray[np.bool_]:
        """A row for each query, and a column for each example."""
        columns = len(self._examples) // 4
        return np.ndarray((self._queries, columns), _BOOLEAN, _core.unpack(self._bits, self._queries, columns))

    def packed(self) -> NDArray[np.uint64]:
        """A row of words for each query, without a copy. Bit N, from the low end of the first word, is for examples[N]."""
        return np.frombuffer(self._bits, np.uint64).reshape(self._queries, self._row_bytes() // 8)

    def covered(self, query: int) -> NDArray[np.uint32]:
        """The numbers of the examples that one query covers."""
        return self.examples[self._flags(query)]

    def bits(self, query: int) -> int:
        """A row as a set: bit N stands for examples[N]."""
        return int.from_bytes(self._row(query), "little")

    def counts(self) -> NDArray[np.int64]:
        """How many examples each query covers."""
        return np.array([self.bits(query).bit_count() for query in range(self._queries)], np.int64)

    def _flags(self, query: int) -> NDArray[np.bool_]:
        return np.frombuffer(_core.unpack(self._row(query), 1, len(self.examples)), np.bool_)

    def _row_bytes(self) -> int:
        return -(-(len(self._examples) // 4) // _WORD) * (_WORD // 8)

    def _row(self, query: int) -> Buffer:
        start = range(self._queries)[query] * self._row_bytes()
        return self._bits[start:start + self._row_bytes()]


def merge(parts: list[tuple[NDArray[np.uint32], Coverage]], stop_after: int) -> Coverage:
    """Joins the answers to the same queries on different examples. Each part comes with the numbers that its own stand for."""
    queries = len(parts[0][1])
    examples = np.concatenate([numbers[part.examples - 1] for numbers, part in parts])
    order = np.argsort(examples)
    examples = examples[order]
    bits = np.zeros((queries, -(-len(examples) // _WORD) * (_WORD // 8)), np.uint8)
    stopped_at = {}
    for query in range(queries):
        row = np.concatenate([part._flags(query) for _, part in parts])[order]
        # Each part stopped on its own, so together they may have gone too far.
        if stop_after and len(covered := np.flatnonzero(row)) >= stop_after:
            row[covered[stop_after:]] = False
            stopped_at[query] = int(examples[covered[stop_after - 1]])
        bits[query, :-(-len(row) // 8)] = np.packbits(row, bitorder="little")
    undecided = [answer for numbers, part in parts for answer in renumbered(part.undecided, numbers)
                 if answer.example <= stopped_at.get(answer.query, answer.example)]
    return Coverage(queries, examples.tobytes(), bits.tobytes(), [answer[:] for answer in sorted(undecided)], stopped_at)


def renumbered(undecided: list[Undecided], numbers: NDArray[np.uint32]) -> list[Undecided]:
    return [answer._replace(example=int(numbers[answer.example - 1])) for answer in undecided]
