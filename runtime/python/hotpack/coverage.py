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
        return self.examples[np.frombuffer(_core.unpack(self._row(query), 1, len(self.examples)), np.bool_)]

    def bits(self, query: int) -> int:
        """A row as a set: bit N stands for examples[N]."""
        return int.from_bytes(self._row(query), "little")

    def counts(self) -> NDArray[np.int64]:
        """How many examples each query covers."""
        return np.array([self.bits(query).bit_count() for query in range(self._queries)], np.int64)

    def _row_bytes(self) -> int:
        return -(-(len(self._examples) // 4) // _WORD) * (_WORD // 8)

    def _row(self, query: int) -> Buffer:
        start = range(self._queries)[query] * self._row_bytes()
        return self._bits[start:start + self._row_bytes()]


def merge(parts: list[tuple[int, Coverage]], stop_after: int) -> Coverage:
    """Joins the answers to the same queries on runs of examples, each with what its numbers must be raised by."""
    queries = len(parts[0][1])
    examples = np.concatenate([part.examples + offset for offset, part in parts]).astype(np.uint32)
    rows = [0] * queries
    width = 0
    for _, part in parts:
        rows = [row | part.bits(query) << width for query, row in enumerate(rows)]
        width += len(part.examples)
    stopped_at = {}
    for query, row in enumerate(rows):
        if 0 < stop_after <= row.bit_count():
            # Each run stopped on its own, so together they may have gone too far.
            beyond = row
            for _ in range(stop_after):
                beyond &= beyond - 1
            rows[query] = row ^ beyond
            stopped_at[query] = int(examples[rows[query].bit_length() - 1])
    undecided = sorted((query, example + offset, cause, reason) for offset, part in parts
                       for query, example, cause, reason in part.undecided
                       if example + offset <= stopped_at.get(query, example + offset))
    size = -(-width // _WORD) * (_WORD // 8)
    return Coverage(queries, examples.tobytes(), b"".join(row.to_bytes(size, "little") for row in rows), undecided, stopped_at)
