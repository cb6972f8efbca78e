"""One path through a function: what is known on it, and what follows from that.

Wrapping, shifting, masking and comparing all come to one operation, the division by a
power of two, whose quotient is a new unknown. The product of two unknowns is another,
of which only the range is known. So everything stays linear.
"""

from collections.abc import Iterator

from solver import Solver, Sort
from terms import ONE, Form, Term, form_of, twos


class NotProved(Exception):
    """A goal does not follow from the linear facts."""


class Path:
    def __init__(self, solver: Solver, choices: list[int]) -> None:
        self.solver = solver
        self.sort: Sort = "Real"
        # The way to go at each fork. `choose` appends a 0 where the list ends.
        self.choices = choices
        self.chosen: dict[Form, int] = {}
        self.unknowns = [Term.of(1)]
        # Each of these lies in its range. That is all that the solver is told.
        self.facts: list[Term] = []
        self.quotients: dict[tuple[Form, int], Term] = {}
        self.divisions: dict[Form, tuple[Term, int]] = {}
        self.products: dict[tuple[int, int], Term] = {}

    def unknown(self, low: int, high: int) -> Term:
        term = Term(((len(self.unknowns), 1),), low, high)
        self.unknowns.append(term)
        self.facts.append(term)
        return term

    def term(self, form: Form) -> Term:
        """The form, with the range that its unknowns give it."""
        return sum((self.unknowns[u] * k for u, k in form), Term.of(0))

    def choose(self, bit: Term) -> bool:
        """Forks on an integer that is 0 or 1."""
        if bit.is_constant:
            return bit.low == 1
        if bit.form not in self.chosen:
            if len(self.chosen) == len(self.choices):
                self.choices.append(0)
            value = self.chosen[bit.form] = self.choices[len(self.chosen)]
            self.facts.append(Term(bit.form, value, value))
        return self.chosen[bit.form] == 1

    def divide(self, x: Term, bits: int) -> tuple[Term, Term]:
        """The quotient and the remainder of x by 2^bits."""
        quotient = self.quotient(x, bits).within(x.low >> bits, x.high >> bits)
        return quotient, (x - quotient * (1 << bits)).within(0, (1 << bits) - 1)

    def quotient(self, x: Term, bits: int) -> Term:
        """It finds the same unknown for the same bits, however the code got at them."""
        size = 1 << bits
        whole = self.term(form_of((u, k >> bits) for u, k in x.form if k % size == 0))
        rest = self.term(form_of((u, k) for u, k in x.form if k % size))
        key = rest.form, bits
        if x.low >> bits == x.high >> bits:
            quotient = Term.of(x.low >> bits)
        elif key in self.quotients:
            quotient = whole + self.quotients[key]
        elif rest.low >> bits == rest.high >> bits:
            quotient = whole + (rest.low >> bits)
        elif same := self.same_quotient(rest, bits):
            quotient = whole + self.quotient(*same)
        else:
            quotient = self.unknown(x.low >> bits, x.high >> bits)
            self.facts.append(Term((x - quotient * size).form, 0, size - 1))
            self.divisions[quotient.form] = x, bits
        self.quotients.setdefault(key, quotient - whole)
        return self.term(quotient.form)

    def same_quotient(self, x: Term, bits: int) -> tuple[Term, int] | None:
        """A more basic division that has this quotient, if there is one."""
        if x.form in self.divisions:
            dividend, earlier_bits = self.divisions[x.form]
            return dividend, earlier_bits + bits
        # What lies wholly below a shifted number cannot carry into it.
        for shift in sorted({twos(k) for _, k in x.form} - {0}):
            below = self.term(form_of((u, k) for u, k in x.form if k % (1 << shift)))
            if below.low >= 0 and below.high >> shift == 0:
                shifted = form_of((u, k >> shift) for u, k in (x - below).form)
                return self.term(shifted), bits - shift
        return None

    def multiply(self, x: Term, y: Term) -> Term:
        """The product of two integers that are not negative."""
        parts = (
            (unknown, j * k * factor)
            for u, j in x.form
            for v, k in y.form
            for unknown, factor in self.product(min(u, v), max(u, v)).form
        )
        return self.term(form_of(parts)).within(x.low * y.low, x.high * y.high)

    def product(self, u: int, v: int) -> Term:
        if u == ONE:
            return self.unknowns[v]
        if (u, v) not in self.products:
            x, y = self.unknowns[u], self.unknowns[v]
            corners = [a * b for a in (x.low, x.high) for b in (y.low, y.high)]
            self.products[u, v] = self.unknown(min(corners), max(corners))
        return self.products[u, v]

    def conjunction(self, x: Term, y: Term, width: int) -> Term:
        """The bitwise AND of two words. In general, only bounds of it are known."""
        if x.high >> y.twos == 0 or y.high >> x.twos == 0:
            return Term.of(0)
        if x.is_constant or y.is_constant:
            word, mask = (y, x.low) if x.is_constant else (x, y.low)
            # A run of ones keeps the remainder at its end, less that at its start.
            edges = mask ^ mask << 1
            places = [bit for bit in range(width + 1) if edges >> bit & 1]
            runs = (
                self.divide(word, end)[1] - self.divide(word, start)[1]
                for start, end in zip(places[::2], places[1::2], strict=True)
            )
            return sum(runs, Term.of(0)).within(0, min(mask, word.high))
        both, ones = self.unknown(0, min(x.high, y.high)), (1 << width) - 1
        self.facts += [w.within(0, ones) for w in (x - both, y - both, x + y - both)]
        return both

    def require(self, goal: str, *alternatives: Term) -> None:
        """Proves that one of the forms lies in its range."""
        if not self.solver.implies(self.facts, alternatives, self.sort):
            raise NotProved(goal)

    def require_range(self, goal: str, x: Term, low: int, high: int) -> None:
        if x.low < low or x.high > high:
            self.require(goal, Term(x.form, low, high))

    def require_congruent(self, x: Term, y: Term, modulus: int) -> None:
        # Most coefficients are multiples of the modulus. What is left are carries.
        half = modulus // 2
        left = form_of((u, (k + half) % modulus - half) for u, k in (x - y).form)
        if not left:
            return
        # Showing one by one that the dropped ones are 0 keeps each question easy.
        for unknown, _ in left:
            zero = Term(((unknown, 1),), 0, 0)
            if self.solver.implies(self.facts, [zero], self.sort):
                self.facts.append(zero)
        multiples = (Term(left, k * modulus, k * modulus) for k in (-1, 0, 1))
        self.require("the congruence", *multiples)


def every_path(solver: Solver) -> Iterator[Path]:
    """Each path must be run to its end before the next is asked for."""
    choices: list[int] = []
    while True:
        yield Path(solver, choices)
        while choices and choices[-1] == 1:
            choices.pop()
        if not choices:
            return
        choices[-1] = 1
