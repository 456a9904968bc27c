"""Adds each type of constraint to the state of a local search."""

from collections.abc import Callable, Sequence
from itertools import product, repeat
from math import prod
from statistics import fmean
from typing import Any

from solver.local.build import expressions, rules
from solver.local.build.automata import automaton
from solver.local.build.counts import add_count
from solver.local.build.expressions import Addend
from solver.local.build.model import NO_LIMIT, Formula, Model, UnsupportedError, constant_node, variable_node
from solver.local.build.trees import MANY_OPERANDS
from solver.local.constraints import agenda, arithmetic, boxes, occupancy, pointers, sequences, stretches
from solver.model import constraints as types
from solver.model.base import Value
from solver.model.spans import Span

MOST_CELLS = 1_000_000  # in a grid, or in the time line of a resource
LARGEST_FOOTPRINT = 12
LONGEST_TASK_ON_A_TIME_LINE = 100
MOST_TABLE_BITS = 400_000_000
_ITSELF = variable_node(0)


def _span(model: Model, operand: Value) -> Span:
    """Of the codes that a name or an integer can have."""
    if isinstance(operand, int):
        return Span("integer", operand, operand)
    (variable,) = model.numbers([operand])
    if model.spans[variable].kind != "string":
        return model.spans[variable]
    key = (_span, model.kinds[variable])
    if key not in model.cache:
        codes = list(map(model.variables.code, model.domains[variable]))
        model.cache[key] = Span("string", min(codes), max(codes))
    found: Span = model.cache[key]
    return found


def _covered(
    model: Model, starts: Sequence[Value], sizes: Sequence[Value] = (), offsets: Sequence[int] = ()
) -> range:
    """From the lowest start to the highest end."""
    spans = [
        (_span(model, start), offset) for start, offset in zip(starts, offsets or repeat(0), strict=False)
    ]
    lengths = [_span(model, size).high for size in sizes] or [1] * len(spans)
    ends = [span.high + offset + length for (span, offset), length in zip(spans, lengths, strict=True)]
    return range(min(span.low + offset for span, offset in spans), max(ends))


def _is_dense(cells: int, items: int) -> bool:
    return cells <= min(MOST_CELLS, 1000 + 200 * items)


def _limits(constraint: Any) -> tuple[int, int]:
    return (
        -NO_LIMIT if constraint.min is None else constraint.min,
        NO_LIMIT if constraint.max is None else constraint.max,
    )


def add_expr(model: Model, constraint: types.Expr, penalty: int) -> None:
    formula = model.formula(constraint.tree, constraint.scope())
    if formula.tree is constraint.tree and len(formula.variables) >= MANY_OPERANDS:
        model.known_sums = (
            formula,
            constraint.early_sums(model.context.instance.domains),
        )  # mostly read already
    if constraint.binds == "early" and model.has_blanks and len(formula.variables) > 1:
        rules.add_early_rule(model, formula, penalty)
    else:
        rules.add_rule(model, formula, penalty)


def add_linear(model: Model, constraint: types.Linear, penalty: int) -> None:
    terms = constraint.terms()
    parts = [
        Addend(coefficient, Formula(_ITSELF, (variable,)), *model.spans[variable][1:])
        for variable, coefficient in zip(model.numbers(terms), terms.values(), strict=True)
    ]
    rules.add_sum(
        model, parts, rules.limits_of(constraint.op, constraint.rhs, False), penalty, binds_early=True
    )


