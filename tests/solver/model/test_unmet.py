"""For every constraint type: `unmet` lists what a consistent plan would break as it stands."""

from collections import Counter
from itertools import product

import pytest

from solver import InputError
from solver.model.check import violations
from solver.model.constraints import TYPES
from solver.model.instance import parse_instance
from solver.model.unmet import find_unmet
from tests.solver.cp.cases import CASES, DATA, Draw

NOTHING = -77  # a value that no constraint names


def is_placed(terms, given):
    return all(term in given for term in terms if isinstance(term, str))


def with_nothing_in_the_blanks(constraint, given, domains):
    return bool(constraint.find_breach(dict.fromkeys(constraint.scope(), NOTHING) | given, domains))


def without_the_blanks(key, terms_of):
    def is_broken(constraint, given, domains):
        items = getattr(constraint, key)
        if not given.keys() & set(constraint.scope()):  # its constants may clash, but then it asks nothing
            return None
        placed = [item for item in items if is_placed(terms_of(item), given)]
        return bool(constraint.model_copy(update={key: placed}).find_breach(given, domains))

    return is_broken


def with_the_blanks_off_the_circuit(constraint, given, domains):
    places = enumerate(constraint.variables, constraint.offset)
    return bool(constraint.find_breach({name: place for place, name in places} | given, domains))


def whatever_the_blanks_take(constraint, given, domains):
    """Any value at all, and not just those of their domains."""
    blanks = [name for name in constraint.scope() if name not in given]
    if len(blanks) > 2 or len(blanks) == len(constraint.scope()):
        return None
    rows = getattr(constraint, "allowed", None) or getattr(constraint, "transitions", [])
    named = {value for values in (*domains.values(), *rows) for value in values} - {None}
    values = [*named, *(value + step for value in named if isinstance(value, int) for step in (-1, 1))]
    values = dict.fromkeys([*values, *range(-3, 9), *getattr(constraint, "array", []), NOTHING])
    if constraint.type in ("lex", "inverse", "element"):
        values = [value for value in values if value not in domains]
    choices = [range(-1, 9) if name == getattr(constraint, "index", None) else values for name in blanks]
    fillings = (dict(zip(blanks, row, strict=True)) for row in product(*choices))
    return all(constraint.find_breach(given | filling, domains) for filling in fillings)


def if_three_or_more(constraint, given, domains):
    return len(constraint.variables) >= 3 and whatever_the_blanks_take(constraint, given, domains)


def as_an_amount(constraint, given, domains):
    """Only a minimum on terms that cannot be negative; the others may be times, as in `a - b <= 3`."""
    terms = [factor * value for name, factor in constraint.terms().items() for value in domains[name]]
    if constraint.op not in (">", ">=", "==") or min(terms, default=-1) < 0:
        return None
    return bool(constraint.find_breach(dict.fromkeys(constraint.variables, 0) | given, domains))


# How each type is read without its blanks. None is no verdict. Expressions are tested by example, below.
AS_IT_STANDS = {
    "count": with_nothing_in_the_blanks,
    "runs": with_nothing_in_the_blanks,
    "distinct": without_the_blanks("variables", lambda name: [name]),
    "all_different": lambda constraint, given, domains: bool(constraint.find_breach(given, domains)),
    "agenda": without_the_blanks("tasks", lambda task: task.terms()),
    "cumulative": without_the_blanks("tasks", lambda task: task.terms()),
    "no_overlap": without_the_blanks("boxes", lambda box: box.origin + box.size),
    "circuit": with_the_blanks_off_the_circuit,
    "element": whatever_the_blanks_take,
    "lex": whatever_the_blanks_take,
    "inverse": whatever_the_blanks_take,
    "table": if_three_or_more,
    "regular": if_three_or_more,
    "linear": as_an_amount,
}
NEVER_HIDDEN = {"all_different", "cumulative", "no_overlap"}


def test_every_type_lists_what_it_would_break_as_it_stands():
    assert AS_IT_STANDS.keys() == TYPES.keys() - {"expr"}
    listed = Counter()
    for kind, seed in product(CASES, range(120)):
        draw = Draw(f"{kind} {seed}")
        data = CASES[kind].make(draw)
        if isinstance(data, str) or data.get("type", "expr") == "expr" or not all(draw.domains.values()):
            continue
        if data.get("max", 0) < 0:  # no plan meets it, so all its variables are left out
            continue
        try:
            instance = parse_instance({"variables": draw.domains, "constraints": [data], "data": DATA})
        except InputError:
            continue
        [constraint], domains = instance.constraints, instance.domains
        scope = constraint.scope()
        for _ in range(4 * (0 < len(set(scope)) == len(scope))):
            given = {name: draw.choice(domains[name]) for name in scope if draw.random() < 0.75}
            if len(given) == len(scope) or violations(instance, given):
                continue
            is_broken = AS_IT_STANDS[constraint.type](constraint, given, domains)
            assert is_broken in (None, bool(find_unmet(instance, given))), (data, given)
            listed[constraint.type] += bool(is_broken)
    assert {kind for kind, count in listed.items() if count} == AS_IT_STANDS.keys() - NEVER_HIDDEN


LOADS = "(a == 1) + (b == 1) + (c == 1)", "(a == 2) + (b == 2) + (c == 2)"


@pytest.mark.parametrize(
    ("text", "is_listed"),
    [
        (f"abs(({LOADS[0]}) - ({LOADS[1]})) <= 1", True),
        (f"abs(({LOADS[0]}) - ({LOADS[1]})) <= 2", False),
        (f"max({LOADS[0]}, {LOADS[1]}) <= 1", True),
        (f"a == 0 or {LOADS[1]} >= 1", True),
        ("abs(hours[a] + hours[b] + hours[c] - 24) <= 4", True),
        ("a == 2 and c == 2", True),
        ("1 < a < c", True),
        ("a != b and b != c", True),
        ("not (a == 1 or c == 1)", True),
        ("(a > 1 if b else c > 1)", True),
        ("4 // (a - b) + c > 0", True),
        ("a == 2 or b == 2 or c in [1, 2]", True),
        ("max(a + 3, c + 3) <= 3", True),
        ("max(a + 3, c + 3) <= 4", False),
        ("max(0, a - c) >= 1", False),
        ("a + (b == 1) + c >= 3 * b", True),
        ("a + 2 <= c or c + 2 <= a", False),
        ("c == 0 or 4 // (a - 1) > 0", False),
        ("a + 5 <= c", False),
        ("abs(hours[a] - hours[c]) >= 9", False),
        ("hours[c] + hours[b] - hours[a] >= 1", False),
        ("a <= b + c", False),
    ],
)
def test_an_expression_with_a_and_b_at_1_and_c_blank(text, is_listed):
    variables = {name: [0, 1, 2] for name in "abc"}
    instance = parse_instance(
        {"variables": variables, "data": {"hours": [0, 8, 12]}, "constraints": [text] * 3}
    )
    assert [unmet.constraint for unmet in find_unmet(instance, {"a": 1, "b": 1})] == [0, 1, 2] * is_listed
