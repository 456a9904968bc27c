"""Random XCSP3 constraints, each with a direct reading of what the specification says it means.

A case takes a `Draw` and returns the XML and a test. The test is given `v`, which evaluates the text
of a term, or a list of them, under one assignment.
"""

import math
import operator
from itertools import combinations, groupby, pairwise, product

RELATIONS = {name: getattr(operator, name) for name in ("lt", "le", "eq", "ne", "ge", "gt")}
NAMES = ["x[0]", "x[1]", "x[2]", "x[3]", "k"]
CASES = {}


def divide(a, b):
    return math.trunc(a / b)


FUNCTIONS = {
    **{name: lambda a, b, test=test: int(test(a, b)) for name, test in RELATIONS.items()},
    "neg": operator.neg,
    "abs": abs,
    "sqr": lambda a: a * a,
    "add": lambda *terms: sum(terms),
    "sub": operator.sub,
    "mul": lambda *terms: math.prod(terms),
    "div": divide,
    "mod": lambda a, b: a - b * divide(a, b),
    "pow": pow,
    "min": min,
    "max": max,
    "dist": lambda a, b: abs(a - b),
    "eq": lambda *terms: int(len(set(terms)) == 1),
    "ne": lambda *terms: int(len(set(terms)) == len(terms)),
    "not_": lambda a: int(not a),
    "and_": lambda *terms: int(all(terms)),
    "or_": lambda *terms: int(any(terms)),
    "xor": lambda *terms: sum(terms) % 2,
    "iff": lambda *terms: int(len(set(terms)) == 1),
    "imp": lambda a, b: int(not a or b),
    "if_": lambda a, b, c: b if a else c,
    "set": lambda *terms: terms,
    "in_": lambda a, b: int(a in b),
    "notin": lambda a, b: int(a not in b),
}


def case(function):
    CASES[function.__name__] = function
    return function


def tag(name, content, **attributes):
    text = content if isinstance(content, str) else " ".join(map(str, content))
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{given}> {text} </{name}>"


def tuples(rows):
    return "".join(f"({','.join(map(str, row))})" for row in rows)


class Draw:
    def __init__(self, random):
        self.random = random
        self.pick = random.choice
        # Half the cases use only variables, since those take the typed constraints.
        self.is_plain = self.maybe()

    def maybe(self):
        return self.random.random() < 0.5

    def numbers(self, count, low=-1, high=3):
        return [self.random.randint(low, high) for _ in range(count)]

    def values(self, most=3):
        return self.random.sample(range(4), self.random.randint(1, most))

    def variables(self, count):
        if self.maybe() or count > len(NAMES):
            return self.random.choices(NAMES, k=count)
        return self.random.sample(NAMES, count)

    def simple(self, count, low=0):
        return [self.pick([self.pick(NAMES), self.random.randint(low, 3)]) for _ in range(count)]

    def terms(self, count):
        if self.is_plain:
            return self.variables(count)
        return [
            self.pick([x, x, f"add({x},1)", f"sub({x},2)", self.integer(1)]) for x in self.variables(count)
        ]

    def integer(self, depth):
        if depth == 0:
            return str(*self.simple(1, low=-2))
        a, b, c = (self.integer(self.random.randrange(depth)) for _ in range(3))
        divisor = self.pick(["2", "-2", f"add(mul({b},2),1)", f"add(abs({b}),1)"])
        return self.pick(
            [
                *(f"{name}({a})" for name in ("neg", "abs", "sqr")),
                *(f"{name}({a},{b})" for name in ("add", "sub", "mul", "min", "max", "dist")),
                *(f"{name}({a},{b},{c})" for name in ("add", "mul", "max")),
                *(f"{name}({a},{divisor})" for name in ("div", "mod") * 2),
                f"pow({a},{self.pick([0, 3, 'abs(k)'])})",
                f"if({self.boolean(depth - 1)},{a},{b})",
                self.boolean(depth - 1),
            ]
        )

    def boolean(self, depth):
        if depth == 0 or self.maybe():
            a, b, c = (self.integer(depth) for _ in range(3))
            members = ",".join(map(str, self.simple(self.random.randrange(4))))
            return self.pick(
                [
                    *(f"{name}({a},{b})" for name in RELATIONS),
                    *(f"{name}({a},{b},{c})" for name in ("eq", "ne")),
                    *(f"{name}({a},set({members}))" for name in ("in", "notin")),
                ]
            )
        a, b, c = (self.boolean(depth - 1) for _ in range(3))
        rest = self.pick([b, f"{b},{c}"])
        return self.pick(
            [f"not({a})", f"imp({a},{b})", *(f"{n}({a},{rest})" for n in ("and", "or", "xor", "iff"))]
        )

    def condition(self, operators=(*RELATIONS, "in", "notin")):
        """Its text, and a test of a value."""
        name = self.pick(operators)
        if name in RELATIONS:
            operand = self.pick(["k", *self.numbers(2, -1, 4)])
            return f"({name},{operand})", lambda v, value: RELATIONS[name](value, v(operand))
        low, high = sorted(self.numbers(2))
        text, members = self.pick(
            [(f"{low}..{high}", range(low, high + 1)), (f"{{{low},{high}}}", (low, high))]
        )
        return f"({name},{text})", lambda v, value: (value in members) == (name == "in")

    def optional(self, name, values):
        """A part that may be left out: its XML and its values."""
        return (tag(name, values), values) if self.maybe() else ("", [])