def add_table(model: Model, constraint: types.Table, penalty: int) -> None:
    variables, allows = model.numbers(constraint.variables), constraint.forbidden is None
    rows = constraint.allowed or constraint.forbidden or []
    binds_early = constraint.binds == "early" and model.has_blanks
    if len(variables) == 1 and model.has_table[variables[0]]:
        rules.add_unary_rule(model, variables[0], _broken_cells(model, variables, rows, allows), penalty)
        return
    key = (add_table, allows, *map(tuple, rows))
    if not binds_early and expressions.is_pair(model, variables):
        pair_key = (key, model.kinds_of(variables))
        if pair_key not in model.cache and expressions.affords_matrix(model, variables, may_be_large=True):
            sizes = [len(model.domains[variable]) for variable in variables]
            model.cache[pair_key] = model.pairs.matrix(_broken_cells(model, variables, rows, allows), *sizes)
        if pair_key in model.cache:
            model.charge_pair(variables, model.cache[pair_key], penalty)
            return
    if (key, len(variables)) not in model.cache:
        if len(rows) * sum(min(len(rows), len(model.domains[v])) for v in variables) > MOST_TABLE_BITS:
            raise UnsupportedError
        model.context.clock.spend_or_raise(100 * len(rows) * len(variables))
        codes = [[None if cell is None else model.variables.code(cell) for cell in row] for row in rows]
        model.cache[key, len(variables)] = sequences.Supports(codes, len(variables))
    term = sequences.Table(
        model.signals, model.inputs(constraint.variables), model.cache[key, len(variables)], allows
    )
    term.is_capped = bool(penalty)
    model.charge(model.bind_early(term) if binds_early else term, penalty)


def _broken_cells(
    model: Model, variables: list[int], rows: list[list[Value | None]], allows: bool
) -> list[int]:
    """For each combination of one or two variables' indices: 1 if the table rules it out."""
    sizes = [len(model.domains[variable]) for variable in variables]
    cells = [int(allows)] * prod(sizes)
    for row in rows:
        matches = [
            range(size) if cell is None else [model.variables.index(variable, cell)]
            for variable, size, cell in zip(variables, sizes, row, strict=True)
        ]
        for indices in product(*matches):
            if -1 not in indices:
                cells[indices[0] if len(indices) == 1 else indices[0] * sizes[1] + indices[1]] = int(
                    not allows
                )
    model.context.clock.spend_or_raise(500 * len(rows))
    return cells


def add_all_different(model: Model, constraint: types.AllDifferent, penalty: int) -> None:
    names, offsets = constraint.variables, constraint.offsets or ()
    if not any(offsets) and not constraint.except_:
        add_different(model, names, penalty)
        return
    covered = _covered(model, names, offsets=offsets)
    exempt = model.alphabet(constraint.except_) if constraint.except_ else None
    has_table = _is_dense(len(covered), len(names))
    _add_grid(
        model,
        occupancy.Occupancy(model.signals, model.inputs(names), [covered], has_table, offsets, (), exempt),
        penalty,
    )


def add_different(model: Model, names: Sequence[str], penalty: int) -> None:
    """As edges if its variables are in other such sets too, since one table then serves them all."""
    variables = model.numbers(names)
    is_small = len(variables) <= 3 or (model.cliques_overlap and len(variables) <= model.largest_clique)
    if is_small and len(set(variables)) == len(variables) and all(model.has_table[v] for v in variables):
        model.context.clock.spend_or_raise(10 * len(variables) ** 2)
        model.charge_clique(variables, penalty)
        model.note_set(variables)
        return
    covered = _covered(model, names)
    has_table = _is_dense(len(covered), len(names))
    _add_grid(model, occupancy.Occupancy(model.signals, model.inputs(names), [covered], has_table), penalty)


def _add_grid(model: Model, term: Any, penalty: int, dimensions: int = 1) -> None:
    for axis in range(dimensions):
        model.note_set(term.inputs[axis::dimensions])
    if not penalty:
        model.grids.append(term)
    model.charge(model.bind_early(term), penalty)


def add_distinct(model: Model, constraint: types.Distinct, penalty: int) -> None:
    inputs, covered = (
        list(dict.fromkeys(model.inputs(constraint.variables))),
        _covered(model, constraint.variables),
    )
    has_table = _is_dense(len(covered), len(inputs))
    model.note_set(inputs)
    model.counted.update(inputs)
    model.charge(
        model.bind_early(occupancy.Distinct(model.signals, inputs, covered, has_table, *_limits(constraint))),
        penalty,
    )


