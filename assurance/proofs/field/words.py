"""LLVM's operations on one integer. A word is the unsigned number that it holds."""

from memory import Unsupported
from paths import Path
from terms import Term


def constant(word: Term) -> int:
    if not word.is_constant:
        raise Unsupported("an amount or an address that depends on the inputs")
    return word.low


def signed(path: Path, x: Term, width: int) -> Term:
    """A sign is a fork, after which a mask made of it is a constant."""
    half = 1 << width - 1
    if path.choose(path.divide(x, width - 1)[0]):
        return Term.of(-1) if width == 1 else (x - 2 * half).within(-half, -1)
    return Term.of(0) if width == 1 else x.within(0, half - 1)


def convert(path: Path, operation: str, x: Term, width: int, new_width: int) -> Term:
    value = signed(path, x, width) if operation == "sext" else x
    return path.divide(value, new_width)[1]


def compare(path: Path, relation: str, x: Term, y: Term, width: int) -> Term:
    if relation.startswith("s"):
        x, y = signed(path, x, width), signed(path, y, width)

    def is_less(a: Term, b: Term) -> Term:
        return -path.divide(a - b, width)[0]

    match relation.lstrip("su"):
        case "lt":
            return is_less(x, y)
        case "gt":
            return is_less(y, x)
        case "ge":
            return -is_less(x, y) + 1
        case "le":
            return -is_less(y, x) + 1
        case "ne" | "eq":
            differ = (is_less(x, y) + is_less(y, x)).within(0, 1)
            return differ if relation == "ne" else -differ + 1
    raise Unsupported(relation)


def compute(path: Path, operation: str, x: Term, y: Term, width: int) -> Term:
    """Every result wraps, whatever the optimiser has claimed about overflow."""
    ones = (1 << width) - 1
    match operation:
        case "add":
            exact = x + y
        case "sub":
            exact = x - y
        case "mul":
            exact = path.multiply(x, y)
        case "shl":
            exact = x * (1 << constant(y))
        case "lshr":
            exact = path.divide(x, constant(y))[0]
        case "ashr":
            exact = path.divide(signed(path, x, width), constant(y))[0]
        case "and":
            exact = path.conjunction(x, y, width)
        case "or":
            exact = (x + y - path.conjunction(x, y, width)).within(0, ones)
        case "xor":
            exact = (x + y - path.conjunction(x, y, width) * 2).within(0, ones)
        case _:
            raise Unsupported(operation)
    return path.divide(exact, width)[1]


def funnel_left(path: Path, high: Term, low: Term, amount: Term, width: int) -> Term:
    kept = width - constant(amount) % width
    return path.divide(high, kept)[1] * (1 << width - kept) + path.divide(low, kept)[0]
