"""The global constraints. Each function gives the instance format's constraint of the same name."""

from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any, Literal

from cutoff._errors import refusal
from cutoff._expressions import OPPOSITE, Constraint, Expression, Operation, Variable, linear_form, operand
from cutoff._values import Value, flatten, integer, is_collection, listed, show, value, values

Variables = Iterable[Any]  # variables, in lists or arrays that may be nested
Term = Variable | int
Measure = Literal["days", "gaps", "isolated", "load", "stretch"]

_NOT_AN_EXPRESSION = (
    "; for a derived quantity, declare a variable in the same group, and add a constraint that ties it"
)


def all_different(*items: object, except_values: Iterable[Value] | Value = ()) -> Constraint:
    """No two items have the same value, unless it is one of `except_values`. Items may be expressions."""
    operands, exempt = [operand(item) for item in flatten(items)], values(except_values)
    if operands and all(isinstance(item, str) for item in operands):
        raise refusal(f"all_different takes variables, not their names, as in {show(operands)}")
    shifted = [_as_shifted_variable(item) for item in operands]
    variables, offsets = [pair[0] for pair in shifted if pair], [pair[1] for pair in shifted if pair]
    if len(variables) == len(operands) and not (exempt and any(offsets)):
        fields = {
            "variables": variables,
            "offsets": offsets if any(offsets) else None,
            "except": exempt or None,
        }
        return Constraint("all_different", fields)
    # One condition for each pair means the same, on a partial assignment and under a penalty too.
    pairs = []
    for first, second in combinations(operands, 2):
        differ = Operation("!=", (first, second), True)
        pairs.append(differ | Operation("in", (first, exempt), True) if exempt else differ)
    return Constraint("all_different", {"pairs": pairs})


def _as_shifted_variable(item: Expression | Value) -> tuple[Variable, int] | None:
    if isinstance(item, Expression):
        match linear_form(item):
            case [(1, Variable() as variable)], offset:
                return variable, offset
    return None


def count(
    variables: Variables,
    values: Iterable[Value] | Mapping[Any, int] | Value,
    *,
    min: int | None = None,
    max: int | None = None,
    sizes: Iterable[int] | None = None,
    window: int | None = None,
    history: Iterable[Value] | None = None,
    cyclic: bool = False,
) -> Constraint:
    """Limits how many variables take one of `values`, in all or in every `window` neighbours.

    A variable counts for its entry in `sizes`. If `values` is a dict, a value counts for its entry there.
    Windows continue from the values in `history`; or if the list is `cyclic`, from its end.
    """
    fields = {
        "variables": _variables(variables),
        "values": _values(values),
        "value_sizes": _integers(values.values(), "a size") if isinstance(values, Mapping) else None,
        "sizes": None if sizes is None else _integers(sizes, "a size"),
        "window": None if window is None else integer(window, "window"),
    }
    return Constraint("count", fields | _limits("count", min, max) | _continued(history, cyclic))


def _continued(history: Iterable[Value] | None, cyclic: bool) -> dict[str, Any]:
    return {"history": None if history is None else _values(history), "cyclic": True if cyclic else None}


def distinct(variables: Variables, *, min: int | None = None, max: int | None = None) -> Constraint:
    """Limits the number of different values."""
    return Constraint("distinct", {"variables": _variables(variables), **_limits("distinct", min, max)})


def runs(
    variables: Variables,
    values: Iterable[Value] | Value,
    *,
    min: int | None = None,
    max: int | None = None,
    open_ends: bool = True,
    history: Iterable[Value] | None = None,
    cyclic: bool = False,
) -> Constraint:
    """Limits the length of each unbroken run of `values`. With `open_ends`, a run at an end may be short.

    Runs continue from the values in `history`; or if the list is `cyclic`, from its end.
    """
    fields = {"variables": _variables(variables), "values": _values(values), **_continued(history, cyclic)}
    return Constraint(
        "runs", {**fields, **_limits("runs", min, max), "open_ends": None if open_ends else False}
    )


def agenda(
    tasks: Iterable[Term | tuple[Term, Term]],
    measure: Measure,
    *,
    day_length: int,
    min: int | None = None,
    max: int | None = None,
    per_day: bool = False,
) -> Constraint:
    """Limits a measure of one person's week. A task is a start, or `(start, duration)`."""
    keys = ("start", "duration")
    fields = {
        "tasks": [
            _record(task, keys) if is_collection(task) else {"start": _term(task)} for task in _items(tasks)
        ],
        "day_length": integer(day_length, "day_length"),
        "measure": measure,
        "per_day": True if per_day else None,
    }
    return Constraint("agenda", fields | _limits("agenda", min, max))


def cumulative(tasks: Iterable[tuple[Term, Term, Term]], capacity: Term) -> Constraint:
    """The running tasks never demand more than the capacity. A task is `(start, duration, demand)`."""
    records = [_record(task, ("start", "duration", "demand")) for task in _items(tasks)]
    return Constraint("cumulative", {"tasks": records, "capacity": _term(capacity)})


