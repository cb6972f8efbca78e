"""What is proved of each function of `kernels.rs`, and the fault that must spoil it."""

from collections.abc import Callable
from dataclasses import dataclass

import llvm
from memory import Pointer
from paths import Path
from terms import Term, join

P = 2**256 - 2**32 - 977
N = 0xFFFFFFFF_FFFFFFFF_FFFFFFFF_FFFFFFFE_BAAEDCE6_AF48A03B_BFD25E8C_D0364141

Words = list[Term]


class Run:
    """One path through a function, from inputs of which only the range is known."""

    def __init__(self, path: Path, frame: llvm.Frame, function: str) -> None:
        self.path, self.frame, self.function = path, frame, function

    def call(self, count: int, *arguments: Words) -> Words:
        """The `count` words of the result."""
        result, pointers = Pointer(8 * count), [Pointer(8 * len(a)) for a in arguments]
        for pointer, argument in zip(pointers, arguments, strict=True):
            pointer.write(argument)
        self.frame.run(self.function, [result, *pointers])
        return result.read(count)

    def limbs(self, below: int = 2**256) -> Words:
        limbs = [self.path.unknown(0, 2**64 - 1) for _ in range(4)]
        self.path.facts.append(number(limbs).within(0, below - 1))
        return limbs

    def lanes(self, magnitude: int) -> Words:
        return [self.path.unknown(0, bound - 1) for bound in lane_bounds(magnitude)]

    def field(self, result: Words, expected: Term) -> None:
        """Any 256 bits stand for their residue, so there is no range to prove."""
        self.path.require_congruent(number(result), expected, P)

    def reduced(self, result: Words, expected: Term, modulus: int) -> None:
        self.path.require_congruent(number(result), expected, modulus)
        self.path.require_range("that it is reduced", number(result), 0, modulus - 1)

    def vector(self, result: Words, expected: Words, magnitude: int) -> None:
        for word, bound in zip(result, lane_bounds(magnitude), strict=True):
            self.path.require_range("the bound of a limb", word, 0, bound - 1)
        for found, wanted in zip(elements(result), expected, strict=True):
            self.path.require_congruent(found, wanted, P)


def number(limbs: Words) -> Term:
    return join(limbs, 64)


def lane_bounds(magnitude: int) -> list[int]:
    """For each of the four lanes of each of the nine limbs, in the order of memory."""
    return [magnitude * 2**29] * 32 + [magnitude * (2**24 + 2**20)] * 4


def elements(lanes: Words) -> Words:
    return [join(lanes[lane::4], 29) for lane in range(4)]


def field_multiply(run: Run) -> None:
    a, b = run.limbs(), run.limbs()
    run.field(run.call(4, a, b), run.path.multiply(number(a), number(b)))


def field_square(run: Run) -> None:
    a = run.limbs()
    run.field(run.call(4, a), run.path.multiply(number(a), number(a)))


def field_add(run: Run) -> None:
    a, b = run.limbs(), run.limbs()
    run.field(run.call(4, a, b), number(a) + number(b))


def field_subtract(run: Run) -> None:
    a, b = run.limbs(), run.limbs()
    run.field(run.call(4, a, b), number(a) - number(b))


def field_negate_if(run: Run) -> None:
    a, negate = run.limbs(), run.path.choose(run.path.unknown(0, 1))
    run.field(run.call(4, a, [Term.of(int(negate))]), number(a) * (-1 if negate else 1))


def field_half(run: Run) -> None:
    run.path.sort = "Int"
    a = run.limbs()
    run.field(a, number(run.call(4, a)) * 2)


def field_reduce(run: Run) -> None:
    a = run.limbs()
    run.reduced(run.call(4, a)[::-1], number(a), P)


def field_is_zero(run: Run) -> None:
    run.path.sort = "Int"
    a = run.limbs()
    if run.path.choose(run.call(1, a)[0]):
        run.field(a, Term.of(0))
    else:
        ranges = number(a).within(1, P - 1), number(a).within(P + 1, 2 * P - 1)
        run.path.require("that it is not 0", *ranges)


def is_canonical(run: Run, modulus: int) -> None:
    a = run.limbs()
    is_below = run.path.choose(run.call(1, a[::-1])[0])
    low, high = (0, modulus - 1) if is_below else (modulus, 2**256)
    run.path.require_range("the comparison", number(a), low, high)


def field_is_canonical(run: Run) -> None:
    is_canonical(run, P)


def scalar_is_canonical(run: Run) -> None:
    is_canonical(run, N)


def scalar_multiply(run: Run) -> None:
    a, b = run.limbs(), run.limbs()
    run.reduced(run.call(4, a, b), run.path.multiply(number(a), number(b)), N)


