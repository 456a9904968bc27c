"""Random small constraints, and their amounts worked out in the slowest and plainest way."""

from itertools import combinations, groupby, product
from operator import eq, ge, gt, le, lt, ne

NAMES = list("abcde")
VARIABLES = {"a": [0, 1, 2], "b": [0, 1, 3], "c": [1, 2, 5], "d": [0, 2, 4], "e": [0, 1, 2]}
DATA = {"w": [3, -1, 0, 2]}
OPERATORS = {"<": lt, "<=": le, "==": eq, "!=": ne, ">": gt, ">=": ge}
TERMS = ["a", "b", "(c == 2)", "w[e]", "w[d]", "a * e", "abs(b - d)", "4 // a"]
MEASURES = ["days", "gaps", "isolated", "load", "stretch"]


def _row(draw):
    return draw.choices(NAMES, k=draw.randint(1, 6))


def _limits(draw, most=4):
    low, high = sorted(draw.choices(range(most + 1), k=2))
    return draw.choice([{"min": low}, {"max": low}, {"min": low, "max": high}])


def _operand(draw):
    return draw.choice([*NAMES, 0, 1, 2, 3])


def _continued(draw):
    return draw.choice([{}, {"cyclic": True}, {"history": draw.choices(range(3), k=draw.randint(1, 6))}])


def _count(draw):
    row, values = _row(draw), draw.sample(range(4), 2)
    window = draw.choice([None, 1, 2, 4, 4, 7])
    return (_limits(draw) | (_continued(draw) if window else {})) | {
        "variables": row,
        "values": values,
        "sizes": draw.choice([None, draw.choices(range(3), k=len(row))]),
        "value_sizes": draw.choice([None, draw.choices(range(4), k=2)]),
        "window": window,
    }


def _agenda(draw):
    measure = draw.choice(MEASURES)
    return _limits(draw) | {
        "tasks": [
            {"start": _operand(draw), "duration": draw.choice([1, 1, _operand(draw)])} for _ in range(3)
        ],
        "day_length": draw.randint(1, 5),
        "measure": measure,
        "per_day": measure == "gaps" and draw.random() < 0.5,
    }


def _table(draw):
    rows = [draw.choices([None, 0, 1, 2, 7], k=3) for _ in range(draw.randint(0, 6))]
    return {"variables": draw.sample(NAMES, 3), draw.choice(["allowed", "forbidden"]): rows, "binds": "early"}


def _regular(draw):
    moves = [[draw.randrange(3), draw.choice([0, 1, 2, 7]), draw.randrange(3)] for _ in range(9)]
    return {
        "variables": draw.sample(NAMES, 4),
        "start": 0,
        "accept": [1],
        "transitions": moves,
        "binds": "early",
    }


def _expr(draw):
    terms = [(draw.choice([-2, 1, 3]), term) for term in draw.sample(TERMS, 3)]
    op, rhs = draw.choice(list(OPERATORS)), draw.randint(-3, 8)
    text = " + ".join(f"{factor} * ({term})" for factor, term in terms)
    return {"expr": f"{text} {op} {rhs}", "binds": "early", "meta": [terms, op, rhs]}


def _boxes(draw):
    axes = range(draw.randint(1, 3))
    box = lambda: {key: [_operand(draw) for _ in axes] for key in ("origin", "size")}  # noqa: E731
    return {"boxes": [box() for _ in range(4)]}


MAKERS = {
    "count": _count,
    "agenda": _agenda,
    "table": _table,
    "regular": _regular,
    "expr": _expr,
    "no_overlap": _boxes,
    "distinct": lambda draw: _limits(draw) | {"variables": _row(draw)},
    "runs": lambda draw: (
        _limits(draw, 6)
        | _continued(draw)
        | {"variables": _row(draw), "values": [1, 2], "open_ends": draw.random() < 0.5}
    ),
    "all_different": lambda draw: {
        "variables": (row := _row(draw)),
        "offsets": draw.choices(range(2), k=len(row)),
        "except": draw.choice([[], [0]]),
    },
    "cumulative": lambda draw: {
        "tasks": [{key: _operand(draw) for key in ("start", "duration", "demand")} for _ in range(3)],
        "capacity": _operand(draw),
    },
    "linear": lambda draw: {
        "variables": draw.sample(NAMES, 3),
        "coefficients": draw.choices([-2, 0, 1, 3], k=3),
        "op": draw.choice(list(OPERATORS)),
        "rhs": draw.randint(-3, 8),
    },
}


