"""Questions to z3, all in linear arithmetic."""

import subprocess
from collections.abc import Sequence
from typing import Literal

from terms import ONE, Form, Term

# Far more than any proof takes.
TIMEOUT_MS = 120_000

Sort = Literal["Real", "Int"]


def number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def expression(form: Form) -> str:
    parts = (number(k) if u == ONE else f"(* {number(k)} x{u})" for u, k in form)
    return f"(+ 0 0 {' '.join(parts)})"


def inside(term: Term) -> str:
    return f"(<= {number(term.low)} {expression(term.form)} {number(term.high)})"


def outside(term: Term) -> str:
    x, below, above = expression(term.form), number(term.low - 1), number(term.high + 1)
    return f"(or (<= {x} {below}) (>= {x} {above}))"


def at_an_end(term: Term) -> str:
    x, low, high = expression(term.form), number(term.low), number(term.high)
    return f"(or (<= {x} {low}) (>= {x} {high}))"


class Solver:
    def __init__(self, z3: str) -> None:
        self.process = subprocess.Popen(
            [z3, "-in"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def implies(self, facts: Sequence[Term], goals: Sequence[Term], sort: Sort) -> bool:
        """Whether some goal lies in its range wherever all facts lie in theirs.

        `Real` forgets that the unknowns are integers, except that a form with only two
        integers in its range is one of them. That loses some truths and adds none, and
        it spares the solver a search among huge integers.
        """
        unknowns = {u for term in (*facts, *goals) for u, _ in term.form} - {ONE}
        script = [
            f"(reset) (set-option :timeout {TIMEOUT_MS}) (set-logic QF_L{sort[0]}A)",
            *(f"(declare-const x{unknown} {sort})" for unknown in sorted(unknowns)),
            *(f"(assert {inside(fact)})" for fact in facts),
            *(f"(assert {at_an_end(f)})" for f in facts if f.high - f.low == 1),
            *(f"(assert {outside(goal)})" for goal in goals),
            "(check-sat)",
        ]
        assert self.process.stdin and self.process.stdout
        print(*script, sep="\n", file=self.process.stdin, flush=True)
        answer: str = self.process.stdout.readline().strip()
        if answer not in ("sat", "unsat"):
            raise RuntimeError(f"z3 answered {answer!r}")
        return answer == "unsat"

    def close(self) -> None:
        self.process.communicate()