def distinct(values, exempt=()):
    return all(a != b or a in exempt for a, b in combinations(values, 2))


def is_ordered(rows, order):
    return all(RELATIONS[order](a, b) for a, b in pairwise(rows))


def columns(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def ranked(places, rank):
    return {"any": places, "first": places[:1], "last": places[-1:]}[rank]


@case
def intension(d):
    text = d.boolean(2)
    return tag("intension", d.pick([text, tag("function", text)])), lambda v: v(text)


@case
def arithmetic(d):
    text = f"le({d.integer(3)},k)"
    return tag("intension", text), lambda v: v(text)


@case
def extension(d):
    xs, kind = d.variables(d.pick([2, 3])), d.pick(["supports", "conflicts"])
    rows = [[d.pick([-1, 0, 1, 2, "*"]) for _ in xs] for _ in range(d.pick([0, 2, 6]))]
    return tag(
        "extension", [tag("list", xs), tag(kind, d.pick([tuples(rows), tuples(rows).replace(",", ", ")]))]
    ), (
        lambda v: (
            any(all(c in ("*", v(x)) for c, x in zip(row, xs, strict=True)) for row in rows)
            == (kind == "supports")
        )
    )


@case
def unary_extension(d):
    kind = d.pick(["supports", "conflicts"])
    text, members = d.pick(
        [("", []), ("1", [1]), ("-1 1..2", [-1, 1, 2]), ("0 3", [0, 3]), ("(0)(2)", [0, 2])]
    )
    xml = tag("extension", [tag("list", "k"), tag(kind, text)])
    return xml, lambda v: (v("k") in members) == (kind == "supports")


def accepts(moves, start, final, word):
    states = {start}
    for letter in word:
        states = {target for source, value, target in moves if source in states and value == letter}
    return bool(states & set(final))


@case
def regular(d):
    xs, moves = d.variables(3), d.random.sample(list(product("abc", range(3), "abc")), 11)
    parts = [tag("list", xs), tag("transitions", tuples(moves)), tag("start", "a"), tag("final", "b c")]
    return tag("regular", parts), lambda v: accepts(moves, "a", "bc", v(xs))


@case
def mdd(d):
    xs, (a, b, c, e) = d.variables(2), d.numbers(4, 0, 2)
    moves = [
        ("m", a, "t"),
        ("r", 0, "m"),
        ("r", 1, "n"),
        ("r", 2, "m"),
        ("n", b, "t"),
        ("n", c, "t"),
        ("m", e, "t"),
    ]
    xml = tag("mdd", [tag("list", xs), tag("transitions", tuples(moves))])
    return xml, lambda v: accepts(moves, "r", "t", v(xs))


@case
def precedence(d):
    xs, values, covered = d.variables(d.pick([2, 4])), d.values(), d.maybe()

    def holds(v):
        firsts = [v(xs).index(value) if value in v(xs) else math.inf for value in values]
        return all(b == math.inf or a < b for a, b in pairwise(firsts)) and not (
            covered and math.inf in firsts
        )

    return tag("precedence", [tag("list", xs), tag("values", values, covered=str(covered).lower())]), holds


@case
def stretch(d):
    xs, widths = d.variables(4), [sorted(d.numbers(2, 1, 3)) for _ in range(3)]
    pairs = d.random.sample(list(product(range(3), repeat=2)), 6) if d.maybe() else None

    def holds(v):
        runs = [(value, len(list(run))) for value, run in groupby(v(xs))]
        return all(
            0 <= value <= 2 and widths[value][0] <= n <= widths[value][1] for value, n in runs
        ) and all(pairs is None or (a[0], b[0]) in pairs for a, b in pairwise(runs))

    parts = [tag("list", xs), tag("values", "0 1 2"), tag("widths", [f"{a}..{b}" for a, b in widths])]
    return tag("stretch", parts + ([tag("patterns", tuples(pairs))] if pairs else [])), holds


@case
def instantiation(d):
    xs, values = d.variables(2), d.numbers(2, 0, 2)
    return tag("instantiation", [tag("list", xs), tag("values", values)]), lambda v: v(xs) == values


@case
def clause(d):
    literals = [d.pick([x, f"not({x})"]) for x in d.variables(3)]
    return tag("clause", literals), lambda v: any(v(literals))


@case
def all_different(d):
    xs, (xml, exempt) = d.terms(d.pick([1, 3, 4])), d.optional("except", d.values(2))
    return tag("allDifferent", [tag("list", xs), xml] if xml else xs), lambda v: distinct(v(xs), exempt)


@case
def all_different_matrix(d):
    rows, (xml, exempt) = [d.terms(2), d.terms(2)], d.optional("except", [0])
    return tag("allDifferent", [tag("matrix", tuples(rows)), xml]), lambda v: all(
        distinct(v(line), exempt) for line in rows + columns(rows)
    )


@case
def lists_different_or_equal(d):
    rows, exempt = [d.variables(2) for _ in range(3)], [d.numbers(2, 0, 1) for _ in range(d.pick([0, 2]))]
    parts = [tag("list", row) for row in rows] + ([tag("except", tuples(exempt))] if exempt else [])
    if d.maybe():
        return tag("allDifferent", parts), lambda v: distinct(v(rows), exempt)
    return tag("allEqual", parts), lambda v: len({tuple(row) for row in v(rows) if row not in exempt}) <= 1


@case
def all_equal(d):
    xs, (xml, exempt) = d.terms(3), d.optional("except", d.values(2))
    return tag(
        "allEqual", [tag("list", xs), xml] if xml else xs
    ), lambda v: len(set(v(xs)) - set(exempt)) <= 1


@case
def ordered(d):
    xs, order = d.terms(3), d.pick(["lt", "le", "ge", "gt"])
    xml, lengths = d.optional("lengths", d.simple(2, low=-2))
    return tag("ordered", [tag("list", xs), xml, tag("operator", order)]), lambda v: all(
        RELATIONS[order](v(xs[i]) + v((lengths or [0, 0])[i]), v(xs[i + 1])) for i in range(2)
    )


@case
def lex(d):
    rows, order = [d.terms(2) for _ in range(d.pick([2, 3]))], d.pick(["lt", "le", "ge", "gt"])
    if d.maybe():
        xml = tag("lex", [tag("matrix", tuples(rows)), tag("operator", order)])
        return xml, lambda v: is_ordered(v(rows), order) and is_ordered(v(columns(rows)), order)
    xml = tag("lex", [*(tag("list", row) for row in rows), tag("operator", order)])
    return xml, lambda v: is_ordered(v(rows), order)


@case
def weighted_sum(d):
    xs, (text, passes) = d.terms(3), d.condition()
    xml, weights = d.optional("coeffs", d.pick([d.numbers(3), d.simple(3)]))
    parts = [tag("list", xs), xml, tag("condition", text)]
    return tag("sum", parts), lambda v: passes(v, dot(v(xs), v(weights or [1] * 3)))


@case
def knapsack(d):
    xs, weights, profits = d.variables(3), d.numbers(3, 0, 2), d.numbers(3, 0, 2)
    (limit, fits), (goal, pays) = d.condition(["le", "lt", "in"]), d.condition(["ge", "gt", "eq"])
    parts = [tag("list", xs), tag("weights", weights), tag(d.pick(["condition", "limit"]), limit)]
    xml = tag("knapsack", [*parts, tag("profits", profits), tag("condition", goal)])
    return xml, lambda v: fits(v, dot(v(xs), weights)) and pays(v, dot(v(xs), profits))


@case
def flow(d):
    xs, weights, (text, passes) = d.variables(2), d.numbers(2), d.condition(["le", "ge", "ne"])
    supply = d.pick([0, 1])
    parts = [tag("list", xs), tag("balance", [supply, -supply]), tag("arcs", "(2,1)(1,2)")]
    xml = tag("flow", [*parts, tag("weights", weights), tag("condition", text)])
    return xml, lambda v: v(xs[1]) - v(xs[0]) == supply and passes(v, dot(v(xs), weights))


@case
def count(d):
    xs, values, (text, passes) = d.terms(3), d.pick([d.values(), d.simple(2)]), d.condition()
    xml = tag("count", [tag("list", xs), tag("values", values), tag("condition", text)])
    return xml, lambda v: passes(v, sum(x in v(values) for x in v(xs)))


@case
def n_values(d):
    xs, (xml, exempt), (text, passes) = d.terms(3), d.optional("except", [0]), d.condition()
    parts = [tag("list", xs), xml, tag("condition", text)]
    return tag("nValues", parts), lambda v: passes(v, len(set(v(xs)) - set(exempt)))


@case
def cardinality(d):
    xs, values, closed = d.variables(3), d.pick([d.values(), d.simple(2)]), d.maybe()
    bounds = [d.pick([(0, 1), (1, 3), (0, 2), (1, 1), ("k", "k")]) for _ in values]
    occurs = [low if low == high else f"{low}..{high}" for low, high in bounds]
    parts = [tag("list", xs), tag("values", values, closed=str(closed).lower()), tag("occurs", occurs)]
    return (
        tag("cardinality", parts),
        lambda v: (
            (not closed or set(v(xs)) <= set(v(values)))
            and all(
                v(low) <= v(xs).count(v(value)) <= v(high)
                for value, (low, high) in zip(values, bounds, strict=True)
            )
        ),
    )


@case
def extremum(d):
    xs, (text, passes), best = d.terms(d.pick([1, 3])), d.condition(), d.pick([min, max])
    name, start, rank = f"{best.__name__}imum", d.pick([0, 1]), d.pick(["any", "first", "last"])
    listed, condition = tag("list", xs, startIndex=start), tag("condition", text)

    def places(v):
        return ranked([start + i for i, x in enumerate(v(xs)) if x == best(v(xs))], rank)

    return d.pick(
        [
            (tag(name, [listed, condition]), lambda v: passes(v, best(v(xs)))),
            (tag(name, [listed, tag("index", "k", rank=rank)]), lambda v: v("k") in places(v)),
            (
                tag(f"{name}Arg", [listed, condition], rank=rank),
                lambda v: any(passes(v, i) for i in places(v)),
            ),
        ]
    )


def value_or_condition(d):
    if d.maybe():
        text, passes = d.condition()
        return tag("condition", text), passes
    (wanted,) = d.simple(1)
    return tag("value", [wanted]), lambda v, value: value == v(wanted)


@case
def element(d):
    xs, (index,), (xml, passes) = d.pick([d.terms, d.simple])(3), d.terms(1), value_or_condition(d)
    start, rank = d.pick([0, 0, 1, -1]), d.pick(["any", "any", "first", "last"])
    parts = [tag("list", xs, startIndex=start), tag("index", index, rank=rank), xml]
    return tag(
        "element", parts
    ), lambda v: v(index) in ranked([start + i for i, x in enumerate(v(xs)) if passes(v, x)], rank)


@case
def membership(d):
    xs, (xml, passes) = d.terms(3), value_or_condition(d)
    if d.maybe():
        return tag("element", [tag("list", xs), xml]), lambda v: any(passes(v, x) for x in v(xs))
    reified = tag("element", [tag("list", xs), xml], reifiedBy="k")
    return reified, lambda v: any(passes(v, x) for x in v(xs)) == v("k")


@case
def matrix_element(d):
    fill, (xml, passes) = d.pick([d.variables, d.numbers, d.simple]), value_or_condition(d)
    rows, index, (top, left) = (
        [fill(3), fill(3)],
        d.pick([d.terms, d.variables, d.simple])(2),
        d.numbers(2, 0, 1),
    )
    parts = [tag("matrix", tuples(rows), startRowIndex=top, startColIndex=left), tag("index", index), xml]
    return tag("element", parts), lambda v: any(
        v(index) == [top + i, left + j] and passes(v, v(rows[i][j])) for i in range(2) for j in range(3)
    )


@case
def channel(d):
    (a, b), n = d.numbers(2, 0, 1), d.pick([1, 2, 2])
    xs, ys = NAMES[:n], NAMES[n : n + d.pick([2, 3])]

    def points_back(v, xs, a, ys, b):
        return all(0 <= x - b < len(ys) and v(ys[x - b]) == i + a for i, x in enumerate(v(xs)))

    def flags(v):
        return [i + b for i, y in enumerate(v(ys)) if y == 1] == [v(xs[0])]

    first, second = tag("list", xs, startIndex=a), tag("list", ys, startIndex=b)
    return d.pick(
        [
            (tag("channel", second), lambda v: points_back(v, ys, b, ys, b)),
            (tag("channel", [first, second]), lambda v: points_back(v, xs, a, ys, b)),
            (tag("channel", [second, tag("value", xs[0])]), flags),
        ]
    )


@case
def circuit(d):
    xs, start, (xml, size) = (
        NAMES[: d.pick([2, 3, 4])],
        d.pick([0, 0, 1]),
        d.optional("size", d.pick(["k", "2"])),
    )

    def holds(v):
        following = {start + i: x for i, x in enumerate(v(xs)) if x != start + i}
        walk = list(following)[:1]
        for _ in following:
            walk.append(following.get(walk[-1]))
        is_tour = bool(walk) and walk[0] == walk[-1] and set(walk) == set(following)
        return is_tour and (not size or len(following) == v(size))

    return tag("circuit", [tag("list", xs, startIndex=start), xml]), holds


@case
def no_overlap(d):
    dimensions, zero_ignored = d.pick([1, 2]), d.maybe()
    origins, sizes = ([make(dimensions) for _ in range(3)] for make in (d.terms, d.simple))

    def holds(v):
        boxes = [(o, s) for o, s in zip(v(origins), v(sizes), strict=True) if not zero_ignored or 0 not in s]
        return all(
            any(a[i] + s[i] <= b[i] or b[i] + t[i] <= a[i] for i in range(dimensions))
            for (a, s), (b, t) in combinations(boxes, 2)
        )

    written = [tuples(rows) if dimensions > 1 else columns(rows)[0] for rows in (origins, sizes)]
    parts = [tag("origins", written[0]), tag("lengths", written[1])]
    return tag("noOverlap", parts, **({} if zero_ignored else {"zeroIgnored": "false"})), holds


@case
def cumulative(d):
    origins, lengths, heights, (text, passes) = (
        d.terms(3),
        d.simple(3),
        d.simple(3),
        d.condition(["le", "lt"]),
    )
    xml, ends = d.optional(
        "ends", [f"add({origins[0]},{lengths[0]})", f"add({origins[1]},{lengths[1]})", "k"]
    )

    def holds(v):
        tasks = list(zip(v(origins), v(lengths), v(heights), strict=True))
        moments = {o + step for o, _, _ in tasks for step in range(-1, 5)}
        loads = (sum(h for o, n, h in tasks if o <= moment < o + n) for moment in moments)
        return all(passes(v, load) for load in loads) and (
            not ends or v(ends) == [o + n for o, n, _ in tasks]
        )

    parts = [tag("origins", origins), tag("lengths", lengths), xml, tag("heights", heights)]
    return tag("cumulative", [*parts, tag("condition", text)]), holds


@case
def bin_packing(d):
    xs, sizes, per_bin = d.variables(3), d.numbers(3, 0, 2), d.simple(3)
    (text, passes), conditions = d.condition(), [d.condition(["le", "ge", "in"]) for _ in range(3)]

    def load(v, place):
        return sum(size for x, size in zip(v(xs), sizes, strict=True) if x == place)

    def each_bin(test):
        return lambda v: set(v(xs)) <= {0, 1, 2} and all(test(v, place, load(v, place)) for place in range(3))

    xml, holds = d.pick(
        [
            (tag("condition", text), lambda v: all(passes(v, load(v, place)) for place in v(xs))),
            (tag("limits", per_bin), each_bin(lambda v, place, total: total <= v(per_bin[place]))),
            (tag("loads", per_bin), each_bin(lambda v, place, total: total == v(per_bin[place]))),
            (
                tag("conditions", "".join(text for text, _ in conditions)),
                each_bin(lambda v, place, total: conditions[place][1](v, total)),
            ),
        ]
    )
    return tag("binPacking", [tag("list", xs), tag("sizes", sizes), xml]), holds


@case
def slide(d):
    xs, step, circular = d.variables(d.pick([1, 3, 4])), d.pick([1, 2]), d.maybe()
    starts = range(0, len(xs) if circular else len(xs) - 1, step)
    parts = [tag("list", xs, offset=step), tag("intension", "le(%0,add(%1,1))")]
    xml = tag("slide", parts, circular=str(circular).lower())
    return xml, lambda v: all(v(xs[i]) <= v(xs[(i + 1) % len(xs)]) + 1 for i in starts)


@case
def group(d):
    rows = [d.simple(1) + d.terms(d.pick([1, 3])) for _ in range(2)]
    template = d.pick(
        [tag("sum", [tag("list", "%..."), tag("condition", "(ge,%0)")]), tag("intension", "ge(add(%...),%0)")]
    )
    xml = tag("block", tag("group", [template, *(tag("args", row) for row in rows)]))
    return xml, lambda v: all(sum(v(row[1:])) >= v(row[0]) for row in rows)
