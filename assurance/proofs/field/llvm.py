"""Runs optimised LLVM IR along one path. An instruction without a model is an error."""

import re
from dataclasses import dataclass

import words
import x86
from memory import Pointer, Unsupported
from paths import Path
from terms import Term, join

# Hints for the optimiser, on which no result depends.
HINTS = re.compile(
    r", ![\w.]+ !\d+|, align \d+|align \d+ | #\d+|\b(range|captures|dereferenceable(_or_null)?)"
    r"\([^()]*\) |initializes\(\(.*?\)\) |(?<![\w.%@])(tail|fastcc|nuw|nsw|nusw|nneg|exact"
    r"|disjoint|samesign|inbounds|noalias|noundef|nonnull|readonly|writeonly|writable"
    r"|dead_on_unwind|dead_on_return|zeroext) "
)
TYPE = r"(?:ptr|i\d+|<\d+ x i\d+>)"


@dataclass(frozen=True)
class Integers:
    """A vector, or one integer. A lane that is `None` is poison."""

    width: int
    lanes: list[Term | None]

    @property
    def terms(self) -> list[Term]:
        terms = [lane for lane in self.lanes if lane]
        if len(terms) < len(self.lanes):
            raise Unsupported("arithmetic on poison")
        return terms


Value = Integers | Pointer | list[x86.Register]


@dataclass
class Function:
    parameters: list[str]
    # In order, so the entry comes first.
    blocks: dict[str, list[str]]


def parse(text: str) -> dict[str, Function]:
    functions = {}
    for name, head, body in re.findall(
        r"^define [^@]*@(\S+?)\((.*?)\n(.*?)^}", text, re.MULTILINE | re.DOTALL
    ):
        pieces = re.split(r"^([^\s;]+):.*\n", body, flags=re.MULTILINE)[1:]
        blocks = {
            f"%{label}": re.findall(r"^  (.*)", HINTS.sub("", lines), re.MULTILINE)
            for label, lines in zip(pieces[::2], pieces[1::2], strict=True)
        }
        functions[name] = Function(re.findall(r"%[\w.]+", head), blocks)
    for name, target in re.findall(r"^@(\S+) = .* alias .*@(\S+)$", text, re.MULTILINE):
        functions[name] = functions[target]
    return functions


def commas(text: str) -> list[str]:
    """Splits at the commas that are not inside a vector."""
    return re.split(r", (?![^<]*>)", text)


def shape(kind: str) -> tuple[int, int]:
    """The number of lanes and their width."""
    found = re.fullmatch(r"(?:<(\d+) x )?i(\d+)>?", kind)
    if not found:
        raise Unsupported(f"the type {kind}")
    return int(found[1] or 1), int(found[2])