def unit_boxes_on_a_line(constraint: Any) -> list[str]:
    """The variables of a `no_overlap` that is an `all_different` by another name; otherwise none."""
    if all(box.size == [1] and isinstance(box.origin[0], str) for box in constraint.boxes):
        return [box.origin[0] for box in constraint.boxes]
    return []


def add_no_overlap(model: Model, constraint: types.NoOverlap, penalty: int) -> None:
    if names := unit_boxes_on_a_line(constraint):
        add_different(model, names, penalty)
        return
    dimensions = len(constraint.boxes[0].origin)
    origins, sizes = [box.origin for box in constraint.boxes], [box.size for box in constraint.boxes]
    ranges = [
        _covered(model, [o[axis] for o in origins], [s[axis] for s in sizes]) for axis in range(dimensions)
    ]
    fixed = [[side if isinstance(side, int) else 0 for side in size] for size in sizes]
    volumes = list(map(prod, fixed))
    if (
        dimensions <= occupancy.MOST_DIMENSIONS
        and min(volumes) > 0
        and (max(volumes) == 1 if penalty else fmean(volumes) <= LARGEST_FOOTPRINT)
        and _is_dense(prod(map(len, ranges)), sum(volumes))
    ):
        strides = [prod(map(len, ranges[:axis])) for axis in range(dimensions)]
        footprints = [
            [sum(map(prod, zip(cell, strides, strict=True))) for cell in product(*map(range, size))]
            for size in (fixed if max(volumes) > 1 else ())
        ]
        inputs = model.inputs(operand for origin in origins for operand in origin)
        _add_grid(
            model,
            occupancy.Occupancy(model.signals, inputs, ranges, True, (), footprints),
            penalty,
            dimensions,
        )
        return
    for axis in range(dimensions):
        model.note_set(model.inputs(origin[axis] for origin in origins))
    inputs = model.inputs(
        term for box in constraint.boxes for pair in zip(box.origin, box.size, strict=True) for term in pair
    )
    typical = fmean(_span(model, side).high for size in sizes for side in size)
    term = boxes.NoOverlap(model.signals, inputs, dimensions, 1 if penalty else 2**24)
    model.charge(model.bind_early(term), penalty, max(typical / 4, 1))


def add_cumulative(model: Model, constraint: types.Cumulative, penalty: int) -> None:
    tasks = constraint.tasks
    if not tasks:
        return
    horizon = _covered(model, [task.start for task in tasks], [task.duration for task in tasks])
    durations, demands = (
        [_span(model, t.duration).high for t in tasks],
        [_span(model, t.demand).high for t in tasks],
    )
    if sum(map(prod, zip(durations, demands, strict=True))) > NO_LIMIT:
        raise UnsupportedError
    has_time_line = _is_dense(len(horizon), sum(durations)) and fmean(durations) <= min(
        LONGEST_TASK_ON_A_TIME_LINE, 4 * len(tasks)
    )
    inputs = model.inputs([*(operand for task in tasks for operand in task.terms()), constraint.capacity])
    term = boxes.Cumulative(
        model.signals, inputs, _span(model, constraint.capacity).high, horizon if has_time_line else range(0)
    )
    model.note_set(inputs[:-1:3])
    model.charge(model.bind_early(term), penalty, max(fmean(durations) * fmean(demands) / 4, 1))


