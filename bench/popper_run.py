"""Runs Popper on one task, and prints as JSON what it found and what its tester did. It needs a Python that has Popper.

usage: popper_run.py swi|hotpack|both MOST_PROGRAMS TASK [Popper's options]

With `both`, Popper's own tester steers the search, and each call is also put to hotpack's.
"""
import json
import sys
import time
from collections.abc import Callable
from typing import Any

FIGURES: dict[str, Any] = {"calls": 0, "tester": 0.0}


def timed(method: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: object) -> Any:
        start = time.perf_counter()
        result = method(*arguments)
        end = time.perf_counter()
        FIGURES["tester"] += end - start
        FIGURES["calls"] += 1
        return result
    return call


class Timed:
    """Only Popper's calls pass through it, not those that the tester makes of itself."""

    def __init__(self, tester: Any) -> None:
        self._tester = tester

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._tester, name)
        setattr(self, name, timed(value) if callable(value) else value)
        return getattr(self, name)


class Compared:
    def __init__(self, settings: Any, state: Any) -> None:
        import janus_swi
        from popper import tester
        from hotpack.popper.tester import Tester
        self._own, self._other = tester.Tester(settings, state), Tester(settings, state)
        self._ask = janus_swi.query_once
        self._ask("use_module(library(time)), wrap_predicate(time:call_with_time_limit(_, _), count, _Call, "
                  "catch(_Call, time_limit_exceeded, (flag(time_outs, _N, _N + 1), throw(time_limit_exceeded))))")
        # Popper remembers answers, so a time-out shows again in later calls about that program.
        self._timed_out: set[int] = set()
        FIGURES.update(differing=0, differing_by_time_out=0)

    def __getattr__(self, name: str) -> Any:
        own, other = getattr(self._own, name), getattr(self._other, name)
        if not callable(own):
            self._note(name, (), own, other, False)
            setattr(self, name, own)
            return own

        def call(*arguments: Any) -> Any:
            expected = own(*arguments)
            self._note(name, arguments, expected, other(*arguments), self._has_timed_out(name, arguments))
            FIGURES["calls"] += 1
            return expected
        return call

    def _has_timed_out(self, name: str, arguments: tuple[Any, ...]) -> bool:
        from popper.util import canonicalise_prog_hash
        settings = self._own.settings
        if not settings.recursion_enabled or not name.startswith(("test_", "_test_", "is_sat", "reduce_")):
            return False
        key = canonicalise_prog_hash(arguments[0], settings.max_vars)
        if self._ask("flag(time_outs, N, 0)")["N"] > 0:
            self._timed_out.add(key)
        return key in self._timed_out

    @staticmethod
    def _note(name: str, arguments: tuple[Any, ...], expected: object, found: object, has_timed_out: bool) -> None:
        if expected != found:
            FIGURES["differing_by_time_out" if has_timed_out else "differing"] += 1
            print(f"{name}{arguments} gave {found}, not {expected}", "(time-out)" if has_timed_out else "", file=sys.stderr)


def main() -> None:
    way, most_programs = sys.argv.pop(1), int(sys.argv.pop(1))
    if way == "hotpack":
        import hotpack.popper
        hotpack.popper.install()
    from popper import loop, stats, util
    make_tester = timed(loop.Tester)
    loop.Tester = lambda *arguments: Compared(*arguments) if way == "both" else Timed(make_tester(*arguments))
    settings = util.Settings.from_args()
    note_size = loop.check_size_change

    # Popper calls it once for each program, and looks at its time limit before the next.
    def count(*arguments: object) -> Any:
        if stats.stats.total_programs == most_programs:
            settings.timeout = 0
        return note_size(*arguments)
    loop.check_size_change = count
    start = time.time()
    program, score = loop.popper(settings)
    _, missed, _, wrong = score or (None,) * 4
    print(json.dumps({**FIGURES, "programs": stats.stats.total_programs, "is_finished": time.time() - start < settings.timeout,
                      "size": program and util.calc_prog_size(program), "errors": [missed, wrong],
                      "rules": [util.format_rule(util.order_rule(rule, settings)) for rule in util.order_prog(program or [])]}))


if __name__ == "__main__":
    main()