class Frame:
    """One call. `flag` is what an atomic load gives: whether the CPU has ADX."""

    def __init__(self, functions: dict[str, Function], path: Path, flag: bool) -> None:
        self.functions, self.path, self.flag = functions, path, flag
        self.values: dict[str, Value] = {}

    def run(self, name: str, arguments: list[Value]) -> None:
        function = self.functions[name]
        self.values = dict(zip(function.parameters, arguments, strict=True))
        previous, label = "", next(iter(function.blocks))
        # No block is entered twice, so the phis of one cannot depend on one another.
        unvisited = dict(function.blocks)
        while label in unvisited:
            *body, last = unvisited.pop(label)
            for line in body:
                if line.startswith("%"):
                    result, instruction = line.split(" = ", 1)
                    self.values[result] = self.evaluate(instruction, previous)
                else:
                    self.perform(line)
            match last.replace(",", "").split():
                case ["ret", "void"]:
                    return
                case ["br", "label", target]:
                    previous, label = label, target
                case ["br", "i1", bit, "label", yes, "label", no]:
                    previous, label = label, yes if self.choose(f"i1 {bit}") else no
                case _:
                    raise Unsupported(last)
        raise Unsupported(f"a loop in {name}")

    def value(self, operand: str) -> Value:
        found = re.fullmatch(f"({TYPE}) (.*)", operand)
        if not found:
            raise Unsupported(operand)
        kind, text = found.groups()
        if text in self.values:
            return self.values[text]
        if text == "null":
            return Pointer(0)
        count, width = shape(kind)
        if text.startswith("splat"):
            return Integers(width, self.integers(text[7:-1]).lanes * count)
        if text.startswith("<"):
            items = commas(text[1:-1])
            return Integers(width, [self.integers(item).lanes[0] for item in items])
        if text == "poison":
            return Integers(width, [None] * count)
        number = int({"true": 1, "false": 0, "zeroinitializer": 0}.get(text, text))
        return Integers(width, [Term.of(number % (1 << width))] * count)

    def integers(self, operand: str) -> Integers:
        if not isinstance(value := self.value(operand), Integers):
            raise Unsupported(f"{operand} as a number")
        return value

    def pointer(self, operand: str) -> Pointer:
        if not isinstance(value := self.value(operand), Pointer):
            raise Unsupported(f"{operand} as an address")
        return value

    def constant(self, operand: str) -> int:
        return words.constant(self.integers(operand).terms[0])

    def choose(self, operand: str) -> bool:
        [bit] = self.integers(operand).terms
        return self.path.choose(bit)

    def regroup(self, value: Integers, width: int) -> Integers:
        """The same bits in lanes of another width, as on a little-endian machine."""
        terms, lanes = value.terms, list[Term | None]()
        if width >= value.width:
            step = width // value.width
            for start in range(0, len(terms), step):
                lanes.append(join(terms[start : start + step], value.width))
        else:
            for term in terms:
                for _ in range(value.width // width):
                    term, lane = self.path.divide(term, width)
                    lanes.append(lane)
        if len(lanes) * width != len(terms) * value.width:
            raise Unsupported(f"{len(terms) * value.width} bits in lanes of {width}")
        return Integers(width, lanes)

    def perform(self, instruction: str) -> None:
        """An instruction without a result."""
        if re.match(
            r'store atomic |call void (@llvm\.(lifetime|experimental\.noalias)|asm sideeffect "",)',
            instruction,
        ):
            return
        if found := re.fullmatch(r"store (.*), (ptr \S+)", instruction):
            place = self.pointer(found[2])
            if found[1].startswith("ptr"):
                place.write([self.pointer(found[1])])
            else:
                place.write(self.regroup(self.integers(found[1]), 64).terms)
        elif found := re.fullmatch(r"call void @(\S+?)\((.*)\)", instruction):
            name, operands = found[1], commas(found[2])
            if name.startswith("llvm.memcpy") and self.constant(operands[2]) % 8 == 0:
                copy = self.pointer(operands[1]).read(self.constant(operands[2]) // 8)
                self.pointer(operands[0]).write(copy)
            elif name in self.functions:
                arguments = [self.value(operand) for operand in operands]
                Frame(self.functions, self.path, self.flag).run(name, arguments)
            else:
                raise Unsupported(f"a call of {name}")
        else:
            raise Unsupported(instruction)

    def evaluate(self, instruction: str, previous: str) -> Value:
        """An instruction with a result. `previous` is the block that led here."""
        operation, rest = instruction.split(" ", 1)
        if operation == "call":
            return self.call(rest)
        if operation == "phi":
            kind, sources = rest.split(" [ ", 1)
            by_block = dict(
                s.rsplit(", ", 1)[::-1] for s in sources[:-2].split(" ], [ ")
            )
            return self.value(f"{kind} {by_block[previous]}")
        if operation == "extractvalue":
            name, index = rest.split("} ")[1].split(", ")
            outputs = self.values[name]
            if isinstance(outputs, list) and isinstance(
                word := outputs[int(index)], Term
            ):
                return Integers(64, [word])
            raise Unsupported(instruction)
        match [operation, *commas(rest.replace(" to ", ", "))]:
            case ["alloca", kind] if found := re.fullmatch(r"\[(\d+) x i8\]", kind):
                return Pointer(int(found[1]))
            case ["getelementptr", "i8", base, distance]:
                return self.pointer(base).moved(self.constant(distance))
            case ["load", "atomic i8", _]:
                return Integers(8, [Term.of(int(self.flag))])
            case ["load", kind, place] if shape(kind)[0] * shape(kind)[1] % 64 == 0:
                count, width = shape(kind)
                read = self.pointer(place).read(count * width // 64)
                return self.regroup(Integers(64, [*read]), width)
            case ["bitcast", operand, kind]:
                return self.regroup(self.integers(operand), shape(kind)[1])
            case ["zext" | "sext" | "trunc", operand, kind]:
                x, width = self.integers(operand), shape(kind)[1]
                return Integers(
                    width,
                    [
                        words.convert(self.path, operation, t, x.width, width)
                        for t in x.terms
                    ],
                )
            case ["select", bit, yes, no]:
                return self.value(yes if self.choose(bit) else no)
            case ["extractelement", vector, index]:
                x = self.integers(vector)
                return Integers(x.width, [x.lanes[self.constant(index)]])
            case ["insertelement", vector, element, index]:
                x = self.integers(vector)
                lanes = x.lanes.copy()
                lanes[self.constant(index)] = self.integers(element).lanes[0]
                return Integers(x.width, lanes)
            case ["shufflevector", first, second, mask]:
                x, picks = self.integers(first), self.integers(mask).lanes
                lanes = x.lanes + self.integers(second).lanes
                return Integers(
                    x.width, [p and lanes[words.constant(p)] for p in picks]
                )
            case [_, first, second]:
                return self.binary(operation, first, second)
        raise Unsupported(instruction)

    def binary(self, operation: str, first: str, second: str) -> Integers:
        relation, first = first.split(" ", 1) if operation == "icmp" else ("", first)
        if relation == "eq" and second == "null":
            return Integers(1, [Term.of(int(self.pointer(first).size == 0))])
        x = self.integers(first)
        y = self.integers(f"<{len(x.lanes)} x i{x.width}> {second}")
        apply = words.compare if relation else words.compute
        lanes: list[Term | None] = [
            apply(self.path, relation or operation, a, b, x.width)
            for a, b in zip(x.terms, y.terms, strict=True)
        ]
        return Integers(1 if relation else x.width, lanes)

    def call(self, text: str) -> Value:
        if found := re.search(r' asm .*inteldialect "(.*)", "(.*)"\((.*)\)$', text):
            given: list[x86.Register] = [
                self.pointer(o) if o.startswith("ptr") else self.integers(o).terms[0]
                for o in commas(found[3])
            ]
            return x86.run(self.path, found[1], found[2], given)
        if found := re.search(r"@llvm\.fshl\.\w+\((.*)\)$", text):
            x, y, amounts = map(self.integers, commas(found[1]))
            triples = zip(x.terms, y.terms, amounts.terms, strict=True)
            return Integers(
                x.width, [words.funnel_left(self.path, *t, x.width) for t in triples]
            )
        if found := re.search(r"@llvm\.vector\.reduce\.(and|or)\.\w+\((.*)\)$", text):
            x = self.integers(found[2])
            total, *others = x.terms
            for term in others:
                total = words.compute(self.path, found[1], total, term, x.width)
            return Integers(x.width, [total])
        raise Unsupported(f"call {text}")
