"""What Popper's search asks of its tester. It stands in for the module popper.tester, and so has that one's names."""
from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from bitarray import bitarray, frozenbitarray
from popper import util

from .._core import redundant_goals
from ..errors import Stopped
from .task import NOT, Indicator, Literal, Program, Rule, Task

# Popper gives a recursive program a millisecond for each example, in which SWI-Prolog makes fewer than these.
PROGRAM_INFERENCES = 20_000
# A predicate on lists may have solutions without end.
_INFERENCES_TO_DIFFER = 10_000_000


class TestResult(NamedTuple):
    tp: int
    fn: int
    tn: int | None
    fp: int | None
    pos_covered: frozenbitarray
    neg_covered: frozenbitarray | None
    inconsistent: bool
    conf_matrix: tuple[int, int, int | None, int | None]
    mdl: int | None = None
    too_few_tp: bool = False
    too_many_fp: bool = False


def _unpacked(packed: bytes, count: int) -> bitarray:
    bits = bitarray(endian="big")
    bits.frombytes(packed)
    bits.bytereverse()
    del bits[count:]
    return bits


class Tester:
    # install() sets these.
    engine_options: Mapping[str, object] = {}
    program_inferences = PROGRAM_INFERENCES

    def __init__(self, settings: Any, state: Any) -> None:
        self.settings = settings
        self.state = state
        self._task = Task(settings, self.program_inferences, self.engine_options)
        self.num_pos = len(self._task.positives)
        self.num_neg = len(self._task.negatives)
        self.pos_examples_ = bitarray([1], endian="big") * self.num_pos
        # By Popper's hash of a program, which is the same for most renamings of its variables.
        self._positives_of: dict[int, frozenbitarray] = {}
        self._is_inconsistent: dict[int, bool] = {}
        # Many programs cover the same positives, and share one array.
        self._arrays: dict[bytes, frozenbitarray] = {}
        # The programs of a recursive task are pairs from far fewer rules.
        self._redundant_goals = lru_cache(10_000)(redundant_goals)

    def test_prog(self, prog: Program, prog_size: int | None = None) -> TestResult:
        key = util.canonicalise_prog_hash(prog, self.settings.max_vars)
        covered = self._covered_positives(prog, key)
        tp = covered.count()
        fn = self.num_pos - tp
        inconsistent = (tp > 0 or len(prog) > 1) and self._covers_a_negative(prog, key)
        return TestResult(tp, fn, None, None, covered, None, inconsistent, (tp, fn, None, None))

    def test_prog_noisy(self, prog: Program, prog_size: int) -> TestResult:
        covered = self._test_prog_pos(prog)
        tp = covered.count()
        fn = self.num_pos - tp
        if len(prog) > 1:
            negatives, too_many = self.test_prog_neg(prog), False
        elif tp > prog_size:
            most = self._most_negatives(prog_size, tp)
            negatives = self._as_negatives(self._task.cover(prog, self._task.negatives, most) if most >= 0 else b"")
            too_many = negatives.count() == most
        else:
            return TestResult(tp, fn, None, None, covered, None, False, (tp, fn, None, None), too_few_tp=True)
        fp = negatives.count()
        tn = self.num_neg - fp
        return TestResult(tp, fn, tn, fp, covered, negatives, fp > 0, (tp, fn, tn, fp), prog_size + fn + fp, False, too_many)

    def _most_negatives(self, size: int, tp: int) -> int:
        """A rule that covers this many cannot pay for itself, and bounds none of its specialisations."""
        literals_left: int = min(self.settings.max_body + 1, self.state.max_literals) - size
        gain: int = min(self.state.best_hypothesis_mdl, tp) - size
        return max(literals_left, gain)

    def test_prog_all(self, prog: Program) -> tuple[frozenbitarray, frozenbitarray]:
        return self._test_prog_pos(prog), self.test_prog_neg(prog)

    def _test_prog_pos(self, prog: Program) -> frozenbitarray:
        return self._covered_positives(prog, util.canonicalise_prog_hash(prog, self.settings.max_vars))

    def _covered_positives(self, program: Program, key: int) -> frozenbitarray:
        covered = self._positives_of.get(key)
        if covered is None:
            packed = self._task.cover(program, self._task.positives)
            covered = self._arrays.get(packed)
            if covered is None:
                covered = self._arrays[packed] = frozenbitarray(_unpacked(packed, self.num_pos))
            self._positives_of[key] = covered
        return covered

    def test_prog_neg(self, prog: Program) -> frozenbitarray:
        return self._as_negatives(self._task.cover(prog, self._task.negatives))

    def _as_negatives(self, packed: bytes) -> frozenbitarray:
        """Popper numbers them 0, -1, -2 and so on, so its bits after the first are in reverse."""
        bits = _unpacked(packed or bytes(self.num_neg), self.num_neg)
        bits.reverse()
        if bits:
            bits.insert(0, bits.pop())
        return frozenbitarray(bits)

    def test_prog_inconsistent(self, prog: Program) -> bool:
        return self._covers_a_negative(prog, util.canonicalise_prog_hash(prog, self.settings.max_vars))

    def _covers_a_negative(self, program: Program, key: int) -> bool:
        covers = self._is_inconsistent.get(key)
        if covers is None:
            covers = self._is_inconsistent[key] = self.num_neg > 0 and self._task.covers_any(program, self._task.negatives)
        return covers

    def reduce_inconsistent(self, program: frozenset[Rule]) -> frozenset[Rule]:
        """Drops rules for as long as what is left is recursive and still covers a negative."""
        while len(program) > 2:
            parts = (program - {rule} for rule in program)
            smaller = next((part for part in parts if util.prog_is_recursive(part) and self.test_prog_inconsistent(part)), None)
            if smaller is None:
                break
            program = smaller
        return program

    def is_sat(self, prog: Program) -> bool:
        """Whether it covers enough positives to be of use. For one whose positives are known, Popper is content with any."""
        covered = self._positives_of.get(util.canonicalise_prog_hash(prog, self.settings.max_vars))
        if covered is not None:
            return covered.any()
        if self.settings.noisy:
            enough = sum(1 + len(body) for _, body in prog)
        else:
            enough = self.state.min_pos_coverage if len(prog) == 1 else 1
        if enough == 1:
            return self._task.covers_any(prog, self._task.positives)
        return int.from_bytes(self._task.cover(prog, self._task.positives, enough), "little").bit_count() >= enough

    def is_body_sat(self, body: Collection[Literal]) -> bool:
        return self._task.may_hold(body)

    def is_literal_redundant(self, body: Collection[Literal], literal: Literal) -> bool:
        """Whether the literal is true in every solution of the body."""
        return not self._task.may_hold(body, (NOT, (literal,)))

    def is_neg_reducible(self, body: Collection[Literal], literal: Literal) -> bool:
        """Likewise, where the head is a negative example."""
        return not self._task.may_cover_a_negative(body, (NOT, (literal,)))

    def diff_subs_single(self, literal: Literal) -> bool:
        return self.is_neg_reducible(frozenset(), literal)

    def has_redundant_literal(self, prog: Program) -> bool:
        return any(map(self._redundant_goals, prog))

    def find_pointless_relations(self) -> set[Indicator]:
        """The body predicates that are not defined, or that hold of just what another does."""
        settings = self.settings
        pointless = set(self._task.missing)
        missing = {name for name, _ in pointless}
        kept: set[Indicator] = set()
        for first, second in combinations([predicate for predicate in settings.body_preds if predicate[0] not in missing], 2):
            are_alike = first[1] == second[1] and settings.body_types.get(first[0]) == settings.body_types.get(second[0])
            if not are_alike or (first in pointless and second in pointless):
                continue
            try:
                if self._differ(first, second):
                    continue
            except Stopped as stop:
                print("ERROR detecting pointless relations", stop.reason)
                break
            if first not in pointless and first not in kept:
                (pointless if second in pointless else kept).add(first)
            pointless.add(second)
        return pointless

    def _differ(self, first: Indicator, second: Indicator) -> bool:
        one, other = ((name, tuple(range(arity))) for name, arity in (first, second))
        return any(self._task.engine.has_solution((true, (NOT, (false,))), max_inferences=_INFERENCES_TO_DIFFER)
                   for true, false in ((one, other), (other, one)))
