"""Native CP-SAT models of the planning problems, written the way OR-Tools' own examples write them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import Any

from ortools.sat.python import cp_model

from bench.instances.planning import Deliveries, Facilities, Layout, League, Machines, Seating, Tour
from bench.instances.scheduling import Project

Plan = dict[str, int]
# Given the value of each CP-SAT expression, the plan under the names of the plain instance.
Reader = Callable[[Callable[[Any], int]], Plan]


@dataclass(frozen=True)
class Answer:
    plan: Plan | None
    cost: int | None
    optimal: bool
    seconds: float


def minimise(problem: Any, time_limit: float, workers: int) -> Answer:
    """Building the model is not counted against CP-SAT's time."""
    model = cp_model.CpModel()
    read = _MODELS[type(problem)](model, problem)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = workers
    status = solver.solve(model)
    if status == cp_model.UNKNOWN:
        return Answer(None, None, False, solver.wall_time)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT answered {solver.status_name(status)}: {model.validate()}")
    cost = round(solver.objective_value)
    return Answer(read(solver.value), cost, status == cp_model.OPTIMAL, solver.wall_time)


def _choice(model: Any, count: int) -> list[Any]:
    """One Boolean for each option, with exactly one of them true."""
    options = [model.new_bool_var("") for _ in range(count)]
    model.add_exactly_one(options)
    return options


def _dot(numbers: Any, variables: Any) -> Any:
    return cp_model.LinearExpr.weighted_sum(list(variables), list(numbers))


def _chosen(choices: dict[str, list[Any]]) -> Reader:
    return lambda value: {name: [value(x) for x in options].index(1) for name, options in choices.items()}


def _league(model: Any, league: League) -> Reader:
    teams, rounds = range(league.teams), range(league.rounds)
    plays = {match: _choice(model, league.rounds) for match in permutations(teams, 2)}
    breaks = []
    for team in teams:
        others = [other for other in teams if other != team]
        home = [model.new_bool_var("") for _ in rounds]
        for r in rounds:
            model.add_exactly_one([~home[r], *(plays[team, other][r] for other in others)])
            model.add_exactly_one([home[r], *(plays[other, team][r] for other in others)])
        for r in league.closed[team]:
            model.add(home[r] == 0)
        for r in rounds[: -league.longest_run]:
            window = home[r : r + league.longest_run + 1]
            model.add_bool_or(window)
            model.add_bool_or([~x for x in window])
        for r in rounds[1:]:
            breaks.append(model.new_bool_var(""))
            model.add_bool_xor([home[r - 1], home[r], breaks[-1]])
    for a, b in combinations(teams, 2):
        for r in rounds:
            model.add_at_most_one(
                plays[a, b][r : r + league.least_apart] + plays[b, a][r : r + league.least_apart]
            )
    lost = sum(_dot(costs, plays[match]) for match, costs in league.rivals.items())
    model.minimize(league.break_cost * sum(breaks) + lost)
    return _chosen({f"m{home}_{away}": options for (home, away), options in plays.items()})


def _seating(model: Any, seating: Seating) -> Reader:
    sits = [_choice(model, seating.tables) for _ in range(seating.guests)]
    for table in zip(*sits, strict=True):
        model.add(sum(table) <= seating.seats)
        for a, b in seating.couples:
            model.add(table[a] == table[b])
        for a, b in seating.feuds:
            model.add_at_most_one(table[a], table[b])
    together = {pair: model.new_bool_var("") for pair in seating.affinity}
    for (a, b), both in together.items():
        for x, y in zip(sits[a], sits[b], strict=True):
            model.add_bool_or([~x, ~y, both])
            model.add_bool_or([~both, ~x, y])
            model.add_bool_or([~both, x, ~y])
    model.add(sits[0][0] == 1)
    model.minimize(-_dot(seating.affinity.values(), together.values()))
    return _chosen({f"g{guest}": options for guest, options in enumerate(sits)})


def _facilities(model: Any, problem: Facilities) -> Reader:
    is_open = [model.new_bool_var("") for _ in problem.opening]
    served = [_choice(model, len(is_open)) for _ in problem.demands]
    for site, customers in enumerate(zip(*served, strict=True)):
        model.add(_dot(problem.demands, customers) <= problem.capacities[site] * is_open[site])
        for customer in customers:
            model.add_implication(customer, is_open[site])
    model.add(_dot(problem.capacities, is_open) >= sum(problem.demands))
    model.minimize(_dot(problem.opening, is_open) + sum(map(_dot, problem.transport, served)))
    sources = _chosen({f"c{customer}": options for customer, options in enumerate(served)})
    return lambda value: sources(value) | {f"open{site}": value(x) for site, x in enumerate(is_open)}


