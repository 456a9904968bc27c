"""Rounds the relaxation's multipliers to shortages: sums of rows in which demand exceeds supply.

Where the rows form a flow network, the rows whose multiplier is above some threshold are a minimum cut, or
Hall set. Otherwise the multipliers are rounded to integers. Either way the sum is checked in exact integers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import gcd, lcm
from statistics import median_low
from typing import NamedTuple

from solver.bounds.relaxation.program import Choice, Program, Row
from solver.bounds.relaxation.wording import describe
from solver.model.result import Shortage
from solver.presolve.graph import Graph

THRESHOLDS = (0.9, 0.7, 0.5, 0.3, 0.1, 0.02)  # of a component's highest multiplier
SCALES = (1, 2, 12, 1000)  # what a typical row is multiplied by
MOST_SHORTAGES = 5
WORK_PER_ENTRY = 150

Factors = dict[int, int]  # by row


class Balance(NamedTuple):
    """A sum of rows. `needs` has the least that each choice adds to it, where that is not 0."""

    factors: Factors
    needs: dict[Choice, int]
    demand: int
    supply: int


def find_shortages(program: Program, graph: Graph) -> list[Shortage]:
    """A few that share no variable, the largest first."""
    by_component: dict[int, dict[int, float]] = defaultdict(dict)
    losses, unit = program.solver.losses(), program.context.variables.unit
    for number, row in program.paced(program.rows.items(), 200):
        variable = program.choice_of[row.options[0]].variables[0] if row.options else next(iter(row.blanks))
        component = program.component_of[unit(variable)]
        if losses[component] > 0:
            by_component[component][number] = program.solver.multiplier(number)
    worst = sorted(by_component, key=lambda component: -losses[component])[:MOST_SHORTAGES]
    found = [balance for component in worst for balance in _round(program, by_component[component])]
    shortages, used = list[Shortage](), set[int]()
    for balance in found:
        if len(shortages) < MOST_SHORTAGES and used.isdisjoint(core := _core(program, balance)):
            used.update(core)
            shortages.append(_shortage(program, graph, balance, core))
    return sorted(shortages, key=lambda shortage: shortage.supply - shortage.demand)


def _round(program: Program, multipliers: dict[int, float]) -> list[Balance]:
    """The plainest first: those within one constraint, then those across several. Failing both, factors."""
    highest = max(multipliers.values())
    levels = dict.fromkeys(tuple(n for n, m in multipliers.items() if m > t * highest) for t in THRESHOLDS)
    # A second shortage can take the price off some rows of the first, so whole constraints are tried too.
    sources = {program.rows[number].source for number, m in multipliers.items() if m > 0}
    whole = tuple(number for number in multipliers if program.rows[number].source in sources)
    found = []
    for split, sets in ((_by_source, [*levels, whole]), (_connected, [*levels])):
        parts = dict.fromkeys(tuple(part) for numbers in sets for part in split(program, numbers))
        found += _short(program, (dict.fromkeys(part, 1) for part in parts))
    if found or not highest:
        return found
    priced = [number for number, multiplier in multipliers.items() if multiplier > 1e-3 * highest]
    dearest = {program.rows[number].source: number for number in sorted(priced, key=multipliers.__getitem__)}
    if found := _short(program, [_in_one_measure(program, dearest.values())]):
        return found
    maximums = [multipliers[number] for number in priced if program.rows[number].limit >= 0]
    minimums = [multipliers[number] for number in priced if program.rows[number].limit < 0]
    # The figures read best in the measure of the maximums, or of the minimums: in rooms, or in seats.
    for scale, typical in product(SCALES, [median_low(side) for side in (maximums, minimums) if side]):
        factors = {n: factor for n, m in multipliers.items() if (factor := round(scale * m / typical))}
        if found := _short(program, [factors]):
            return found
    return []


def _in_one_measure(program: Program, numbers: Iterable[int]) -> Factors:
    """Factors under which the rows count in the same steps, as a shift does that lasts 12 hours."""
    steps = {number: gcd(*program.rows[number].amounts) or 1 for number in numbers}
    common = lcm(*steps.values())
    return {number: common // step for number, step in steps.items()}


def _by_source(program: Program, numbers: Iterable[int]) -> Iterator[list[int]]:
    rows = defaultdict(list)
    for number in numbers:
        rows[program.rows[number].source].append(number)
    for own in rows.values():
        yield from _connected(program, own) if len(own) > 1 else [own]


def _connected(program: Program, numbers: Sequence[int]) -> Iterator[list[int]]:
    """Splits rows into sets that share no choice, but for those that can simply go elsewhere."""
    needs = _balance(program, dict.fromkeys(numbers, 1)).needs
    choices_in, rows_of = {}, defaultdict(list)
    for number in numbers:
        row = program.rows[number]
        program.context.clock.spend_or_raise(WORK_PER_ENTRY * len(row.options))
        choices_in[number] = [program.choice_of[option] for option in row.options]
        for choice in choices_in[number]:
            rows_of[choice].append(number)
    links = {
        choice: rows
        for choice, rows in rows_of.items()
        if choice in needs or any(program.rows[number].limit < 0 for number in rows)
    }
    reached = set()
    for first in numbers:
        if first not in reached:
            part = [first]
            reached.add(first)
            for number in program.paced(part):
                for other in (other for choice in choices_in[number] for other in links.pop(choice, ())):
                    if other not in reached:
                        reached.add(other)
                        part.append(other)
            yield sorted(part)


def _short(program: Program, sums: Iterable[Factors]) -> list[Balance]:
    balances = (_balance(program, factors) for factors in sums)
    short = [balance for balance in balances if balance.demand > balance.supply]
    return sorted(short, key=lambda balance: (balance.supply - balance.demand, len(balance.factors)))


def _balance(program: Program, factors: Factors) -> Balance:
    loads: dict[int, int] = defaultdict(int)
    for number, factor in factors.items():
        row = program.rows[number]
        program.context.clock.spend_or_raise(WORK_PER_ENTRY * len(row.options))
        for option, amount in zip(row.options, row.amounts, strict=True):
            loads[option] += factor * amount
    choices = dict.fromkeys(map(program.choice_of.__getitem__, loads))
    needs = {
        choice: need
        for choice in program.paced(choices, 300)
        if (need := min(loads.get(o, 0) for o in choice.options))
    }
    parts = [*needs.values(), *(-factor * program.rows[n].limit for n, factor in factors.items())]
    return Balance(factors, needs, sum(p for p in parts if p > 0), -sum(p for p in parts if p < 0))


def _core(program: Program, balance: Balance) -> list[int]:
    """The variables that cannot all be assigned. Any other adds no less to the sum by being blank."""
    core = {variable for choice in balance.needs for variable in choice.variables}
    for row in map(program.rows.__getitem__, balance.factors):
        core.update(row.blanks)
        lowering = (option for option, amount in zip(row.options, row.amounts, strict=True) if amount < 0)
        core.update(program.choice_of[option].variables[0] for option in lowering)
        if row.limit < sum(row.blanks.values()):  # it holds while all its variables are blank
            core.update(program.context.problem.variables_of(row.source))
    return sorted(core)


def _shortage(program: Program, graph: Graph, balance: Balance, core: list[int]) -> Shortage:
    rows: list[Row] = [program.rows[number] for number in balance.factors]
    constraints = {number for variable in core for number in program.domains.reasons.get(variable, ())}
    for source in dict.fromkeys(row.source for row in rows):
        constraints.update(_keeping_apart(graph, source, core) if isinstance(source, tuple) else [source])
    is_weighted = any(factor != 1 for factor in balance.factors.values())
    instance = program.context.instance
    return Shortage(
        text=describe(instance, rows, balance.needs, balance.demand, balance.supply, is_weighted),
        demand=balance.demand,
        supply=balance.supply,
        variables=[instance.variables[variable].name for variable in core],
        constraints=sorted(constraints),
    )


def _keeping_apart(graph: Graph, clique: tuple[int, ...], core: list[int]) -> list[int]:
    """A few constraints that between them make a clique's variables differ."""
    members, pairs = set(clique).intersection(core), defaultdict(set)
    for variable in members:
        for other, number in graph.differences_of(variable):
            if other in members:
                pairs[number].add((variable, other))
    kept, apart = [], set[tuple[int, int]]()
    for number in sorted(pairs, key=lambda number: (-len(pairs[number]), number)):
        if not pairs[number] <= apart:
            kept.append(number)
            apart |= pairs[number]
    return kept
