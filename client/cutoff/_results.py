"""Replies as typed records, with the fields of the JSON. Any that a newer service adds are ignored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache, cached_property
from os import PathLike
from pathlib import Path
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, overload

from cutoff._arrays import Array
from cutoff._errors import Mistake
from cutoff._evaluate import evaluate
from cutoff._expressions import Expression, Variable
from cutoff._values import Value, show, text

T = TypeVar("T")
Assignment = dict[str, Value]
Outcome = Literal["solved", "infeasible", "partial"]
FileType = Literal["xlsx", "csv"]


@dataclass(frozen=True)
class Stats:
    nodes: int
    failures: int
    backtracks: int
    constraint_checks: int
    restarts: int
    max_depth: int
    seconds: float
    seconds_to_best: float


@dataclass(frozen=True)
class Improvement:
    """A moment at which the best plan got better."""

    seconds: float
    score: int
    assigned: int
    cost: int = 0


@dataclass(frozen=True)
class Penalty:
    """A part of the cost: a soft constraint, a term of the objective or, with neither, the changes."""

    constraint: int | None
    term: int | None
    name: str | None
    amount: int
    cost: int


@dataclass(frozen=True)
class Unmet:
    """A hard constraint that holds only because some of its variables are unassigned."""

    constraint: int
    name: str | None
    short_by: int | None


@dataclass(frozen=True)
class Blocker:
    constraint: int
    name: str | None
    variables: list[str]


@dataclass(frozen=True)
class BlockedValue:
    value: Value
    blocked_by: list[Blocker]


@dataclass(frozen=True)
class UnassignedVariable:
    variable: str
    options: list[BlockedValue]
    truncated: bool
    note: str | None


@dataclass(frozen=True)
class Conflict:
    """A part of the model that has no solution on its own."""

    variables: list[str]
    constraints: list[int]
    minimal: bool
    core: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Shortage:
    """A count that shows that not everything fits: `demand` exceeds `supply`."""

    text: str
    demand: int
    supply: int
    variables: list[str]
    constraints: list[int]


@dataclass(frozen=True)
class Explanation:
    unassigned: list[UnassignedVariable]
    conflict: Conflict | None
    shortages: list[Shortage] = field(default_factory=list)


@dataclass(frozen=True)
class Closest:
    assignment: Assignment
    violated: list[int]


@dataclass(frozen=True)
class Dropped:
    variable: str
    value: Value
    reason: str


@dataclass(frozen=True)
class Violation:
    """`constraint` is None for an unknown name, a value outside its domain or a split group."""

    constraint: int | None
    name: str | None
    variables: list[str]
    detail: str


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A result's figures. The defaults are for results from before costs existed."""

    outcome: Outcome
    stop_reason: Literal["solved", "exhausted", "cutoff", "time_limit", "node_limit", "cancelled"] | None
    assigned: int
    total: int
    score: int
    bound: int
    optimal: bool
    cost: int = 0
    cost_bound: int = 0
    objective: int | None = None
    solution_count: int
    stats: Stats = field(repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Summary):
    """The best consistent assignment found, and what is known about it. `result[x]` is the value of `x`."""

    assignment: Assignment
    unassigned: list[str]
    penalties: list[Penalty] = field(default_factory=list)
    penalties_truncated: bool = False
    unmet: list[Unmet] = field(default_factory=list)
    warnings: list[Mistake] = field(default_factory=list)
    solutions: list[Assignment] = field(default_factory=list)
    closest: Closest | None = None
    changed: list[str] | None = None
    dropped: list[Dropped] | None = None
    explanation: Explanation | None = None

    __iter__ = None  # or Python would iterate by indexing

    @overload
    def __getitem__(self, item: Expression | str) -> Value | None: ...
    @overload
    def __getitem__(self, item: Array | list[Any] | tuple[Any, ...] | Mapping[Any, Any]) -> Any: ...
    def __getitem__(self, item: Any) -> Any:
        """The value of a variable, a name or an expression, or of each in an array, list or dict.

        It is None for what was left out. An axis with keys of its own gives a dict.
        """
        if isinstance(item, str | Variable):
            name = text(item, "a name") if isinstance(item, str) else item.name
            if name not in self.assignment and name not in self._blanks:
                raise KeyError(f"this result has no variable {show(name)}")
            return self.assignment.get(name)
        if isinstance(item, Expression | int):
            return evaluate(item, self.assignment)
        if isinstance(item, Mapping):
            return {key: self[part] for key, part in item.items()}
        found = [self[part] for part in item]
        if isinstance(item, Array) and item._positions is not None:
            return dict(zip(item._positions, found, strict=True))
        return found

    @cached_property
    def _blanks(self) -> frozenset[str]:
        return frozenset(self.unassigned)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the plan as a workbook with the model's views (`.xlsx`), or as a list of values (`.csv`)."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".xlsx", ".csv"):
            raise ValueError(f"cannot tell what to write to {path}; end its name with .xlsx or .csv")
        if "_export" not in vars(self):
            raise ValueError("a copy of a result cannot be saved; use the original, or client.job(id).result")
        Path(path).write_bytes(vars(self)["_export"]("xlsx" if suffix == ".xlsx" else "csv"))

    def __str__(self) -> str:
        cost = f", cost {self.cost:,}" if self.cost or self.cost_bound or self.objective is not None else ""
        proof = " (optimal)" if self.optimal else ""
        return f"{self.outcome}: {self.assigned:,} of {self.total:,} assigned{cost}{proof}"

    def __getstate__(self) -> dict[str, Any]:
        """A pickled result keeps its content, but not its tie to a connection."""
        return {name: content for name, content in vars(self).items() if name != "_export"}


@dataclass(frozen=True, kw_only=True)
class Check:
    """What is wrong with a plan, and what it costs."""

    consistent: bool
    violations: list[Violation]
    assigned: int
    total: int
    score: int
    unassigned: list[str]
    cost: int
    objective: int | None
    penalties: list[Penalty]
    penalties_truncated: bool
    unmet: list[Unmet]
    warnings: list[Mistake]


def decode(record: type[T], data: Mapping[str, Any], **known: Any) -> T:
    """The record that a JSON object stands for. `known` are fields that need no decoding."""
    found = {
        name: None if data[name] is None else read(data[name])
        for name, read in _readers(record).items()  # type: ignore[arg-type]
        if name in data and name not in known
    }
    return record(**found, **known)


@cache
def _readers(record: Any) -> dict[str, Callable[[Any], Any]]:
    return {each.name: _reader(each.type) for each in fields(record)}


def _reader(kind: Any) -> Callable[[Any], Any]:
    if isinstance(kind, UnionType):  # a record or a list is only ever joined with None
        return _reader(get_args(kind)[0])
    if isinstance(kind, type) and is_dataclass(kind):
        return lambda data: decode(kind, data)
    if get_origin(kind) is list:
        read = _reader(get_args(kind)[0])
        return lambda items: list(map(read, items))
    return lambda plain: plain
