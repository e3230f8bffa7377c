"""Rows of facts from pandas frames, without needing pandas for anything else."""
from collections.abc import Iterator
from typing import Any

from .errors import Error


def is_frame(rows: object) -> bool:
    return hasattr(rows, "iloc") and hasattr(rows, "isna")


def rows_of(frame: Any, missing: object) -> Iterator[tuple[object, ...]]:
    """Column by column, so that integers beside floats stay integers. A series is a frame of one column."""
    if frame.ndim == 1:
        frame = frame.to_frame()
    columns = []
    for place, name in enumerate(frame.columns):
        column = frame.iloc[:, place]
        values = column.tolist()
        for row in column.isna().to_numpy().nonzero()[0]:
            if missing is None:
                raise Error(f"row {frame.index[row]!r} has no value in column {name!r}; drop it, or give missing=")
            values[row] = missing
        columns.append(values)
    return zip(*columns)