def amount(constraint, given):
    """For a constraint that has an assigned variable."""
    return globals()[f"_{constraint['type']}_amount"](constraint, given)


def _above(constraint, figure):
    return max(0, figure - constraint.get("max", figure))


def _below(constraint, figure):
    return max(0, constraint.get("min", figure) - figure)


def _values(operands, given):
    return [given.get(operand) if isinstance(operand, str) else operand for operand in operands]


def _highest(operand):
    return max(VARIABLES[operand]) if isinstance(operand, str) else operand


def _stretches(items, belongs):
    return [list(group) for inside, group in groupby(items, belongs) if inside]


def _distinct_amount(constraint, given):
    used = len({given[name] for name in constraint["variables"] if name in given})
    return _above(constraint, used) + _below(constraint, used + len({*constraint["variables"]} - {*given}))


def _runs_amount(constraint, given):
    row, past, members = (
        _values(constraint["variables"], given),
        constraint.get("history", []),
        constraint["values"],
    )
    if constraint.get("cyclic"):  # what one more lap adds
        straight = constraint | {"cyclic": False, "open_ends": True}
        laps = [_runs_amount(straight | {"variables": constraint["variables"] * n}, given) for n in (9, 8)]
        return laps[0] - laps[1]
    row = past + row
    total = sum(_above(constraint, len(run)) for run in _stretches(row, members.__contains__))
    total -= sum(_above(constraint, len(run)) for run in _stretches(past, members.__contains__))
    for places in _stretches(range(len(row)), lambda place: row[place] in [None, *members]):
        is_excused = constraint["open_ends"] and (0 in places or len(row) - 1 in places)
        if any(row[place] is not None for place in places) and not is_excused and places[-1] + 1 >= len(past):
            total += _below(constraint, len(places))
    return total


def _count_of(window, worth):
    return sum(size * worth.get(value, 0) for value, size in window)


def _count_amount(constraint, given):
    row, past = _values(constraint["variables"], given), constraint.get("history", [])
    worth = dict(zip(constraint["values"], constraint["value_sizes"] or [1, 1], strict=True))
    sized = [(value, 1) for value in past] + list(
        zip(row, constraint["sizes"] or [1] * len(row), strict=True)
    )
    width, total = constraint["window"] or len(row), 0

    def distance(window):
        count = _count_of(window, worth)
        blanks = sum(size * max(worth.values()) for value, size in window if value is None)
        return _above(constraint, count) + _below(constraint, count + blanks)

    for start in range(len(row) if constraint.get("cyclic") else len(sized) - width + 1):
        window = (sized * width)[start : start + width]
        total += distance(window)
        if start < len(past):  # less what the past has broken by itself, whatever the list takes
            old = sum(worth.get(value, 0) for value in past[start : start + width])
            own = zip(constraint["variables"], window[len(past) - start :], strict=False)
            best = sum(
                size * max(worth.get(value, 0) for value in VARIABLES[name]) for name, (_, size) in own
            )
            excused = min(
                _below(constraint, old + best),
                distance(window) - _above(constraint, _count_of(window, worth)),
            )
            total -= _above(constraint, old) + excused
    return total