def no_overlap(boxes: Iterable[tuple[Any, Any]]) -> Constraint:
    """No two boxes share a point. A box is `(start, length)`, or `((x, y), (width, height))` and so on."""
    records = []
    for box in _items(boxes):
        origin, size = _parts(box, ("origin", "size"))
        records.append({"origin": list(map(_term, flatten(origin))), "size": list(map(_term, flatten(size)))})
    return Constraint("no_overlap", {"boxes": records})


def table(
    variables: Variables,
    allowed: Iterable[Iterable[Value | None]] | None = None,
    *,
    forbidden: Iterable[Iterable[Value | None]] | None = None,
) -> Constraint:
    """The values match an allowed row, or no forbidden row. `None` in a row matches any value."""
    if (allowed is None) == (forbidden is None):
        raise refusal("a table needs either allowed or forbidden rows")
    key, given = ("forbidden", forbidden) if allowed is None else ("allowed", allowed)
    rows = [
        [cell if cell is None else value(cell) for cell in listed(row, "a row")] for row in listed(given, key)
    ]
    return Constraint("table", {"variables": _variables(variables), key: rows})


def regular(
    variables: Variables,
    transitions: Iterable[tuple[Value, Value, Value]],
    *,
    start: Value,
    accept: Iterable[Value] | Value,
) -> Constraint:
    """An automaton accepts the values, read in order. A transition is `(state, value, next state)`."""
    keys = ("state", "value", "next state")
    steps = [values(_parts(step, keys)) for step in listed(transitions, "the transitions")]
    fields = {"start": value(start, "a state"), "accept": values(accept, "a state"), "transitions": steps}
    return Constraint("regular", {"variables": _variables(variables), **fields})


def lex(rows: Iterable[Variables], *, strict: bool = False) -> Constraint:
    """Each row comes no later than the next in dictionary order; with `strict`, earlier."""
    return Constraint(
        "lex", {"rows": list(map(_variables, _items(rows))), "strict": True if strict else None}
    )


def inverse(variables: Variables, inverse: Variables, *, offset: int = 0) -> Constraint:
    """`variables[i]` is `j + offset` exactly when `inverse[j]` is `i + offset`."""
    fields = {"variables": _variables(variables), "inverse": _variables(inverse)}
    return Constraint("inverse", {**fields, "offset": integer(offset, "offset") or None})


def circuit(successors: Variables, *, offset: int = 0) -> Constraint:
    """The successors form one cycle. A variable that holds its own position is off the circuit."""
    fields = {"variables": _variables(successors), "offset": integer(offset, "offset") or None}
    return Constraint("circuit", fields)


def linear(comparison: Expression) -> Constraint:
    """A comparison of weighted sums of variables, whose penalty is paid for each unit that it is off by."""
    if not isinstance(comparison, Expression) or comparison._op not in OPPOSITE:
        raise refusal(f"linear takes a comparison, such as 2 * a + b <= 10, not {show(comparison)}")
    if any(isinstance(side, str) for side in comparison._args):
        raise refusal(f"linear compares integers, but {show(comparison)} has a string")
    terms, constant = linear_form(Operation("-", comparison._args))
    for _, term in terms:
        if not isinstance(term, Variable):
            raise refusal(
                f"linear sums multiples of variables, but {show(term)} is none; use count, "
                "or model.minimize(maximum(0, total - limit))"
            )
    factors = [factor for factor, _ in terms]
    fields = {
        "variables": [term for _, term in terms],
        "coefficients": None if set(factors) <= {1} else factors,
    }
    return Constraint("linear", {**fields, "op": comparison._op, "rhs": -constant})


def _values(given: object) -> list[Value]:
    """The module's `values`, for functions in which a parameter has that name."""
    return values(given)


def _integers(given: object, what: str) -> list[int]:
    return [integer(item, what) for item in flatten(given)]


def _limits(kind: str, least: int | None, most: int | None) -> dict[str, Any]:
    if least is None and most is None:
        raise refusal(f"{kind} needs min=, max= or both")
    return {key: integer(limit, key) for key, limit in (("min", least), ("max", most)) if limit is not None}


def _variables(given: object) -> list[Variable]:
    if not is_collection(given):
        raise refusal(f"expected a list of variables, not {show(given)}")
    found = list(flatten(given))
    for item in found:
        if not isinstance(item, Variable):
            hint = _NOT_AN_EXPRESSION if isinstance(item, Expression) else ""
            raise refusal(f"expected a variable, not {show(item)}{hint}")
    return found


def _term(given: object) -> Term:
    if isinstance(given, Variable):
        return given
    if isinstance(given, Expression):
        raise refusal(f"expected a variable or an integer, not {show(given)}{_NOT_AN_EXPRESSION}")
    return integer(given, "what is not a variable here")


def _items(given: object) -> list[Any]:
    return listed(given.values() if isinstance(given, Mapping) else given, "the first argument")


def _parts(given: object, keys: tuple[str, ...]) -> list[Any]:
    parts = list(given) if is_collection(given) and not isinstance(given, Mapping) else []
    if len(parts) != len(keys):
        raise refusal(f"expected ({', '.join(keys)}), not {show(given)}")
    return parts


def _record(given: object, keys: tuple[str, ...]) -> dict[str, Term]:
    return dict(zip(keys, map(_term, _parts(given, keys)), strict=True))
