"""The answers of a batch."""
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_WORD = 64


class Undecided(NamedTuple):
    query: int
    example: int
    # "error", "inferences", "timeout" or "memory".
    cause: str
    reason: str


class Coverage:
    """Queries are counted from 0; examples go by their numbers, from 1. It can be pickled."""

    def __init__(self, queries: int, examples: bytes, bits: bytes, undecided: list[tuple[int, int, str, str]],
                 stopped_at: dict[int, int]) -> None:
        self._queries = queries
        self._examples = examples
        self._bits = bits
        self._undecided = undecided
        self._stopped_at = stopped_at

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
        return self._unpack(self._rows())

    def covered(self, query: int) -> NDArray[np.uint32]:
        """The numbers of the examples that one query covers."""
        return self.examples[self._unpack(self._rows()[query])]

    def bits(self, query: int) -> int:
        """A row as a set: bit N stands for examples[N]."""
        size = self._row_bytes()
        start = range(self._queries)[query] * size
        return int.from_bytes(self._bits[start:start + size], "little")

    def counts(self) -> NDArray[np.int64]:
        """How many examples each query covers."""
        return np.array([self.bits(query).bit_count() for query in range(self._queries)], np.int64)

    def _row_bytes(self) -> int:
        return -(-(len(self._examples) // 4) // _WORD) * (_WORD // 8)

    def _rows(self) -> NDArray[np.uint8]:
        return np.frombuffer(self._bits, np.uint8).reshape(self._queries, self._row_bytes())

    def _unpack(self, rows: NDArray[np.uint8]) -> NDArray[np.bool_]:
        return np.unpackbits(rows, axis=-1, count=len(self.examples), bitorder="little").view(np.bool_)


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
