"""python -m hotpack.popper TASK [Popper's options]"""
import argparse
import sys
import warnings
from pathlib import Path

from ..errors import Error
from . import install


def _own_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m hotpack.popper", usage=argparse.SUPPRESS, add_help=False, allow_abbrev=False)
    options = parser.add_argument_group("hotpack's options")
    options.add_argument("--program-inferences", type=int, metavar="N", help="for a recursive program on one example")
    options.add_argument("--max-inferences", type=int, metavar="N", help="for any other hypothesis on one example")
    return parser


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
    parser = _own_options()
    # Popper looks for the others in sys.argv.
    own, sys.argv[1:] = parser.parse_known_args()
    try:
        install(**vars(own))
        _learn()
    except Error as error:
        sys.exit(f"hotpack.popper: {error}")
    except SystemExit:
        if {"-h", "--help"} & set(sys.argv):
            print("\n" + parser.format_help(), end="")
        raise


if __name__ == "__main__":
    main()
