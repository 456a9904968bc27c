"""The declared variables, and the compact lists such as x[2][] that name them."""

import math
import re
from collections.abc import Sequence
from itertools import product
from typing import Any

from solver.formats.budget import Budget, OverLimit, Refusal
from solver.formats.terms import Term, Value, variable
from solver.model.wording import did_you_mean, show

# Wider than the specification's, which knows only ASCII: anything that the notation cannot mistake.
IDENTIFIER = re.compile(r"[^\W\d][^\s(),\[\]{}%]*")
INTEGER = re.compile(r"[+-]?[0-9]{1,30}")
INTERVAL = re.compile(rf"({INTEGER.pattern})\.\.({INTEGER.pattern})")
SIZE = re.compile(r"(?:\[[0-9]{1,18}\]){1,32}")
SLICES = re.compile(r"(?:\[(?:[0-9]{1,18}(?:\.\.[0-9]{1,18})?)?\])+")

Domain = range | list[int] | list[str]


def interval(word: str) -> range:
    """An integer or `low..high`."""
    if INTEGER.fullmatch(word):
        return range(int(word), int(word) + 1)
    if not (match := INTERVAL.fullmatch(word)):
        hint = "; give finite bounds" if "infinity" in word else ""
        raise Refusal(f"{show(word)} is neither an integer nor an interval such as 1..9{hint}")
    if int(match[1]) > int(match[2]):
        raise Refusal(f"the interval {word} runs backwards; put the lower bound first")
    return range(int(match[1]), int(match[2]) + 1)


class Variables:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.domains: dict[str, Domain] = {}
        self.terms: dict[str, Term] = {}
        self.shapes: dict[str, list[int]] = {}
        self.symbols: set[str] = set()
        # The variables that the constraint being read names, and those that any before it named.
        self.mentioned: set[str] = set()

    def read_domain(self, text: str, symbolic: bool) -> Domain:
        words = text.split()
        if symbolic:
            self.symbols.update(words)
            return words
        intervals = [interval(word) for word in words]
        size = sum(part.stop - part.start for part in intervals)
        if size > (limit := self.budget.limits.max_domain_size):
            raise Refusal(f"the domain has {size:,} values; the limit is {limit:,} (CUTOFF_MAX_DOMAIN_SIZE)")
        if len(intervals) == 1:
            return intervals[0]
        self.budget.spend_items(size)
        return sorted({value for part in intervals for value in part})

    def check_new(self, name: str) -> None:
        if not IDENTIFIER.fullmatch(name):
            raise Refusal(f"the id {show(name)} must be a letter followed by letters, digits or '_'")
        if name in self.domains or name in self.shapes:
            raise Refusal(f"the id {name!r} is declared twice; rename one")

    def declare(self, name: str, domain: Domain) -> None:
        self._check_count(1)
        self.budget.spend(len(name) + (len(domain) if isinstance(domain, list) else 0))
        self.domains[name] = domain
        low, high = (domain[0], domain[-1]) if domain else (0, 0)
        if isinstance(low, int) and isinstance(high, int):
            self.terms[name] = variable(name, low, high)
        else:
            self.terms[name] = variable(name, 0, 0)._replace(shift=None)

    def declare_shape(self, name: str, size: str, is_full: bool) -> list[str]:
        """Record an array's dimensions, and return the names of its cells."""
        if not SIZE.fullmatch(size := "".join(size.split())):
            raise Refusal(f'size={show(size)} should give each dimension in brackets, as in "[3][4]"')
        self.shapes[name] = [int(length) for length in size[1:-1].split("][")]
        if is_full:
            self._check_count(math.prod(self.shapes[name]))
        return self.cells(name + "[]" * len(self.shapes[name]))

    def _check_count(self, more: int) -> None:
        count, limit = len(self.domains) + more, self.budget.limits.max_variables
        if count > limit:
            raise OverLimit(f"this makes {count:,} variables; the limit is {limit:,} (CUTOFF_MAX_VARIABLES)")

    def spans(self, reference: str) -> list[range]:
        """The indices that a reference such as x[1..3][] covers, dimension by dimension."""
        name, bracket, rest = reference.partition("[")
        if name not in self.shapes:
            raise self.unknown(reference)
        shape = self.shapes[name]
        slices = rest[:-1].split("][")
        if not SLICES.fullmatch(bracket + rest) or len(slices) != len(shape):
            raise Refusal(
                f"{show(reference)} does not fit its array; the whole of it is {name}{'[]' * len(shape)}"
            )
        spans = [
            interval(text) if text else range(length) for text, length in zip(slices, shape, strict=True)
        ]
        if any(span.stop > length for span, length in zip(spans, shape, strict=True)):
            size = "".join(f"[{length}]" for length in shape)
            raise Refusal(f"{show(reference)} is outside the array, which has size {size} and counts from 0")
        return spans

    def cells(self, reference: str) -> list[str]:
        """Every cell that a reference covers, even those that were given no domain."""
        name, spans = reference.partition("[")[0], self.spans(reference)
        if not all(spans):
            return []
        self.budget.spend(math.prod(map(len, spans)) * (len(name) + 8 * len(spans)))
        indices = [[f"[{index}]" for index in span] for span in spans]
        return [name + "".join(cell) for cell in product(*indices)]

    def expand(self, reference: str) -> list[str]:
        """The variables that a reference covers. A compact list passes over the holes in an array."""
        names = [cell for cell in self.cells(reference) if cell in self.domains]
        if not names and "[]" not in reference and ".." not in reference:
            raise Refusal(f"{reference} was given no domain, so it is not a variable")
        return names

    def values(self, terms: Sequence[Term]) -> list[Value]:
        """All the values in the domains of these variables, in order."""
        domains = {id(domain): domain for domain in (self.domains[str(term.variable)] for term in terms)}
        self.budget.spend_items(sum(map(len, domains.values())))
        found: set[Value] = {value for domain in domains.values() for value in domain}
        return sorted(found, key=lambda value: (isinstance(value, str), value))

    def unknown(self, word: str) -> Refusal:
        stem = word.partition("[")[0]
        if word.startswith("%"):
            return Refusal(f"the parameter {show(word)} has a meaning only inside <group> or <slide>")
        if stem in self.domains:
            return Refusal(f"{show(word)} has an index, but {stem} is a single variable")
        if not IDENTIFIER.fullmatch(stem):
            return Refusal(f"{show(word)} is not an integer, a variable or an expression")
        known = [*self.shapes, *(name for name in self.domains if "[" not in name)]
        hint = did_you_mean(stem, known) or "; declare it in <variables>"
        return Refusal(f"{show(word)} is not a declared variable{hint}")

    def fix_spare_cells(self) -> list[str]:
        """Give one value to each cell that no constraint mentions, in arrays that are otherwise in use.

        Modelling tools declare a whole grid and use a part. The format's own solvers leave the rest out
        when they count solutions, and would otherwise never finish.
        """
        in_use = {name.partition("[")[0] for name in self.mentioned}
        spare = [
            name
            for name, domain in self.domains.items()
            if name not in self.mentioned and len(domain) > 1 and name.partition("[")[0] in in_use
        ]
        for name in spare:
            self.domains[name] = self.domains[name][:1]
        return spare

    def as_data(self) -> dict[str, Any]:
        return {name: domain_as_data(domain) for name, domain in self.domains.items()}


def domain_as_data(domain: Domain) -> Any:
    return {"min": domain.start, "max": domain.stop - 1} if isinstance(domain, range) else domain
