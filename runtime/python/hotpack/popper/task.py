"""A Popper task in an engine, and its hypotheses as that engine's queries."""
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from itertools import product
from operator import itemgetter, or_
from typing import Any

from popper import logger, util

from .._core import ExampleSet, Term
from ..clauses import Query
from ..engine import Engine
from ..errors import Error, InputError, Stopped
from .autoloading import names_not_imported

Indicator = tuple[str, int]
Literal = tuple[str, tuple[Any, ...]]
Rule = tuple[Any, Collection[Literal]]
Program = Collection[Rule]

# Popper lets a single rule run for ever. These are for a background that would: on one example, and on all the data.
_RULE_INFERENCES = 10_000_000
_BODY_INFERENCES = 100_000_000
NOT = "\\+"
_MOST_WARNINGS = 10
# Where examples have variables, the engine's examples are their places, and this table has the atoms.
_ATOM_AT = "$popper_example"
_PLACE = Term.variable("Place")
_EXAMPLE_AT = "$popper_place", (_PLACE,)


class Task:
    def __init__(self, settings: Any, program_inferences: int, options: Mapping[str, Any]) -> None:
        self._settings = settings
        self._rule_inferences = int(options.get("max_inferences") or _RULE_INFERENCES)
        most = max(self._rule_inferences, _BODY_INFERENCES)
        self.engine = Engine((), (), **{"dialect": "swi", **options, "max_inferences": most})
        self._declare_learnt_predicates()
        self._load_files()
        logger.info("Loading examples")
        try:
            self._has_open_examples = self._add_examples()
        except Stopped as stop:
            raise Error(f"{settings.ex_file}: pos/1 or neg/1 stopped while giving the examples: {stop.reason}") from stop
        self.positives, self.negatives = self.engine.positives, self.engine.negatives
        if not self.positives:
            raise Error(f"{settings.ex_file} has no positive example, such as pos({settings.head_literal.predicate}(...))")
        rule_counts = {(name, arity): rules for name, arity, _, rules in self.engine.predicates()}
        self.missing = self._find_missing(set(settings.body_preds) - rule_counts.keys())
        # Then the engine orders a body's goals itself, and no order changes an answer.
        self._is_on_tables = not self._has_open_examples and all(
            rule_counts.get(predicate) == 0 for predicate in set(settings.body_preds) - self.missing)
        self._has_lone_rules = not (settings.recursion_enabled or settings.pi_enabled)
        self._takes_rules_as_they_are = self._is_on_tables and self._has_lone_rules
        self._program_inferences = program_inferences if settings.recursion_enabled else self._rule_inferences
        self._prepared = lru_cache(50_000)(self._prepare)
        # Most calls take so few microseconds that Engine's own wrappers would show.
        core = self.engine._core
        self._cover_one, self._covers_any, self._has_solution = core.cover_one, core.covers_any, core.has_solution
        self._warned_of: set[str] = set()

    def _declare_learnt_predicates(self) -> None:
        """Part of a hypothesis may call one that it does not define."""
        settings = self._settings
        head = settings.head_literal
        learnt = [(head.predicate, len(head.arguments))]
        if settings.pi_enabled:
            learnt += product((f"inv{number}" for number in range(1, settings.max_rules)), range(1, settings.max_vars + 1))
        for name, arity in learnt:
            # A single rule may have the name of a built-in predicate.
            with suppress(InputError):
                self.engine.load_text(f":- dynamic({Term('/', name, arity)}).")

    def _load_files(self) -> None:
        counts = []
        for file in self._settings.ex_file, self._settings.bk_file:
            logger.info(f"Consulting {file}")
            self.engine.load(file)
            counts.append({name: facts + rules for name, arity, facts, rules in self.engine.predicates() if arity == 1})
        for name in "pos", "neg":
            if 0 < counts[0].get(name, 0) < counts[1].get(name, 0):
                raise Error(f"{self._settings.bk_file} has clauses for {name}/1, as {self._settings.ex_file} has; "
                            "rename that predicate, or move them to the examples")

    def _add_examples(self) -> bool:
        """Returns whether any has a variable."""
        labels = {name: label for name, label in (("pos", True), ("neg", False)) if self.engine.is_defined(name, 1)}
        if not any(self.engine.has_solution(f"{name}(Atom), \\+ ground(Atom)") for name in labels):
            for name, label in labels.items():
                self.engine.add_examples("Atom", f"{name}(Atom)", label)
            return False
        for name, label in labels.items():
            for solution in self.engine.solve(f"{name}(Atom)"):
                place = self.engine.example_count
                self.engine.add_clause(Term(_ATOM_AT, place, solution["Atom"]))
                self.engine.add_example(Term(_EXAMPLE_AT[0], place), label)
        return True

    def _find_missing(self, not_in_files: set[Indicator]) -> set[Indicator]:
        built_in = {predicate for predicate in not_in_files if self.engine.is_defined(*predicate)}
        unloaded = names_not_imported([self._settings.ex_file, self._settings.bk_file]) if built_in else set()
        return {predicate for predicate in not_in_files if predicate not in built_in or predicate[0] in unloaded}

    def _prepare(self, rule: Rule) -> tuple[tuple[bool, int], Rule]:
        """Its rank in a recursive program, which has short base cases first; and the rule in Popper's order of goals."""
        return (util.rule_is_recursive(rule), len(rule[1])), util.order_rule(rule, self._settings)

    def _query_for_rule(self, rule: Rule, *last: Literal) -> Query:
        head, body = rule if self._is_on_tables else self._prepared(rule)[1]
        if self._has_open_examples:
            return _EXAMPLE_AT, ((_ATOM_AT, (_PLACE, head)), *body, *last)
        return head, (*body, *last)

    def _query_for(self, program: Program) -> Query:
        if len(program) == 1:
            rule, = program
            # With no base case it could only fail or run away.
            return (rule[0], [("fail", ())]) if util.rule_is_recursive(rule) else self._query_for_rule(rule)
        ranked = list(map(self._prepared, program))
        if self._settings.recursion_enabled:
            ranked.sort(key=itemgetter(0))
        rules = [rule for _, rule in ranked]
        head = self._settings.head_literal
        if self._has_open_examples:
            return [(_EXAMPLE_AT, ((_ATOM_AT, (_PLACE, head)), head)), *rules]
        # The engine enters a program by its first rule's predicate.
        return sorted(rules, key=lambda rule: bool(rule[0][0] != head.predicate)) if self._settings.pi_enabled else rules

    # In the next two, an example on which the program errs or runs away is not covered.

    def cover(self, program: Program, examples: ExampleSet, stop_after: int = 0) -> bytes:
        """A bit for each example, from the low end."""
        if self._takes_rules_as_they_are and len(program) == 1:
            rule, = program
            row = self._cover_one(rule, examples, stop_after, self._rule_inferences)
        elif self._has_lone_rules and len(program) > 1:
            # They do not call each other, and each by itself may be a join.
            rows = (int.from_bytes(self.cover([rule], examples), "little") for rule in program)
            return reduce(or_, rows).to_bytes(-(-len(examples) // 8), "little")
        else:
            row = self._cover_one(self._query_for(program), examples, stop_after, self._budget_of(program))
        for answer in row.undecided:
            self._warn(answer.cause, answer.reason, program)
        return row.tobytes()

    def covers_any(self, program: Program, examples: ExampleSet) -> bool:
        try:
            if self._takes_rules_as_they_are and len(program) == 1:
                rule, = program
                return self._covers_any(rule, examples, self._rule_inferences)
            return self._covers_any(self._query_for(program), examples, self._budget_of(program))
        except Stopped as stop:
            self._warn(stop.cause, stop.reason, program)
            return False

    # If either of the next two cannot tell, it says yes. Popper prunes only after a no.

    def may_hold(self, body: Collection[Literal], *last: Literal) -> bool:
        """Whether the body, and then the last goals, have a solution."""
        try:
            return self._has_solution((*(body if self._is_on_tables else self._prepared((None, body))[1][1]), *last), 0)
        except Stopped as stop:
            self._warn(stop.cause, stop.reason, [(None, body)])
            return True

    def may_cover_a_negative(self, body: Collection[Literal], last: Literal) -> bool:
        head = self._settings.head_literal
        try:
            query = (head, (*body, last)) if self._is_on_tables else self._query_for_rule((head, body), last)
            return self._covers_any(query, self.negatives, self._rule_inferences)
        except Stopped as stop:
            self._warn(stop.cause, stop.reason, [(head, body)])
            return True

    def _budget_of(self, program: Program) -> int:
        return self._program_inferences if len(program) > 1 else self._rule_inferences

    def _warn(self, cause: str, reason: str, program: Program) -> None:
        # Many of the recursive programs that Popper tries run away.
        if cause != "error" and len(program) > 1 and self._settings.recursion_enabled:
            return
        # What follows a comma is the culprit, which differs from example to example.
        kind = reason.partition(",")[0]
        if kind not in self._warned_of and len(self._warned_of) < _MOST_WARNINGS:
            self._warned_of.add(kind)
            logger.out(f"warning: {reason}, which counts as not covered, in\n{util.format_prog(program)}")
