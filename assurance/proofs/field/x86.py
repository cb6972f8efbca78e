"""Runs inline assembly, as the compiler hands it to the assembler."""

import re

from memory import Pointer, Unsupported
from paths import Path
from terms import Term

Register = Term | Pointer | None


def run(
    path: Path, code: str, constraints: str, given: list[Register]
) -> list[Register]:
    """The outputs, of which `None` is one that was never written."""
    operands = [c for c in constraints.split(",") if not c.startswith("~")]
    outputs = [c for c in operands if c.startswith("=")]
    # Only `&` promises that an output shares no register with an input.
    if not all(c in ("=&r", "=&{dx}") for c in outputs):
        raise Unsupported(f"the constraints {constraints}")
    names = ["rdx" if c == "=&{dx}" else f"r{i}" for i, c in enumerate(operands)]
    registers: dict[str, Register] = dict.fromkeys(names)
    for i, value in enumerate(given, start=len(outputs)):
        registers[names[int(operands[i]) if operands[i].isdigit() else i]] = value
    flags: dict[str, Term] = {}

    def read(operand: str) -> Term:
        if operand.isdigit():
            return Term.of(int(operand))
        address = re.fullmatch(r"\[(\w+)(?: \+ (\d+))?\]", operand)
        value = registers.get(address[1] if address else operand)
        if address and isinstance(value, Pointer):
            return value.moved(int(address[2] or 0)).read(1)[0]
        if address or not isinstance(value, Term):
            raise Unsupported(f"a read of {operand}")
        return value

    def write(operand: str, value: Term) -> None:
        if operand not in names[: len(outputs)]:
            raise Unsupported(f"a write to {operand}, which is no output")
        registers[operand] = value

    def flag(name: str) -> Term:
        if name not in flags:
            raise Unsupported(f"a read of the {name} flag, whose value is not known")
        return flags[name]

    # Clearing the low half of a register clears all of it.
    code = re.sub(r"xor \$\{(\d+):k\}, \$\{\1:k\}", r"xor ${\1:q}, ${\1:q}", code)
    code = re.sub(r"\$\{(\d+):q\}", lambda operand: names[int(operand[1])], code)
    lines = iter(line.strip() for line in code.split("\\0A"))
    for line in lines:
        mnemonic, _, rest = line.partition(" ")
        match [mnemonic, *rest.split(", ")]:
            case [label, ""] if re.fullmatch(r"(\d+:)?", label):
                pass
            case ["mov", to, source]:
                write(to, read(source))
            case ["xor", to, source] if to == source:
                write(to, Term.of(0))
                flags = {"carry": Term.of(0), "overflow": Term.of(0)}
            case ["mulx", high, low, source]:
                halves = path.divide(path.multiply(read("rdx"), read(source)), 64)
                write(low, halves[1])
                write(high, halves[0])
            case ["add" | "adc" | "adcx" | "adox", to, source]:
                chain = "overflow" if mnemonic == "adox" else "carry"
                total = (
                    read(to) + read(source) + (0 if mnemonic == "add" else flag(chain))
                )
                flags[chain], word = path.divide(total, 64)
                write(to, word)
                if mnemonic in ("add", "adc"):
                    flags.pop("overflow", None)
            case ["jnc", target] if re.fullmatch(r"\d+f", target):
                # Looking for the label skips the lines before it.
                if not path.choose(flag("carry")) and f"{target[:-1]}:" not in lines:
                    raise Unsupported(f"a jump to {target}")
            case _:
                raise Unsupported(line)
    return [registers[name] for name in names[: len(outputs)]]
