"""python -m hotpack.popper TASK [Popper's options]"""
import argparse
import sys
import warnings
from pathlib import Path

from ..errors import Error
from . import install


def _at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, found '{text}'")
    return int(text)


def _take_own_options() -> int | None:
    """Leaves the others in sys.argv, where Popper looks for them."""
    parser = argparse.ArgumentParser(prog="python -m hotpack.popper", add_help=False, allow_abbrev=False)
    parser.add_argument("--program-inferences", type=_at_least_one)
    own, sys.argv[1:] = parser.parse_known_args()
    inferences: int | None = own.program_inferences
    return inferences


def _learn() -> None:
    from popper import loop, stats, util
    for name in util.load_kbpath(util.parse_args().kbpath):
        if not Path(name).is_file():
            raise Error(f"there is no {name}; a task is a folder with bk.pl, exs.pl and bias.pl, none of them gzipped")
    settings = util.Settings.from_args()
    program, score = loop.popper(settings)
    if program:
        util.print_prog_score(program, score, settings, settings.noisy)
    else:
        print("NO SOLUTION")
    if settings.show_stats:
        stats.show()


def main() -> None:
    warnings.formatwarning = lambda message, *_place, **_more: f"warning: {message}\n"
    try:
        install(program_inferences=_take_own_options())
        _learn()
    except Error as error:
        sys.exit(f"hotpack.popper: {error}")


if __name__ == "__main__":
    main()
