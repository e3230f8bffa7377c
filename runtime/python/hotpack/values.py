"""The values of a batch, as an array."""
import warnings
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .coverage import Undecided
from .errors import HotpackWarning


def wants_objects(dtype: DTypeLike) -> bool:
    if np.dtype(dtype) not in (np.float64, object):
        raise TypeError(f"dtype must be float or object, not {np.dtype(dtype)}")
    return bool(np.dtype(dtype) == object)


def as_matrix(rows: int, columns: int, cells: Any) -> NDArray[Any]:
    flat = np.fromiter(cells, object, len(cells)) if isinstance(cells, list) else np.asarray(cells)
    return flat.reshape(rows, columns)


def warn_of(undecided: list[Undecided]) -> None:
    """In the array, such a cell looks like one without a solution."""
    if undecided:
        query, example, _, reason = min(undecided)
        count = "1 undecided value" if len(undecided) == 1 else f"{len(undecided)} undecided values"
        warnings.warn(f"{count}; the first is column {query} on example {example}: {reason}", HotpackWarning, stacklevel=3)
