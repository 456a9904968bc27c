"""Tiny random FlatZinc models, with their solutions by brute force from the handbook's definitions."""

import operator
from fractions import Fraction
from itertools import product
from math import trunc


def dot(weights, values):
    return sum(map(operator.mul, weights, values))


def power(a, b, c):
    return (a != 0 or b >= 0) and trunc(Fraction(a) ** b) == c


def picks(index, cells, value):
    return 1 <= index <= len(cells) and cells[index - 1] == value


def reified(test):
    return lambda *arguments: test(*arguments[:-1]) == arguments[-1]


def implied(test):
    return lambda *arguments: test(*arguments[:-1]) >= arguments[-1]


# Arguments: v an integer, b a Boolean, capitals an array of them, I integers, i one, s a set.
TESTS = {
    **{f"int_{name}": ("vv", getattr(operator, name)) for name in ("eq", "ne", "le", "lt")},
    **{f"bool_{name}": ("bb", getattr(operator, name)) for name in ("eq", "le", "lt", "xor")},
    "int_lin_eq": ("IVi", lambda w, x, c: dot(w, x) == c),
    "int_lin_ne": ("IVi", lambda w, x, c: dot(w, x) != c),
    "int_lin_le": ("IVi", lambda w, x, c: dot(w, x) <= c),
    "set_in": ("vs", lambda x, values: x in values),
    "bool_clause": ("BB", lambda yes, no: any(yes) or not all(no)),
}
# The last argument of these is a function of the others.
FUNCTIONS = {
    **{f"{name}_reif": (kinds + "b", reified(test)) for name, (kinds, test) in TESTS.items()},
    "int_plus": ("vvv", lambda a, b, c: a + b == c),
    "int_times": ("vvv", lambda a, b, c: a * b == c),
    "int_div": ("vvv", lambda a, b, c: b != 0 and trunc(a / b) == c),
    "int_mod": ("vvv", lambda a, b, c: b != 0 and a - b * trunc(a / b) == c),
    "int_pow": ("vvv", power),
    "int_min": ("vvv", reified(min)),
    "int_max": ("vvv", reified(max)),
    "int_abs": ("vv", reified(abs)),
    "bool2int": ("bv", operator.eq),
    "bool_not": ("bb", operator.ne),
    "bool_and": ("bbb", reified(min)),
    "bool_or": ("bbb", reified(max)),
    "bool_xor": ("bbb", reified(operator.xor)),
    "bool_lin_eq": ("IBv", reified(dot)),
    "array_bool_and": ("Bb", reified(all)),
    "array_bool_or": ("Bb", reified(any)),
    "array_int_element": ("vIv", picks),
    "array_var_int_element": ("vVv", picks),
    "array_var_bool_element": ("vBb", picks),
    "cutoff_choice": ("bvvv", lambda test, a, b, c: c == (a if test else b)),
    "cutoff_distinct": ("Vv", lambda x, n: len(set(x)) == n),
}
OTHERS = {
    **TESTS,
    "int_le_imp": ("vvb", implied(operator.le)),
    "array_bool_xor": ("B", lambda x: sum(x) % 2 == 1),
    "array_int_maximum": ("vV", lambda m, x: m == max(x)),
    "array_int_minimum": ("vV", lambda m, x: m == min(x)),
    "fzn_all_different_int": ("V", lambda x: len(set(x)) == len(x)),
}


def text_of(argument):
    if isinstance(argument, list | set):
        inside = ", ".join(map(str, argument))
        return f"[{inside}]" if isinstance(argument, list) else f"{{{inside}}}"
    return str(argument)


def value_of(argument, row):
    if isinstance(argument, list):
        return [row.get(item, item) for item in argument]
    return row[argument] if isinstance(argument, str) else argument


