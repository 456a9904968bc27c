"""Adds a `count` to the state of a local search: as sums of tables, as a sum of terms, or as long windows."""

from itertools import repeat
from statistics import fmean

from solver.local.build import rules
from solver.local.build.expressions import Addend, Range
from solver.local.build.model import NO_LIMIT, Formula, Model, UnsupportedError, constant_node, variable_node
from solver.local.constraints import stretches
from solver.local.sums import Reading
from solver.model import constraints as types
from solver.model.base import Value
from solver.model.expression.tree import Node

LONGEST_FLAT_WINDOW = 64  # up to here, each window is a sum of its own


def add_count(model: Model, constraint: types.Count, penalty: int) -> None:
    names, sizes = constraint.unrolled()
    variables, signals, is_flat = _counted(model, tuple(names))
    worth, largest = constraint.worth(), constraint.largest_value_size()
    windows = [
        (first, end, -NO_LIMIT if least is None else least, NO_LIMIT if most is None else most)
        for first, end, least, most in constraint.windows(model.context.instance.domains)
    ]
    if len(windows) > 1:
        model.note_row(signals[: len(constraint.variables)])
    if constraint.window and windows:
        # As a sum of its own, a window would ask nothing while it is blank, whatever the others are.
        binds_blank = model.has_blanks and constraint.violation({}, model.context.instance.domains)
        if not is_flat or constraint.window > LONGEST_FLAT_WINDOW or binds_blank:
            _add_windows(model, constraint, signals, sizes or [1] * len(names), windows, penalty)
            return
    if not is_flat:
        tree = _worth_tree(worth)
        parts = zip(sizes or repeat(1), variables, strict=False)
        addends = [Addend(size, Formula(tree, (variable,)), 0, largest) for size, variable in parts]
        for _, _, least, most in windows:
            rules.add_sum(model, addends, Range(Reading.DISTANCE, least, most), penalty, binds_early=True)
        return
    profiles = _count_profiles(model, variables, worth, largest)
    for first, end, least, most in windows:
        members = variables[first:end], profiles[first:end], sizes[first:end] if sizes else []
        model.charge_sum(model.sums.add(*members, 0, Reading.DISTANCE, least, most, end - first), penalty)
        model.context.clock.spend_or_raise(30 * (end - first))


def _add_windows(
    model: Model,
    constraint: types.Count,
    signals: list[int],
    sizes: list[int],
    windows: list[tuple[int, int, int, int]],
    penalty: int,
) -> None:
    if constraint.most_broken_by(model.context.instance.domains) > NO_LIMIT:
        raise UnsupportedError
    by_code = {model.variables.code(value): size for value, size in constraint.worth().items()}
    worths, largest = [by_code[code] for code in sorted(by_code)], constraint.largest_value_size()
    counted = model.alphabet(constraint.values)
    term = stretches.Windows(model.signals, signals, sizes, counted, worths, largest, windows)
    # One change moves the count of every window that it is in.
    step = fmean(sizes) * largest * min(constraint.window or 1, len(windows))
    model.charge(model.bind_early(term), penalty, max(step, 1))


def _counted(model: Model, names: tuple[str, ...]) -> tuple[list[int], list[int], bool]:
    """The variables of a count, their signals, and whether all have tables. Many counts share one list."""
    if (_counted, names) not in model.cache:
        variables, signals = model.numbers(names), model.inputs(names)
        model.note_set(signals)
        model.counted.update(variables)
        model.cache[_counted, names] = variables, signals, all(model.has_table[v] for v in variables)
    found: tuple[list[int], list[int], bool] = model.cache[_counted, names]
    return found


def _count_profiles(model: Model, variables: list[int], worth: dict[Value, int], largest: int) -> list[int]:
    by_kind = model.cache.setdefault((_count_profiles, largest, *worth.items()), {})
    kinds = model.kinds_of(variables)
    for kind in sorted(set(kinds).difference(by_kind)):
        sizes = [worth.get(value, 0) for value in sorted(model.domains[variables[kinds.index(kind)]])]
        by_kind[kind] = model.sums.profile(sizes, 0, largest)
    return list(map(by_kind.__getitem__, kinds))


def _worth_tree(worth: dict[Value, int]) -> Node:
    by_size: dict[int, list[Value]] = {0: []}
    for value, size in worth.items():
        by_size.setdefault(size, []).append(value)
    tests = [
        (constant_node(size), Node("in", (variable_node(0),), tuple(values)))
        for size, values in by_size.items()
    ]
    return Node("add", tuple(Node("mul", factors) for factors in tests))
