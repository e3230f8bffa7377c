"""What hotpack raises and warns of. The functions make them from the library's bytes."""
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Error(Exception):
    """A request that cannot be met."""


class InputError(Error):
    """A fault in a file or text. Lines and columns count from 1."""

    def __init__(self, message: str, file: str, line: int, column: int) -> None:
        super().__init__(message, file, line, column)
        self.message, self.file, self.line, self.column = message, file, line, column

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.message}"


class Stopped(Error):
    """A call that has only one answer to give has met an error in the query, or the end of its budget."""

    def __init__(self, cause: str, reason: str) -> None:
        super().__init__(cause, reason)
        # As in Undecided.
        self.cause, self.reason = cause, reason

    def __str__(self) -> str:
        return f"the query stopped: {self.reason}"


class Cancelled(Error):
    """Engine.cancel has ended the call."""


class HotpackWarning(UserWarning):
    """Such as a call of an undefined predicate, or a mode that is dropped."""


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def error(message: bytes) -> Error:
    return Error(message.decode(errors="replace"))


def stopped(cause: str, reason: bytes) -> Stopped:
    return Stopped(cause, reason.decode(errors="replace"))


def input_error(message: bytes, file: bytes, line: int, column: int) -> InputError:
    return InputError(message.decode(errors="replace"), os.fsdecode(file), line, column)


def warn(message: bytes) -> None:
    text = message.decode(errors="replace").replace("warning: ", "", 1)
    collected = _collected.get()
    if collected is None:
        warnings.warn(text, HotpackWarning, stacklevel=3)
    else:
        collected.append(text)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Keeps back this thread's, which warnings.catch_warnings cannot do for one thread alone."""
    collected: list[str] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
