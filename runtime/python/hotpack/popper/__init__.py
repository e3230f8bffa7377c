"""Popper, unchanged, with hotpack in place of SWI-Prolog.

    python -m hotpack.popper TASK [Popper's options]

or, before a program imports popper.loop:

    hotpack.popper.install()
"""
import importlib
import sys

from ..errors import Error
from .versions import UnsupportedPopper, check_popper

__all__ = ["UnsupportedPopper", "install"]


def install(*, program_inferences: int | None = None, **options: object) -> None:
    """Makes the installed Popper test on hotpack from now on. Raises UnsupportedPopper.

    `program_inferences` is what a recursive program may spend on one example. The options are those of Engine.
    """
    for name, count in ("program_inferences", program_inferences), ("max_inferences", options.get("max_inferences")):
        if count is not None and not (isinstance(count, int) and 1 <= count < 2**63):
            raise Error(f"{name} must be a whole number from 1 and below 2**63, not {count!r}")
    check_popper()
    from . import tester
    tester.Tester.engine_options = options
    tester.Tester.program_inferences = program_inferences or tester.PROGRAM_INFERENCES
    # Popper's own module would start SWI-Prolog as soon as it is imported.
    sys.modules["popper.tester"] = tester
    setattr(importlib.import_module("popper"), "tester", tester)
    if "popper.loop" in sys.modules:
        setattr(sys.modules["popper.loop"], "Tester", tester.Tester)