def scalar_add(run: Run) -> None:
    a, b = run.limbs(N), run.limbs(N)
    run.reduced(run.call(4, a, b), number(a) + number(b), N)


def scalar_negate(run: Run) -> None:
    a = run.limbs(N)
    run.reduced(run.call(4, a), -number(a), N)


def scalar_reduce(run: Run) -> None:
    a = run.limbs()
    run.reduced(run.call(4, a[::-1]), number(a), N)


def lanes_new(run: Run) -> None:
    four = [run.limbs() for _ in range(4)]
    result = run.call(36, [limb for element in four for limb in element])
    run.vector(result, [number(element) for element in four], 1)


def lanes_elements(run: Run) -> None:
    a = run.lanes(1)
    result = run.call(16, a)
    for lane, element in enumerate(elements(a)):
        run.field(result[4 * lane : 4 * lane + 4], element)


def lanes_multiply(run: Run) -> None:
    a, b = run.lanes(1), run.lanes(5)
    products = list(map(run.path.multiply, elements(a), elements(b)))
    run.vector(run.call(36, a, b), products, 1)


def lanes_square(run: Run) -> None:
    a = run.lanes(1)
    run.vector(run.call(36, a), [run.path.multiply(x, x) for x in elements(a)], 1)


def lanes_subtract(run: Run, magnitude: int) -> None:
    a, b = run.lanes(magnitude), run.lanes(1)
    differences = [x - y for x, y in zip(elements(a), elements(b), strict=True)]
    run.vector(run.call(36, a, b), differences, magnitude + 2)


def lanes_subtract_from_1(run: Run) -> None:
    lanes_subtract(run, 1)


def lanes_subtract_from_3(run: Run) -> None:
    lanes_subtract(run, 3)


def lanes_carry(run: Run) -> None:
    a = run.lanes(5)
    run.vector(run.call(36, a), elements(a), 1)


@dataclass(frozen=True)
class Theorem:
    """`statement` has the name of its function. The fault makes `right` into `wrong`."""

    statement: Callable[[Run], None]
    file: str
    right: str
    wrong: str
    has_adx: bool = False


ADX, PORTABLE, ELEMENT = "field/adx.rs", "field/portable.rs", "field/element.rs"
LANES, SCALAR = "field/lanes.rs", "scalar.rs"

# Many of these faults show on so few inputs that random tests would not find them.
THEOREMS = [
    Theorem(field_multiply, ADX, r"rdx\n adc {t1}, 0\n", r"rdx\n", has_adx=True),
    Theorem(
        field_square, ADX, '"adc {t5}, 0", "adc {t6}, 0"', '"adc {t5}, 0"', has_adx=True
    ),
    Theorem(field_multiply, PORTABLE, "u64::from(carry) * WRAP", "u64::from(carry)"),
    Theorem(field_square, PORTABLE, "[u64::from(carry) * WRAP", "[0"),
    Theorem(field_add, ELEMENT, "a + u64::from(carry) * WRAP", "a"),
    Theorem(field_subtract, ELEMENT, "a - u64::from(borrow) * WRAP", "a"),
    Theorem(field_negate_if, ELEMENT, "(WRAP - 1) & mask", "WRAP & mask"),
    Theorem(field_half, ELEMENT, "odd - u64::from(borrow)", "odd"),
    Theorem(field_reduce, ELEMENT, "low >= P[0]", "low > P[0]"),
    Theorem(field_is_zero, ELEMENT, "P[0] && a & b & c", "P[0] && a & b"),
    Theorem(field_is_canonical, ELEMENT, "< reversed(P)", "<= reversed(P)"),
    Theorem(scalar_multiply, SCALAR, "&[a, b, c, 0]", "&[a, b, 0, 0]"),
    Theorem(scalar_add, SCALAR, "carry || !borrow", "carry"),
    Theorem(scalar_negate, SCALAR, "if self.is_zero() { self }", "if false { self }"),
    Theorem(scalar_reduce, SCALAR, "carry || !borrow", "carry"),
    Theorem(scalar_is_canonical, SCALAR, "< reversed(N)", "<= reversed(N)"),
    Theorem(lanes_new, LANES, "shift_right::<17>(c)", "shift_right::<16>(c)"),
    Theorem(lanes_elements, LANES, "if fit {", "if true {"),
    Theorem(lanes_multiply, LANES, "c[1] = shift_left::<16>(c[17]);", ""),
    Theorem(lanes_square, LANES, "carry(&mut c, 7);", ""),
    Theorem(lanes_subtract_from_1, LANES, "2 * P[i]", "P[i]"),
    Theorem(lanes_subtract_from_3, LANES, "2 * P[i]", "3 * P[i]"),
    Theorem(lanes_carry, LANES, "for i in 0..8 {", "for i in 1..8 {"),
]
