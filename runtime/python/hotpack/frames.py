"""Frames as named, typed columns. No library of frames is imported: pandas is taken apart, and the others give Arrow's stream."""
import datetime
import decimal
import itertools
import uuid
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import Term
from .errors import Error, warn

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
# No term stands for these: they need a column, whose type says what they are.
_TYPED_CELLS = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64, decimal.Decimal, uuid.UUID)
_CELLS = (str, int, float, Term, np.generic, *_TYPED_CELLS)


class Column(NamedTuple):
    """As hotpack::TableColumn. Its arrays are contiguous."""
    name: str
    values: NDArray[np.int64] | NDArray[np.float64] | list[object]
    rows: NDArray[np.int32] | None = None
    holds_dates: bool = False


class Table(NamedTuple):
    """As hotpack::TableData. `columns` is a list of them, or the capsule of a stream."""
    name: str
    columns: object
    key: str = ""
    links: Sequence[tuple[str, str, str]] = ()
    missing: object = None


def is_pandas(rows: object) -> bool:
    return hasattr(type(rows), "iloc") and hasattr(type(rows), "isna")


def _is_lazy(rows: object) -> bool:
    return hasattr(type(rows), "collect_schema") and hasattr(type(rows), "collect")


def is_frame(rows: object) -> bool:
    return is_pandas(rows) or _is_lazy(rows) or hasattr(type(rows), "__arrow_c_stream__")


def is_database(source: object) -> bool:
    return type(source).__name__ == "DuckDBPyConnection"


def in_memory(rows: Any) -> Any:
    """A reader gives its rows only once, and a lazy frame computes them anew each time."""
    if _is_lazy(rows):
        return rows.collect()
    return rows.read_all() if is_frame(rows) and hasattr(type(rows), "read_all") else rows


def column_names(frame: Any) -> list[str] | None:
    """None unless it is a frame whose columns all have names."""
    if not is_frame(frame):
        return None
    names = list(getattr(frame, "column_names", None) or getattr(frame, "columns", []))
    return names if names and all(isinstance(name, str) for name in names) else None


def as_python(value: object) -> object:
    """Each library's gap becomes None."""
    if isinstance(value, (np.datetime64, np.timedelta64)):
        return value.astype(value.dtype.char + "8[us]").item()
    is_gap = type(value).__name__ in ("NaTType", "NAType") or (isinstance(value, float) and value != value)
    return None if is_gap else value


def _plain(value: object) -> object:
    """Dates and times become seconds."""
    if isinstance(value, datetime.datetime):
        return ((value if value.tzinfo else value.replace(tzinfo=datetime.timezone.utc)) - _EPOCH).total_seconds()
    if isinstance(value, datetime.date):
        return (value - _EPOCH.date()).total_seconds()
    if isinstance(value, datetime.time):
        return 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, decimal.Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    return str(value) if isinstance(value, uuid.UUID) or type(value).__name__ == "Interval" else value


def _is_nested(value: object) -> bool:
    """A list is a Prolog term, but what holds a blob or a dictionary is none."""
    if isinstance(value, (list, tuple)):
        return any(item is None or _is_nested(item) for item in value)
    return isinstance(value, (bytes, bytearray, memoryview, Mapping, set, frozenset))


def column_of_values(name: str, values: Sequence[object], rows: NDArray[Any] | None = None) -> Column | None:
    """None among the values is a gap, and so is -1 among the rows. There is no column if it is nested."""
    values = list(map(as_python, values))
    filled = [value for value in values if value is not None]
    if any(map(_is_nested, filled)):
        return None
    if rows is None:
        rows = np.array([-1 if value is None else place for place, value in enumerate(values)])
    rows = np.ascontiguousarray(rows, np.int32)
    dates = sum(isinstance(value, datetime.date) for value in filled)
    if dates and dates == len(filled):
        return Column(name, np.array([_plain(value) for value in values], np.float64), rows, True)
    # Dates among other values are written out, and then read or refused as in a file.
    return Column(name, [0 if value is None else str(value) if dates else _plain(value) for value in values], rows)


def needs_columns(rows: Sequence[Any]) -> bool:
    kinds = set(map(type, itertools.chain.from_iterable(row for row in rows if isinstance(row, (tuple, list, np.ndarray)))))
    return any(issubclass(kind, _TYPED_CELLS) for kind in kinds)


def as_row(row: Any) -> Any:
    """A single value is a row of one."""
    return (row,) if isinstance(row, _CELLS) else row


