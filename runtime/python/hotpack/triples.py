"""Frames and rows as triples of names."""
from typing import Any

from . import frames
from .errors import Error

Triple = tuple[str, str, str]

# The usual names of the three columns. Without them, the columns are taken in order.
_ROLES = (("subject", "head", "source", "s", "h"), ("relation", "predicate", "property", "p", "r"),
          ("object", "tail", "target", "o", "t"))


def _rows_of(frame: Any) -> Any:
    if frames.is_pandas(frame):
        return frame.itertuples(index=False, name=None)
    if hasattr(frame, "to_pylist"):
        return zip(*(column.to_pylist() for column in frame.columns))
    return frame.rows() if hasattr(frame, "rows") else frame.fetchall()


def _name(value: object, number: int) -> str:
    if isinstance(value, str):
        return value
    if frames.as_python(value) is None:
        raise Error(f"triple {number} lacks a value")
    # A column of whole numbers may have become one of floats.
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def as_triples(given: Any) -> list[Triple]:
    """Numbers become their text, as in a file."""
    rows, places = given, None
    if frames.is_frame(given):
        frame = frames.in_memory(given)
        names = [name.lower() for name in frames.column_names(frame) or ()]
        found = [[place for place, name in enumerate(names) if name in role] for role in _ROLES]
        rows, places = _rows_of(frame), [own[0] for own in found] if all(len(own) == 1 for own in found) else None
    triples = []
    for number, row in enumerate(rows, 1):
        values = [row[place] for place in places] if places else frames.as_row(row)
        if len(values) != 3:
            raise Error(f"triple {number} has {len(values)} values; expected a subject, a relation and an object")
        triples.append((_name(values[0], number), _name(values[1], number), _name(values[2], number)))
    return triples
