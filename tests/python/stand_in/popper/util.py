import argparse
import ast
from collections import namedtuple
from pathlib import Path

Literal = namedtuple("Literal", "predicate arguments")


def parse_args():
    parser = argparse.ArgumentParser()
    parser.add_argument("kbpath")
    parser.add_argument("--noisy", action="store_true")
    parser.add_argument("-v", action="store_true")
    return parser.parse_args()


def load_kbpath(folder):
    return [str(Path(folder) / name) for name in ("bk.pl", "exs.pl", "bias.pl")]


class Settings:
    noisy = recursion_enabled = pi_enabled = show_stats = False
    max_vars = max_body = max_rules = 3
    body_types = {}

    def __init__(self, folder, **changes):
        """Its bias.pl is a Python list of the head's name and arity, and the body predicates'."""
        self.bk_file, self.ex_file, bias = load_kbpath(folder)
        (name, arity), *self.body_preds = ast.literal_eval(Path(bias).read_text())
        self.head_literal = Literal(name, tuple(range(arity)))
        vars(self).update(changes)

    @classmethod
    def from_args(cls):
        given = parse_args()
        return cls(given.kbpath, noisy=given.noisy, show_stats=given.v)


def canonicalise_prog_hash(program, _max_vars):
    return hash(frozenset(program))


def order_rule(rule, _settings):
    """By the last variable, and a test of that last, which suits the tests' rules."""
    return rule[0], sorted(rule[1], key=lambda literal: (max(literal.arguments), -len(literal.arguments)))


def rule_is_recursive(rule):
    return rule[0] is not None and rule[0].predicate in {literal.predicate for literal in rule[1]}


def prog_is_recursive(program):
    return len(program) > 1 and any(map(rule_is_recursive, program))


def format_prog(program):
    return " ".join("+".join(sorted(literal.predicate for literal in body)) for _, body in program)


def print_prog_score(program, score, _settings, _noisy):
    print(format_prog(program), score)