def columns_of_rows(table: str, rows: Sequence[Any]) -> list[Column]:
    """They have no names."""
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise Error(f"row {number} of table {table} has {len(row)} values, and the first has {len(rows[0])}")
    columns = []
    for place, values in enumerate(zip(*rows), 1):
        if not (column := column_of_values("", values)):
            raise Error(f"column {place} of table {table} holds a dictionary or a blob")
        columns.append(column)
    return columns


def _column_of_series(name: str, series: Any) -> Column | None:
    if hasattr(series.dtype, "freq"):
        series = series.dt.to_timestamp()
    kind = series.dtype.kind
    if kind == "M" and getattr(series.dtype, "tz", None) is not None:
        series = series.dt.tz_convert(None)
    if not isinstance(series.dtype, np.dtype):
        try:
            rows, values = series.factorize()
            return column_of_values(name, values.tolist(), rows)
        except (TypeError, NotImplementedError):
            return None
    array = series.to_numpy()
    if kind in "Mm":
        return Column(name, (array - np.datetime64(0, "s") if kind == "M" else array) / np.timedelta64(1, "s"), None, kind == "M")
    if kind == "f":
        # A narrow float stands for the shortest decimal that gives it, as in a file.
        return Column(name, np.ascontiguousarray(array.astype(str) if array.itemsize < 8 else array, np.float64))
    if kind in "iu" and np.can_cast(array.dtype, np.int64):
        return Column(name, np.ascontiguousarray(array, np.int64))
    values = array.tolist()
    if kind != "O" or all(isinstance(value, str) for value in values):
        rows, distinct = series.factorize()
        return column_of_values(name, distinct.tolist(), rows)
    return column_of_values(name, [None if is_gap else value for value, is_gap in zip(values, series.isna().tolist())])


def index_columns(frame: Any) -> dict[str, int]:
    """By name, the levels of a pandas index that are columns: those that have a name, and those that hold dates."""
    levels: dict[str, int] = {}
    if not is_pandas(frame):
        return levels
    taken = list(frame.columns) if frame.ndim > 1 else [frame.name]
    for level, name in enumerate(frame.index.names):
        if name is None and _holds_dates(frame.index.get_level_values(level)):
            name = "index"
            while name in (*taken, *frame.index.names, *levels):
                name += "_"
        if name is not None and name not in taken:
            levels[str(name)] = level
    return levels


def _holds_dates(index: Any) -> bool:
    values = getattr(index, "categories", index)
    if values.dtype.kind == "M" or hasattr(values.dtype, "freq"):
        return True
    return values.dtype == object and any(isinstance(as_python(value), datetime.date) for value in values)


def _named_series(frame: Any, with_index: bool) -> Iterator[tuple[str, Any]]:
    if frame.ndim == 1:
        frame = frame.to_frame()
    is_numbered = list(frame.columns) == list(range(frame.shape[1]))
    for name, level in index_columns(frame).items() if with_index else ():
        yield name, frame.index.get_level_values(level).to_series()
    for place, name in enumerate(frame.columns):
        yield "" if is_numbered else str(name), frame.iloc[:, place]


def columns_of(table: str, frame: Any, with_index: bool = True) -> object:
    """A series is a frame of one column, and the columns of an index come first."""
    if not is_pandas(frame):
        return in_memory(frame).__arrow_c_stream__()
    columns = []
    for name, series in _named_series(frame, with_index):
        if column := _column_of_series(name, series):
            columns.append(column)
        else:
            warn(f"<{table}>:1:1: warning: column {name} of table {table} is nested or holds blobs, and is left out".encode())
    return columns


def tables_of_database(connection: Any, missing: object) -> Iterator[Table]:
    """Those of DuckDB's current schema, with the keys that they declare. Each must be read before the next is asked for."""
    here = "database_name = current_database() and schema_name = current_schema()"
    constraints = connection.execute(f"""select table_name, constraint_type, constraint_column_names, referenced_table,
                                         referenced_column_names from duckdb_constraints() where {here}""").fetchall()
    for (name,) in connection.execute(f"select table_name from duckdb_tables() where {here} order by 1").fetchall():
        own = [constraint[1:] for constraint in constraints if constraint[0] == name]
        key = next((columns[0] for kind, columns, _, _ in own if kind == "PRIMARY KEY" and len(columns) == 1), "")
        links = [(column, other, theirs) for kind, columns, other, keys in own if kind == "FOREIGN KEY"
                 for column, theirs in zip(columns, keys)]
        yield Table(name, columns_of(name, connection.sql('from "' + name.replace('"', '""') + '"')), key, links, missing)
