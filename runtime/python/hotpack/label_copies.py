"""Keeps the labels out of X. Their copies in the other tables are found when the schema is derived."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import frames
from .errors import warn


def _plain_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _is_relation(frame: object) -> bool:
    return type(frame).__name__ == "DuckDBPyRelation"


def _is_renaming(cells: NDArray[Any], labels: NDArray[Any]) -> bool:
    pairs: list[tuple[Any, Any]] = [pair for pair in zip(map(frames.as_python, cells.tolist()), labels.tolist())
                                    if pair[0] is not None]
    classes = len({label for _, label in pairs})
    # Numbers that mostly differ are a renaming of any others, so they must keep their order, or reverse it.
    if 2 * classes > len(pairs) and all(isinstance(part, (int, float)) for pair in pairs for part in pair):
        orders = [[label for _, label in sorted((sign * cell, label) for cell, label in pairs)] for sign in (1, -1)]
        return len({cell for cell, _ in pairs}) > 1 and sorted(orders[0]) in orders
    return 1 < classes == len({str(cell) for cell, _ in pairs}) == len({(str(cell), label) for cell, label in pairs})


def _is_same(cells: NDArray[Any], labels: NDArray[Any]) -> bool:
    if cells.dtype.kind == "f" and labels.dtype.kind == "f":
        narrower = min(cells.dtype, labels.dtype, key=lambda kind: kind.itemsize)
        cells, labels = cells.astype(narrower), labels.astype(narrower)
    return all(np.ndim(cell) == 0 and frames.as_python(cell) == label for cell, label in zip(cells, labels))


def _emptied(X: Any, name: str) -> Any:
    if name in frames.index_columns(X):
        return X.droplevel(name) if X.index.nlevels > 1 else X.reset_index(drop=True)
    if frames.is_pandas(X):
        return X.assign(**{name: None})
    if _is_relation(X):
        return X.select('* replace (null as "' + name.replace('"', '""') + '")')
    if hasattr(X, "with_columns"):
        return X.with_columns(**{name: None})
    gaps = [None] * len(X)
    # A column of pyarrow's Table is a list of chunks.
    return X.set_column(X.column_names.index(name), name, [gaps] if hasattr(X, "to_batches") else gaps)


def without_label_copies(X: Any, y: Any, label: str) -> tuple[Any, list[str]]:
    """Empties each column that has y's name and its values up to a renaming, or its very values if y has no name.

    Gives their names too. They keep their places, so that X has the same form when it is predicted from.
    """
    levels = frames.index_columns(X)
    names = [*(frames.column_names(X) or []), *(name for name in levels if name in X.index.names)]
    if y is None or np.ndim(y) != 1 or len({*names, *levels}) < 2:
        return X, []
    suspects = [name for name in names if not label or _plain_name(name) == _plain_name(label)]
    columns = X.fetchnumpy() if suspects and _is_relation(X) else X
    repeats = _is_renaming if label else _is_same
    copies = [name for name in suspects
              if repeats(np.asarray(X.index.get_level_values(name) if name in levels else columns[name]), np.asarray(y))]
    for name in copies:
        warn(f"column {name} of X repeats the labels, so no test uses it".encode())
        X = _emptied(X, name)
    return X, copies
