"""Integers that depend on the inputs, as linear forms with bounds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

# The coefficients of numbered unknowns, in order, none of them 0.
Form = tuple[tuple[int, int], ...]
# The number of the unknown that is always 1.
ONE = 0


def form_of(parts: Iterable[tuple[int, int]]) -> Form:
    totals: dict[int, int] = {}
    for unknown, factor in parts:
        totals[unknown] = totals.get(unknown, 0) + factor
    return tuple(sorted(part for part in totals.items() if part[1]))


def twos(number: int) -> int:
    return (number & -number).bit_length() - 1


@dataclass(frozen=True)
class Term:
    """A linear form whose value lies between `low` and `high`, both included."""

    form: Form
    low: int
    high: int

    @staticmethod
    def of(value: Term | int) -> Term:
        if isinstance(value, Term):
            return value
        return Term(form_of([(ONE, value)]), value, value)

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    @property
    def twos(self) -> int:
        """How many factors of 2 it certainly has, or very many for 0."""
        return min((twos(k) for _, k in self.form), default=1 << 10)

    def within(self, low: int, high: int) -> Term:
        """The same integer, which the caller knows to lie in this range."""
        low, high = max(low, self.low), min(high, self.high)
        return Term(self.form, low, high)

    def __add__(self, other: Term | int) -> Term:
        other = Term.of(other)
        form = form_of(self.form + other.form)
        if all(unknown == ONE for unknown, _ in form):
            return Term.of(sum(factor for _, factor in form))
        return Term(form, self.low + other.low, self.high + other.high)

    def __mul__(self, factor: int) -> Term:
        low, high = sorted((self.low * factor, self.high * factor))
        return Term(form_of((u, k * factor) for u, k in self.form), low, high)

    def __neg__(self) -> Term:
        return self * -1

    def __sub__(self, other: Term | int) -> Term:
        return self + -other


def join(digits: Iterable[Term], width: int) -> Term:
    """The number with these digits in base 2^width, the least significant first."""
    return sum((d * (1 << width * i) for i, d in enumerate(digits)), Term.of(0))
