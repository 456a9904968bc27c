"""Chooses the moves that an instance's structure allows."""

from typing import NamedTuple

from solver.local.build.model import Model
from solver.local.moves import exchanges, rows, tours
from solver.local.moves.move import Draw, Move, Sampler

SHORT_CHAIN, LONG_CHAIN = 4, 1000
WIDE_DOMAIN = 12
SHORTEST_PATH = 5


class Neighbourhood(NamedTuple):
    sampler: Sampler
    moves: dict[str, Move]  # each keeps the units that are assigned
    insert: Move | None
    remove: Move | None


def build_neighbourhood(model: Model) -> Neighbourhood:
    pairs, count = model.pairs, model.variables.count
    choices = [pairs.choices(variable) for variable in range(count)]
    free = [variable for variable in range(count) if choices[variable] > 1]
    cheapest = []
    for variable in range(count):
        cheapest.append(pairs.by_own_cost(variable))
        model.context.clock.spend_or_raise(200 + 50 * choices[variable] * bool(cheapest[-1]))
    draws = {
        Draw.UNIFORM: True,
        Draw.CLASH_FREE: any(map(pairs.has_rivals, free)),
        Draw.NEARBY: any(choices[variable] > WIDE_DOMAIN for variable in free),
        Draw.CHEAP: any(len(ranked) > 4 for ranked in cheapest),
        Draw.SUGGESTED: model.has_suggestions,
        Draw.FORMER: model.has_blanks or bool(model.context.options.start_from),
        Draw.BEST: any(map(pairs.neighbours, free)),
    }
    sampler = Sampler(model.state, cheapest, [draw for draw, applies in draws.items() if applies])
    moves = {"change": Move(sampler, free)} | _exchanges(model, sampler, free, cheapest)
    moves |= _row_moves(model, sampler, free) | _tour_moves(model, sampler, free)
    moves = {name: move for name, move in moves.items() if move.variables}
    placeable = [variable for variable in range(count) if choices[variable]]
    if not model.has_blanks or not placeable:
        return Neighbourhood(sampler, moves, None, None)
    return Neighbourhood(
        sampler, moves, exchanges.Insert(sampler, placeable), exchanges.Remove(sampler, placeable)
    )


def _exchanges(model: Model, sampler: Sampler, free: list[int], cheapest: list[list[int]]) -> dict[str, Move]:
    covered = {variable for members in model.sets for variable in members}
    alike: dict[int, list[int]] = {}
    for variable in free:
        if variable not in covered:
            alike.setdefault(model.kinds[variable], []).append(variable)
    sets = [*model.sets, *(members for members in alike.values() if len(members) > 1)]
    groupings = exchanges.Groupings(model.variables.count, sets, model.grids)
    in_sets = list(filter(groupings.is_in_set, free))
    dimensions = {variable: groupings.dimensions(variable) for variable in free}
    chained = [variable for variable in free if dimensions[variable] or model.pairs.has_rivals(variable)]
    has_rivals = any(map(model.pairs.has_rivals, chained)) or len(model.grids) > 1
    grouped = [v for v in free if model.context.instance.variables[v].group is not None]
    return {
        "swap": exchanges.Swap(sampler, in_sets, groupings),
        "relocate": exchanges.Relocate(sampler, [v for v in free if dimensions[v] > 1], groupings),
        "redraw": exchanges.Insert(
            sampler, [] if model.has_blanks else [v for v in grouped if dimensions[v] < 2]
        ),
        "short chain": exchanges.KempeChain(sampler, chained, groupings, SHORT_CHAIN),
        "long chain": exchanges.KempeChain(sampler, chained if has_rivals else [], groupings, LONG_CHAIN),
        "set chain": exchanges.KempeChain(sampler, in_sets, groupings, LONG_CHAIN, takes_set=True),
        "reassign": exchanges.Reassign(
            sampler, [v for v in in_sets if len(cheapest[v]) > 4 and v in model.counted], groupings
        ),
    }


def _row_moves(model: Model, sampler: Sampler, free: list[int]) -> dict[str, Move]:
    lines = list(model.rows) or _paths(model)
    grid = rows.Rows(model.variables.count, lines)
    members = {variable for row in lines for variable in row}
    cells = [variable for variable in free if variable in members]
    return {
        "fill block": rows.FillBlock(sampler, cells, grid),
        "swap between rows": rows.SwapBetweenRows(sampler, cells if len(lines) > 1 else [], grid),
        "swap within row": rows.SwapWithinRow(sampler, cells, grid),
        "crossover": rows.Crossover(sampler, cells if len(lines) > 1 else [], grid, is_within_row=False),
        "crossover within row": rows.Crossover(sampler, cells, grid, is_within_row=True),
        "rearrange block": rows.RearrangeBlock(sampler, cells, grid),
    }


def _paths(model: Model) -> list[tuple[int, ...]]:
    """Variables that pair constraints or pair costs link one to the next, such as the stops of a route."""
    links = {
        v: found for v in range(model.variables.count) if 0 < len(found := model.pairs.neighbours(v)) <= 2
    }
    paths, seen = [], set()
    for first in sorted(links, key=lambda variable: len(links[variable])):
        path, following = [], None if first in seen else first
        while following is not None:
            path.append(following)
            seen.add(following)
            following = next((v for v in links[following] if v in links and v not in seen), None)
        if len(path) >= SHORTEST_PATH:
            paths.append(path)
    # Paths run the same way if their ends share a set, as the first days of all rows share that day's cover.
    sets_of: dict[int, set[int]] = {end: set() for path in paths for end in (path[0], path[-1])}
    for number, members in enumerate(model.sets):
        for end in sets_of.keys() & members:
            sets_of[end].add(number)
    lead = sets_of[paths[0][0]] if paths else set()
    return [
        tuple(path[::-1] if len(sets_of[path[-1]] & lead) > len(sets_of[path[0]] & lead) else path)
        for path in paths
    ]


def _tour_moves(model: Model, sampler: Sampler, free: list[int]) -> dict[str, Move]:
    circuits = [tours.Tour(nodes, offset, _labels(model, nodes, offset)) for nodes, offset in model.circuits]
    members = {variable for nodes, _ in model.circuits for variable in nodes}
    successors = [variable for variable in free if variable in members]
    can_skip = any(
        node in model.domains[variable]
        for nodes, offset in model.circuits
        for node, variable in enumerate(nodes, offset)
    )
    return {
        "2-opt": tours.TwoOpt(sampler, successors, circuits),
        "move segment": tours.MoveSegment(sampler, successors, circuits),
        "visit or skip": tours.VisitOrSkip(sampler, successors if can_skip else [], circuits),
    }


def _labels(model: Model, successors: list[int], offset: int) -> list[list[int]]:
    """The arrays in which an `element` gives a node's successor the node's own item, such as its van."""
    nodes = {variable: node for node, variable in enumerate(successors)}
    found = {
        tuple(array[offset:]): None
        for index, value, *array in model.elements
        if index in nodes
        and offset >= 0
        and len(array) == offset + len(nodes)
        and array[offset + nodes[index]] == value
    }
    return list(map(list, found))