class Model:
    """`rows` are the solutions so far, kept up to date as variables and constraints are added."""

    def __init__(self, draws):
        self.draws, self.rows = draws, [{}]
        self.declarations, self.constraints, self.shown = [], [], []
        self.integers, self.booleans = [], []

    def declare(self, values, kind=None, shown=False):
        name = f"v{len(self.declarations)}"
        self.declarations.append(f"var {kind or text_of(set(values))}: {name}{' :: output_var' * shown};")
        (self.booleans if kind == "bool" else self.integers).append(name)
        self.shown += [name] * shown
        self.rows = [row | {name: value} for row, value in product(self.rows, values)]
        return name

    def post(self, predicate, holds, arguments, defines=None):
        annotation = f" :: defines_var({defines})" if defines else ""
        self.constraints.append(f"constraint {predicate}({', '.join(map(text_of, arguments))}){annotation};")
        self.rows = [row for row in self.rows if holds(*(value_of(each, row) for each in arguments))]

    def argument(self, kind, length):
        draws = self.draws
        if kind.isupper():
            return [self.argument(kind.lower(), 0) for _ in range(length)]
        if kind == "s":
            return {draws.between(-2, 3) for _ in range(3)}
        if kind == "b":
            return draws.below(2) if draws.chance(0.1) else draws.choice(self.booleans)
        return draws.between(-2, 3) if kind == "i" or draws.chance(0.1) else draws.choice(self.integers)

    def add(self, table, defines):
        draws = self.draws
        predicate = draws.choice(list(table))
        (kinds, holds), length = table[predicate], draws.between(1, 3)
        arguments = [self.argument(kind, length) for kind in kinds]
        if defines and kinds[-1] == "b":
            arguments[-1] = self.declare([0, 1], "bool", draws.chance(0.3))
        elif defines:
            low = draws.between(-6, 0)
            values = [v for v in range(low, draws.between(2, 8)) if v != 1 or draws.chance(0.8)]
            arguments[-1] = self.declare(values, shown=draws.chance(0.3))
        self.post(predicate, holds, arguments, arguments[-1] if defines and draws.chance(0.6) else None)

    def add_tally(self):
        """A weighted count, which the reader should see through."""
        draws, tests = self.draws, []
        value, name = draws.between(0, 2), draws.choice(["int_eq_reif", "int_ne_reif"])
        for variable in self.integers[:2]:
            tests.append(self.declare([0, 1], "bool"))
            self.post(name, FUNCTIONS[name][1], [variable, value, tests[-1]], tests[-1])
        name = draws.choice(["int_lin_le", "int_lin_eq"])
        self.post(name, TESTS[name][1], [self.argument("I", 2), tests, draws.between(-2, 3)])

    def add_slack(self):
        """A variable with demands on it, some under a condition."""
        draws, earlier = self.draws, self.integers[:2]
        low = draws.between(-3, 0)
        slack = self.declare(range(low, low + 6), f"{low}..{low + 5}", shown=True)
        side = draws.choice([-1, 1])
        for case in range(draws.between(1, 2)):
            name = draws.choice(["int_lin_le", "int_lin_eq"])
            weights = [side * draws.choice([1, 1, 2]), draws.between(-1, 1)]
            arguments = [weights, [slack, draws.choice(earlier)], draws.between(-2, 2)]
            if draws.chance(0.3):
                self.post(name, TESTS[name][1], arguments)
                continue
            met = self.declare([0, 1], "bool")
            self.post(f"{name}_reif", reified(TESTS[name][1]), [*arguments, met], met)
            applies = self.declare([0, 1], "bool")
            test = draws.choice(["int_eq_reif", "int_eq_reif", "int_le_reif"])
            self.post(test, FUNCTIONS[test][1], [earlier[0], case, applies], applies)
            self.post("bool_clause", TESTS["bool_clause"][1], [[met], [applies]])
        return slack

    def text(self, goal):
        return "\n".join([*self.declarations, *self.draws.shuffled(self.constraints), f"solve {goal};"])


def random_model(draws, optimising):
    """The model, and the name of its objective."""
    model = Model(draws)
    for _ in range(2):
        low = draws.between(-2, 1)
        model.declare(range(low, low + 4), f"{low}..{low + 3}", shown=True)
    for shown in (True, False):
        model.declare([0, 1], "bool", shown)
    for _ in range(draws.between(1, 5)):
        model.add(FUNCTIONS, defines=True)
    for _ in range(draws.between(0, 2)):
        model.add(OTHERS if draws.chance(0.8) else FUNCTIONS, defines=False)
    if draws.chance(0.2):
        model.add_tally()
    if not optimising:
        return model, None
    other = draws.choice(model.integers)
    parts = [other, model.add_slack()]
    if draws.chance(0.3):
        return model, draws.choice(parts)
    is_bounded = draws.chance(0.4)
    total = model.declare(range(-3, 6) if is_bounded else range(-20, 21), None if is_bounded else "int", True)
    weights = [draws.between(-1, 1), draws.choice([-1, 1, 2]), -1]
    model.post("int_lin_eq", TESTS["int_lin_eq"][1], [weights, [*parts, total], 0], total)
    return model, total
