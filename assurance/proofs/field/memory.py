"""Memory as words of 64 bits. Reading a word that was never written is an error."""

from dataclasses import dataclass, field

from terms import Term


class Unsupported(Exception):
    """The code does something that has no model here, so nothing is proved."""


@dataclass(frozen=True)
class Pointer:
    size: int
    words: dict[int, "Term | Pointer"] = field(default_factory=dict)
    offset: int = 0

    def moved(self, distance: int) -> "Pointer":
        return Pointer(self.size, self.words, self.offset + distance)

    def places(self, count: int) -> range:
        end = self.offset + 8 * count
        if self.offset % 8 or self.offset < 0 or end > self.size:
            raise Unsupported(f"bytes {self.offset} to {end} of {self.size}")
        return range(self.offset, end, 8)

    def read(self, count: int) -> list[Term]:
        words = [self.words.get(place) for place in self.places(count)]
        terms = [word for word in words if isinstance(word, Term)]
        if len(terms) < count:
            raise Unsupported("a read of memory that holds no number")
        return terms

    def write(self, words: "list[Term] | list[Pointer]") -> None:
        self.words.update(zip(self.places(len(words)), words, strict=True))