def _agenda_amount(constraint, given):
    length, measure, busy, waiting = constraint["day_length"], constraint["measure"], set(), []
    for task in constraint["tasks"]:
        start, duration = _values(task.values(), given)
        if None not in (start, duration):
            busy.update(range(start, start + duration))
        elif _highest(task["duration"]):
            waiting.append(_highest(task["duration"]))
    days = [list(slots) for _, slots in groupby(sorted(busy), lambda slot: slot // length)]
    gaps = [day[-1] - day[0] + 1 - len(day) for day in days]
    runs = [len(run) for day in days for run in _stretches(range(day[0], day[-1] + 1), busy.__contains__)]
    any_amount = 10**9 * len(waiting)
    figures, spare_above, spare_below = {
        "days": ([len(days)], 0, sum((d - 1 + length - 1) // length + 1 for d in waiting)),
        "gaps": (gaps if constraint["per_day"] else [sum(gaps)], sum(waiting), any_amount),
        "isolated": ([runs.count(1)], sum(d + 1 for d in waiting), any_amount),
        "load": (list(map(len, days)), 0, sum(waiting)),
        "stretch": (runs, 0, sum((d + 1) * max(constraint.get("min", 0) - 1, 0) for d in waiting)),
    }[measure]
    above, below = (sum(side(constraint, figure) for figure in figures) for side in (_above, _below))
    return max(0, above - spare_above) + max(0, below - spare_below)


def _fillings(constraint, given):
    """7 is in rows and transitions but in no domain, and 9 is nowhere."""
    row = _values(constraint["variables"], given)
    return product(*([0, 1, 2, 7, 9] if value is None else [value] for value in row))


def _table_amount(constraint, given):
    rows = constraint.get("allowed", constraint.get("forbidden"))
    return not any(
        any(all(cell in (None, value) for cell, value in zip(row, word, strict=True)) for row in rows)
        == ("allowed" in constraint)
        for word in _fillings(constraint, given)
    )


def _regular_amount(constraint, given):
    def accepts(state, word):
        if not word:
            return state in constraint["accept"]
        return any(
            accepts(to, word[1:]) for *move, to in constraint["transitions"] if move == [state, word[0]]
        )

    return not any(accepts(0, word) for word in _fillings(constraint, given))


def _term_values(term, given):
    names = [name for name in NAMES if name in term.replace("abs", "")]
    is_blank = any(name not in given for name in names)
    for values in product(*(VARIABLES[name] if is_blank else [given[name]] for name in names)):
        try:
            yield eval(term, DATA | dict(zip(names, values, strict=True)))
        except (ZeroDivisionError, IndexError):
            continue


def _reach(ranges):
    return range(sum(map(min, ranges)), sum(map(max, ranges)) + 1)


def _expr_amount(constraint, given):
    terms, op, rhs = constraint["meta"]
    ranges = [[factor * value for value in _term_values(term, given)] for factor, term in terms]
    return not (all(ranges) and any(OPERATORS[op](total, rhs) for total in _reach(ranges)))


def _linear_amount(constraint, given):
    terms = zip(constraint["coefficients"], constraint["variables"], strict=True)
    totals = _reach([[factor * value for value in _term_values(name, given)] for factor, name in terms])
    allowed = [total for total in range(-9, 15) if OPERATORS[constraint["op"]](total, constraint["rhs"])]
    if any(OPERATORS[constraint["op"]](total, constraint["rhs"]) for total in totals):
        return 0
    return min(abs(total - other) for total in totals for other in allowed)


def _all_different_amount(constraint, given):
    row = zip(_values(constraint["variables"], given), constraint["offsets"], strict=True)
    shifted = [value + offset for value, offset in row if value not in [None, *constraint["except"]]]
    return sum(one == other for one, other in combinations(shifted, 2))


def _no_overlap_amount(constraint, given):
    areas = []
    for box in constraint["boxes"]:
        origin, size = _values(box["origin"], given), _values(box["size"], given)
        if None not in origin + size:
            areas.append(set(product(*(range(at, at + far) for at, far in zip(origin, size, strict=True)))))
    return sum(bool(one & other) for one, other in combinations(areas, 2))


def _cumulative_amount(constraint, given):
    tasks = [values for task in constraint["tasks"] if None not in (values := _values(task.values(), given))]
    capacity = given.get(constraint["capacity"], _highest(constraint["capacity"]))
    loads = [sum(demand for start, length, demand in tasks if 0 <= t - start < length) for t in range(12)]
    return sum(max(0, load - capacity) for load in loads)
