"""Small random instances with one constraint each. A new constraint adds a function and a line in CASES."""

from collections.abc import Callable
from math import prod
from random import Random
from typing import NamedTuple

WORDS = ["ant", "bee", "Cat", "dog", "émeu"]

DATA = {
    "row": [3, -1, 0, 3, 2],
    "grid": [[1, 0, 2], [2, -2], [], [0, 4, 1, 1]],
    "sparse": {"-2": 1, "0": 4, "3": -1, "70": 2},
    "nested": {"0": [1, 2], "1": [0, 3, -1], "3": [4]},
    "legs": {"ant": 6, "bee": 6, "dog": 4, "émeu": 2, "yak": 4},
}


class Draw(Random):
    """A source of random choices that also declares variables, few enough for brute force."""

    def __init__(self, seed):
        super().__init__(seed)
        self.domains = {}
        self.repeats = self.random() < 0.3

    def domain(self, low, high):
        style = self.random()
        if style < 0.02:
            return []
        if style < 0.5:
            first = self.randint(low, (low + high) // 2)
            return list(range(first, self.randint((first + high + 1) // 2, high) + 1))
        if style < 0.58 and low != 0:
            return sorted(
                {self.choice([-(10**5), 70, 12345]), self.randint(low, high), self.randint(low, high)}
            )
        if style < 0.68:
            return list(range(low, low + self.choice([63, 64, 65, 130])))
        return sorted(self.sample(range(low, high + 1), self.randint(1, min(4, high - low + 1))))

    def declare(self, values):
        room = 1500 // prod(len(domain) or 1 for domain in self.domains.values())
        if len(values) > room:
            values = values[: max(1, min(room, 3))]
        name = f"v{len(self.domains)}"
        self.domains[name] = values
        return name

    def variable(self, low=-2, high=3):
        earlier = [
            name
            for name, values in self.domains.items()
            if values and isinstance(values[0], int) and (low < 0 or values[0] >= 0)
        ]
        if earlier and self.repeats and self.random() < 0.3:
            return self.choice(earlier)
        return self.declare(self.domain(low, high))

    def word(self):
        return self.declare(self.sample(WORDS, self.randint(1, 4)))

    def variables(self, most=5, low=-2, high=3):
        return [self.variable(low, high) for _ in range(self.choice([0, 1, *[*range(2, most + 1)] * 4]))]

    def any_variables(self, most=5):
        return (
            [self.word() for _ in range(self.randint(1, most))]
            if self.random() < 0.15
            else self.variables(most)
        )

    def term(self, low, high, constant=0.4):
        return self.randint(low, high) if self.random() < constant else self.variable(low, high)

    def value(self, name):
        values = self.domains[name]
        if values and self.random() < 0.95:
            return self.choice(values)
        return "fox" if values and isinstance(values[0], str) else 7

    def values(self, names, most):
        return [self.value(self.choice(names)) for _ in range(self.randint(0, most))] if names else []


def table(draw, key):
    names = draw.any_variables(4)
    wild = draw.choice([0, 0, 0.15, 0.4])
    count = draw.choice([0, 1, 2, 5, 10, 20, 70, 200])
    rows = [[None if draw.random() < wild else draw.value(name) for name in names] for _ in range(count)]
    return {"type": "table", "variables": names, key: rows}


def expression(draw, names, depth):
    if depth <= 0 or draw.random() < 0.1:
        return draw.choice(names) if draw.random() < 0.75 else f"({draw.randint(-3, 4)})"
    pattern = draw.choice(
        [
            *(f"# {op} #" for op in ["+", "+", "-", "-", "*", "//", "%", "and", "or"]),
            *(f"{name}(#, #)" for name in ["min", "max"]),
            *("-#", "abs(#)", "# if ? else #", "# if # else #", "? + ? + ?", "?", "# % 3", "# // 2", "not #"),
            *("row[#]", "grid[#][#]", "sparse[#]", "nested[#][#]"),
            f"{draw.choice(names)} ** {draw.randint(0, 2)}",
        ]
    )
    return fill(draw, pattern, names, depth)


def condition(draw, names, depth):
    def op():
        return draw.choice(["<", "<=", "==", "==", "!=", ">", ">="])

    listed = [draw.randint(-3, 5) for _ in range(draw.randint(0, 4))]
    patterns = [*[f"# {op()} #"] * 5, f"# {op()} # {op()} #", f"# in {listed}", f"# not in {listed}"]
    if depth > 1:
        patterns += ["? and ?", "? or ?", "? or ? or ?", "not ?", "? if ? else ?", "#"]
    return fill(draw, draw.choice(patterns), names, depth)


def fill(draw, pattern, names, depth):
    parts = {"#": expression, "?": condition}
    return "(" + "".join(parts[c](draw, names, depth - 1) if c in parts else c for c in pattern) + ")"


def expr(draw, count):
    names = [draw.declare(draw.domain(-4, 5) if count > 2 else wide_domain(draw)) for _ in range(count)]
    return condition(draw, names, draw.randint(1, 3))


def wide_domain(draw):
    return draw.domain(-4, 5) if draw.random() < 0.4 else [v for v in range(-17, 20) if draw.random() < 0.95]


def word_expr(draw):
    a, b, c, n = draw.word(), draw.word(), draw.word(), draw.variable()
    return draw.choice(
        [
            *(f"{a} != {b}", f"{a} < {b}", f"{a} == {b}", f"{a} == 'cow' or {b} >= 'cow'"),
            *(f"{a} in ['ant', 'fox', 'Cat'] or {n} > 0", f"max({a}, {b}) == {c}"),
            f"({a} if {n} else 'bee') <= {b} != {c}",
            *(f"legs[{a}] - legs[{b}] >= {n}", f"legs[max({a}, {b})] != 4 + {n}", f"rank({a}) < rank({b})"),
        ]
    )


def linear(draw, count=None):
    names = [draw.variable() for _ in range(count)] if count else draw.variables()
    coefficients = [draw.choice([1, 1, 1, -1, -1, 2, -3, 5, 0, 10**9]) for _ in names]
    rhs = sum(factor * draw.value(name) for name, factor in zip(names, coefficients, strict=True))
    op = draw.choice(["<=", "<", "==", "==", "==", "!=", ">", ">="])
    return {"type": "linear", "variables": names, "coefficients": coefficients, "op": op, "rhs": rhs}


def linear_expr(draw, count=None):
    sum_ = linear(draw, count)
    terms = [
        f"{factor} * {name}" for name, factor in zip(sum_["variables"], sum_["coefficients"], strict=True)
    ]
    return f"{' + '.join(terms) or 0} {sum_['op']} {sum_['rhs']}"


def sum_of_terms(draw, early):
    """Compares sums. Unless it binds early, each term has one variable."""
    names = draw.variables(6) or [draw.variable()]
    patterns = ["@", "@", "@ == 1", "@ > 0", "@ in [0, 2]", "abs(@)", "@ % 2", "row[@]", "3 // @", "7 // 2"]
    patterns += ["@ * @", "@ == 0 or @ > 0", "max(@, @)", "grid[@][@]", "1 // 0"] * early

    def side(variables):
        terms = [
            f"{draw.choice([1, 1, 1, -1, 2, -3, 0])} * ({draw.choice(patterns)})".replace("@", name, 1)
            for name in variables
        ]
        return " + ".join(term.replace("@", draw.choice(names)) for term in terms)

    def op():
        return draw.choice(["<=", "<=", "<", "==", "!=", ">", ">=", ">="])

    total, other, limit = side([*names, *draw.sample(names, 1)]), side(names[:2]), draw.randint(-1, 4)
    text = draw.choice(
        [
            *[f"{total} {op()} {limit}"] * 3,
            *(
                f"{limit - 3} <= {total} <= {limit}",
                f"{total} {op()} {other}",
                f"not ({total} {op()} {limit})",
            ),
            f"{total} {op()} {limit} and {other} {op()} 1",
        ]
    )
    return {"type": "expr", "expr": text, "binds": "early" if early else "whole"}


def all_different(draw, plain=False):
    if plain or draw.random() < 0.3:
        count, step = draw.randint(2, 5), draw.choice([1, 1, 40])
        pool = range(0, step * (count + draw.choice([0, 0, 1])), step)
        names = [draw.declare(sorted(draw.sample(pool, draw.randint(1, len(pool))))) for _ in range(count)]
    else:
        names = draw.any_variables()
    constraint = {"type": "all_different", "variables": names}
    words = any(isinstance(value, str) for name in names for value in draw.domains[name])
    if not plain and not words and draw.random() < 0.4:
        constraint["offsets"] = [draw.choice([-2, -1, 0, 1, 2, 62]) for _ in names]
    elif not plain and draw.random() < 0.4:
        constraint["except"] = draw.values(names, 2)
    return constraint


def all_different_with_both(draw):
    names = draw.variables()
    offsets = [draw.randint(-1, 1) for _ in names]
    return {"type": "all_different", "variables": names, "offsets": offsets, "except": draw.values(names, 2)}


def count(draw):
    names = draw.any_variables(6)
    constraint = {"type": "count", "variables": names, "values": draw.values(names, 4)}
    if draw.random() < 0.5:
        constraint["sizes"] = [draw.randint(0, 3) for _ in names]
    low = draw.randint(-1, 3)
    return constraint | draw.choice(
        [{"min": low}, {"max": low}, {"min": low, "max": low + draw.randint(0, 2)}]
    )


def limits(draw, most):
    low = draw.randint(0, most)
    return draw.choice([{"min": low}, {"max": low}, {"min": low, "max": low + draw.randint(0, 2)}])


def weighted_count(draw, windowed):
    constraint = count(draw)
    constraint["values"] = list(dict.fromkeys(constraint["values"]))
    if not windowed or draw.random() < 0.4:
        constraint["value_sizes"] = [draw.randint(0, 3) for _ in constraint["values"]]
    return constraint | ({"window": draw.randint(1, 4)} if windowed else {})


def distinct(draw):
    return {"type": "distinct", "variables": draw.any_variables(6), **limits(draw, 4)}


def runs(draw):
    if draw.random() < 0.6:
        names, values = (
            [draw.declare(draw.choice([[0, 1]] * 6 + [[0], [1], [0, 1, 2]])) for _ in range(8)],
            [1],
        )
    else:
        values = draw.values(names := draw.any_variables(6), 4)
    open_ends = draw.random() < 0.5
    return {"type": "runs", "variables": names, "values": values, "open_ends": open_ends, **limits(draw, 3)}


def continued(draw, constraint):
    """With a history, or else as a cycle."""
    if draw.random() < 0.5:
        return constraint | {"cyclic": True}
    past = [*constraint["values"] * 2, *draw.values(constraint["variables"], 2)]
    return constraint | {"history": draw.choices(past, k=draw.randint(1, 4)) if past else []}


def agenda(draw, measures):
    tasks = [
        {"start": draw.term(-2, 7, 0.2), "duration": draw.choice([1, 1, 2, draw.term(0, 5, 0.7)])}
        for _ in range(draw.choice([0, 1, 2, 3, 3, 4, 4]))
    ]
    measure = draw.choice(measures)
    shape = {"day_length": draw.randint(1, 5), "per_day": measure == "gaps" and draw.random() < 0.5}
    return {"type": "agenda", "tasks": tasks, "measure": measure, **shape, **limits(draw, 3)}


def early(constraint):
    return constraint | {"binds": "early"}


def element(draw):
    if draw.random() < 0.1:
        array, value = [draw.word() for _ in range(3)], draw.word()
        return {"type": "element", "array": array, "index": draw.term(-1, 3), "value": value}
    index, value = draw.term(-1, 4, 0.1), draw.term(-2, 3, 0.2)
    array = [draw.term(-2, 3) for _ in range(draw.randint(0, 4))]
    return {"type": "element", "array": array, "index": index, "value": value}


def no_overlap(draw, axes):
    boxes = [
        {
            "origin": [draw.term(-1, 2 if axes > 1 else 6, 0.25) for _ in range(axes)],
            "size": [draw.term(0, 3, 0) if draw.random() < 0.25 else draw.randint(1, 3) for _ in range(axes)],
        }
        for _ in range(draw.choice([0, 1, 2, 2, 3, 3, 3, 4]))
    ]
    return {"type": "no_overlap", "boxes": boxes}


def cumulative(draw):
    capacity = draw.term(0, 4, 0.7)
    tasks = [
        {"start": draw.term(-1, 4, 0.15), "duration": draw.term(0, 4, 0.7), "demand": draw.term(0, 3, 0.7)}
        for _ in range(draw.choice([0, 1, 2, 3, 3, 4, 4]))
    ]
    return {"type": "cumulative", "tasks": tasks, "capacity": capacity}


def inverse(draw):
    length, offset = draw.choice([0, 1, 2, 3, 3, 3]), draw.choice([0, 0, 1, -1])
    names = [draw.variable(offset - draw.choice([0, 0, 1]), offset + length - 1) for _ in range(2 * length)]
    return {"type": "inverse", "variables": names[:length], "inverse": names[length:], "offset": offset}


def regular(draw):
    names, states = draw.any_variables(), [0, 1, "s", "t"][: draw.randint(1, 4)]
    transitions = [[draw.choice(states), value, draw.choice(states)] for value in draw.values(names, 25)]
    accept = draw.sample(states, draw.randint(1, len(states)))
    return {"type": "regular", "variables": names, "start": 0, "accept": accept, "transitions": transitions}


def lex(draw, height):
    width = draw.choice([0, 1, 2, 2, 3, 3])
    rows = [[draw.variable(-1, 1) for _ in range(width)] for _ in range(height)]
    return {"type": "lex", "rows": rows, "strict": draw.random() < 0.5}


def circuit(draw):
    length, offset = draw.choice([0, 1, 2, 3, 4, 4, 5, 5, 6]), draw.choice([0, 0, 1])
    pool = range(offset - draw.choice([0, 0, 1]), offset + length)
    names = [
        draw.declare(sorted(draw.sample(pool, min(len(pool), draw.randint(2, 4))))) for _ in range(length)
    ]
    if names and draw.random() < 0.1:
        names[-1] = names[0]
    return {"type": "circuit", "variables": names, "offset": offset}


class Case(NamedTuple):
    make: Callable
    # With distinct variables, all present: the level from which every value left is in a solution.
    arc_consistent_from: str | None = None


CASES = {
    "allowed": Case(lambda draw: table(draw, "allowed"), "arc"),
    "forbidden": Case(lambda draw: table(draw, "forbidden"), "arc"),
    "unary expr": Case(lambda draw: expr(draw, 1), "arc"),
    "binary expr": Case(lambda draw: expr(draw, 2), "arc"),
    "expr": Case(lambda draw: expr(draw, draw.randint(3, 4))),
    "string expr": Case(word_expr),
    "linear expr": Case(linear_expr),
    "binary linear expr": Case(lambda draw: linear_expr(draw, 2), "arc"),
    "long linear expr": Case(lambda draw: linear_expr(draw, 18)),
    "linear": Case(linear),
    "binary linear": Case(lambda draw: linear(draw, 2), "arc"),
    "long linear": Case(lambda draw: linear(draw, 18)),
    "all_different": Case(all_different, "strong"),
    "permutation": Case(lambda draw: all_different(draw, plain=True), "strong"),
    "all_different with both": Case(all_different_with_both),
    "count": Case(count),
    "element": Case(element, "arc"),
    "no_overlap 1": Case(lambda draw: no_overlap(draw, 1)),
    "no_overlap 2": Case(lambda draw: no_overlap(draw, 2)),
    "no_overlap 3": Case(lambda draw: no_overlap(draw, 3)),
    "cumulative": Case(cumulative),
    "inverse": Case(inverse),
    "regular": Case(regular, "arc"),
    "lex": Case(lambda draw: lex(draw, 2), "arc"),
    "lex chain": Case(lambda draw: lex(draw, draw.choice([0, 1, 3]))),
    "circuit": Case(circuit),
    "sum expr": Case(lambda draw: sum_of_terms(draw, early=False)),
    "early expr": Case(lambda draw: sum_of_terms(draw, early=True)),
    "early allowed": Case(lambda draw: early(table(draw, "allowed")), "arc"),
    "early forbidden": Case(lambda draw: early(table(draw, "forbidden")), "arc"),
    "early regular": Case(lambda draw: early(regular(draw)), "arc"),
    "count by value": Case(lambda draw: weighted_count(draw, windowed=False)),
    "count in windows": Case(lambda draw: weighted_count(draw, windowed=True)),
    "distinct": Case(distinct),
    "runs": Case(runs),
    "continued runs": Case(lambda draw: continued(draw, runs(draw))),
    "continued windows": Case(lambda draw: continued(draw, weighted_count(draw, windowed=True))),
    "agenda of days": Case(lambda draw: agenda(draw, ["days", "load"])),
    "agenda of slots": Case(lambda draw: agenda(draw, ["gaps", "isolated", "stretch"])),
}