def add_agenda(model: Model, constraint: types.Agenda, penalty: int) -> None:
    tasks, day_length = constraint.tasks, constraint.day_length
    durations = [_span(model, task.duration).high for task in tasks]
    allowances = [constraint.allowances([duration]) if duration else (0, 0) for duration in durations]
    arguments = (
        model.signals,
        model.inputs(operand for task in tasks for operand in task.terms()),
        "daily gaps" if constraint.per_day else constraint.measure,
        day_length,
        (constraint.min or 0, _limits(constraint)[1]),
        [(over, NO_LIMIT if under is None else min(under, NO_LIMIT)) for over, under in allowances],
    )
    slots = _covered(model, [task.start for task in tasks], [task.duration for task in tasks])
    days = range(slots.start // day_length, slots.stop // day_length + 1)
    has_fixed_durations = all(isinstance(task.duration, int) for task in tasks)
    if day_length < 64 and has_fixed_durations and _is_dense(len(days) * day_length, len(tasks)):
        term = agenda.ShortDayAgenda(*arguments)
        term.span(days.start, len(days))
    else:
        term = agenda.Agenda(*arguments)
    model.charge(model.bind_early(term), penalty)


def add_runs(model: Model, constraint: types.Runs, penalty: int) -> None:
    inputs, members = model.inputs(constraint.variables), model.alphabet(constraint.values)
    model.note_row(inputs)
    row = constraint.unrolled()
    history = [model.constant(model.variables.code(constraint.values[0])) for _ in range(row.carried)]
    limits = constraint.min or 0, NO_LIMIT if row.longest is None else row.longest
    ends = row.open_start, row.open_end
    term = stretches.Runs(model.signals, history + inputs, members, *limits, ends, constraint.cyclic)
    model.charge(model.bind_early(term), penalty)


def add_regular(model: Model, constraint: types.Regular, penalty: int) -> None:
    inputs = model.inputs(constraint.variables)
    model.note_row(inputs)
    term = sequences.Regular(model.signals, inputs, automaton(model, constraint))
    term.is_capped = bool(penalty)
    model.charge(model.bind_early(term) if constraint.binds == "early" else term, penalty)


def add_element(model: Model, constraint: types.Element, penalty: int) -> None:
    inputs = model.inputs([constraint.index, constraint.value, *constraint.array])
    if not constraint.array:
        never = Formula(constant_node(0), tuple(dict.fromkeys(model.numbers(constraint.scope()))))
        model.charge(expressions.plain_term(model, never, is_rule=True), penalty)
        return
    if not penalty:
        model.elements.append(inputs)
    model.charge(arithmetic.Element(model.signals, inputs, True), penalty)


def add_lex(model: Model, constraint: types.Lex, penalty: int) -> None:
    term = sequences.Lex(
        model.signals, model.inputs(constraint.scope()), len(constraint.rows), constraint.strict
    )
    term.is_capped = bool(penalty)
    model.charge(term, penalty)


def add_circuit(model: Model, constraint: types.Circuit, penalty: int) -> None:
    inputs = model.inputs(constraint.variables)
    model.note_set(inputs)
    if len(set(inputs)) == len(inputs) and max(inputs) < model.variables.count:
        model.circuits.append((inputs, constraint.offset))
    term = pointers.Circuit(model.signals, inputs, constraint.offset)
    term.is_capped = bool(penalty)
    model.charge(term, penalty, 0.05)  # the moves on tours need it whole, and then keep it so


def add_inverse(model: Model, constraint: types.Inverse, penalty: int) -> None:
    sides = model.inputs(constraint.variables), model.inputs(constraint.inverse)
    for side in sides:
        model.note_set(side)
    term = pointers.Inverse(model.signals, sides[0] + sides[1], constraint.offset)
    term.is_capped = bool(penalty)
    model.charge(model.bind_early(term), penalty, 2)


BUILDERS: dict[str, Callable[[Model, Any, int], None]] = {
    "agenda": add_agenda,
    "all_different": add_all_different,
    "circuit": add_circuit,
    "count": add_count,
    "cumulative": add_cumulative,
    "distinct": add_distinct,
    "element": add_element,
    "expr": add_expr,
    "inverse": add_inverse,
    "lex": add_lex,
    "linear": add_linear,
    "no_overlap": add_no_overlap,
    "regular": add_regular,
    "runs": add_runs,
    "table": add_table,
}