def _arcs(model: Any, distance: list[list[int]]) -> dict[tuple[int, int], Any]:
    arcs = {arc: model.new_bool_var("") for arc in permutations(range(len(distance)), 2)}
    model.minimize(_dot((distance[a][b] for a, b in arcs), arcs.values()))
    return arcs


def _tour(model: Any, tour: Tour) -> Reader:
    arcs = _arcs(model, tour.distance)
    model.add_circuit([(a, b, used) for (a, b), used in arcs.items()])
    return lambda value: {f"next{a}": b for (a, b), used in arcs.items() if value(used)}


def _deliveries(model: Any, problem: Deliveries) -> Reader:
    depot = len(problem.demands)
    arcs = _arcs(model, problem.distance)
    # CP-SAT's depot is node 0.
    model.add_multiple_circuit(
        [((a + 1) % (depot + 1), (b + 1) % (depot + 1), x) for (a, b), x in arcs.items()]
    )
    model.add(sum(arcs[depot, first] for first in range(depot)) <= problem.vehicles)
    load = [model.new_int_var(demand, problem.capacity, "") for demand in problem.demands]
    for a, b in permutations(range(depot), 2):
        model.add(load[b] >= load[a] + problem.demands[b]).only_enforce_if(arcs[a, b])

    def read(value: Callable[[Any], int]) -> Plan:
        after = {a: b for (a, b), used in arcs.items() if a != depot and value(used)}
        firsts = [first for first in range(depot) if value(arcs[depot, first])]
        plan: Plan = {}
        for van in range(problem.vehicles):
            last, stop = depot + van, firsts[van] if van < len(firsts) else depot
            while stop != depot:
                plan |= {f"next{last}": stop, f"van{stop}": van}
                last, stop = stop, after[stop]
            end = depot + problem.vehicles + van
            plan |= {f"next{last}": end, f"next{end}": depot + (van + 1) % problem.vehicles}
        return plan

    return read


def _layout(model: Any, layout: Layout) -> Reader:
    """The distance along each axis is an absolute value, which is far smaller than a table of cell pairs."""
    placed = [_choice(model, len(layout.cells)) for _ in layout.cells]
    for cell in zip(*placed, strict=True):
        model.add_exactly_one(cell)
    apart: dict[tuple[int, int], list[Any]] = {pair: [] for pair in layout.flow}
    for axis in zip(*layout.cells, strict=True):
        at = [model.new_int_var(0, max(axis), "") for _ in placed]
        for coordinate, options in zip(at, placed, strict=True):
            model.add(coordinate == _dot(axis, options))
        for (a, b), parts in apart.items():
            parts.append(model.new_int_var(0, max(axis), ""))
            model.add_abs_equality(parts[-1], at[a] - at[b])
    for parts in apart.values():
        model.add(sum(parts) >= 1)
    model.minimize(_dot(layout.flow.values(), map(sum, apart.values())))
    return _chosen({f"d{department}": options for department, options in enumerate(placed)})


def _machines(model: Any, problem: Machines) -> Reader:
    chosen = [_choice(model, len(minutes)) for minutes in problem.minutes]
    latest = model.new_int_var(0, sum(map(max, problem.minutes)), "")
    for minutes, options in zip(zip(*problem.minutes, strict=True), zip(*chosen, strict=True), strict=True):
        model.add(_dot(minutes, options) <= latest)
    model.minimize(latest)
    return lambda value: {
        f"j{job}": value(_dot(range(len(options)), options)) for job, options in enumerate(chosen)
    }


def _project(model: Any, project: Project) -> Reader:
    horizon = sum(project.durations)
    starts = [model.new_int_var(0, horizon - duration, "") for duration in project.durations]
    tasks = [
        model.new_fixed_size_interval_var(s, d, "") for s, d in zip(starts, project.durations, strict=True)
    ]
    for a, b in project.precedences:
        model.add(tasks[a].end_expr() <= starts[b])
    for capacity, demands in zip(project.capacities, project.demands, strict=True):
        if capacity == 1:
            model.add_no_overlap([tasks[task] for task in demands])
        else:
            model.add_cumulative([tasks[task] for task in demands], list(demands.values()), capacity)
    end = model.new_int_var(0, horizon, "")
    model.add_max_equality(end, [task.end_expr() for task in tasks])
    model.minimize(end)
    return lambda value: {f"t{task}": value(start) for task, start in enumerate(starts)}


_MODELS: dict[type, Callable[[Any, Any], Reader]] = {
    League: _league,
    Seating: _seating,
    Facilities: _facilities,
    Tour: _tour,
    Deliveries: _deliveries,
    Layout: _layout,
    Machines: _machines,
    Project: _project,
}
