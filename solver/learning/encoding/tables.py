"""Relations given by their rows, and automata."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from solver.learning.encoding.arithmetic import Arithmetic
from solver.learning.encoding.linear import Linear
from solver.learning.literals import FALSE, negation
from solver.learning.propagators.table import Table

Row = Sequence[int | None]  # None is any value
WORK_PER_CELL = 30


def require_row(builder: Arithmetic, numbers: Sequence[Linear], rows: Sequence[Row], when: int) -> None:
    builder.engine.grow(WORK_PER_CELL * len(rows) * len(numbers))
    columns, places = [], []
    for position, number in enumerate(numbers):
        builder.engine.clock.spend_or_raise(WORK_PER_CELL * len(rows))
        cells = {row[position] for row in rows}
        literals = {v: builder.equals(number, v) for v in sorted(cell for cell in cells if cell is not None)}
        literals = {value: literal for value, literal in literals.items() if literal != FALSE}
        places.append({None: -1, **{value: place for place, value in enumerate(literals)}})
        columns.append([*literals.values(), negation(builder.member(number, literals))])
    coded = [list(map(dict.get, places, row)) for row in rows]
    kept: list[Any] = [row for row in coded if None not in row]
    if not kept:
        builder.forbid(when)
        return
    builder.engine.grow(len(kept) * sum(map(len, columns)) // 8)
    builder.engine.add_propagator(Table(columns, kept, when))


def require_supports(
    builder: Arithmetic,
    own: Mapping[int, int],
    other: Mapping[int, int],
    supports: Mapping[int, Sequence[int]],
    unless: Sequence[int],
) -> None:
    """One side of the support encoding of a binary relation (Gent). The maps give each value's literal."""
    add_clause = builder.engine.add_clause
    for value, literal in own.items():
        allowed = supports[value]
        if len(allowed) < len(other) - 1:
            add_clause([negation(literal), *unless, *map(other.__getitem__, allowed)])
        else:
            for clash in other.keys() - set(allowed):
                add_clause((negation(literal), unless[0], negation(other[clash])))


def require_row_with_blanks(
    builder: Arithmetic,
    columns: Sequence[Mapping[int, int]],
    blanks: Sequence[int],
    rows: Sequence[Row],
    when: int,
) -> None:
    """Some row matches the columns that are not blank."""
    chosen = [builder.boolean() for _ in rows]
    builder.engine.add_clause([negation(when), *chosen])
    for position, (column, blank) in enumerate(zip(columns, blanks, strict=True)):
        supports = defaultdict(list)
        for literal, row in zip(chosen, rows, strict=True):
            supports[cell := row[position]].append(literal)
            if cell is not None:
                builder.engine.add_clause((negation(literal), column.get(cell, FALSE), blank))
        for value, literal in column.items():
            builder.engine.add_clause([negation(when), negation(literal), *supports[value], *supports[None]])


def require_word(
    builder: Arithmetic,
    letters: Sequence[Mapping[int, int]],
    blanks: Sequence[int],
    automaton: tuple[Hashable, Sequence[Hashable], Sequence[tuple[Hashable, int, Hashable]]],
    when: int,
) -> None:
    """A path through the unrolled automaton, with a Boolean for each node and arc. A blank takes any arc."""
    start, accept, transitions = automaton
    add_clause = builder.engine.add_clause
    layers: list[dict[tuple[Hashable, Hashable], list[int]]] = []
    reached = {start}
    for column, blank in zip(letters, blanks, strict=True):
        builder.engine.clock.spend_or_raise(WORK_PER_CELL * len(transitions))
        layers.append(defaultdict(list))
        for source, letter, target in transitions:
            if source in reached and (letter in column or blank != FALSE):
                layers[-1][source, target].append(letter)
        reached = {target for _, target in layers[-1]}
    nodes = {state: builder.boolean() for state in dict.fromkeys(accept) if state in reached}
    for column, blank, layer in reversed(list(zip(letters, blanks, layers, strict=True))):
        leaving, entering, reading = defaultdict(list), defaultdict(list), defaultdict(list)
        for (source, target), labels in layer.items():
            if target in nodes:
                arc = builder.boolean()
                add_clause([negation(arc), blank, *(column.get(label, FALSE) for label in labels)])
                add_clause((negation(arc), nodes[target]))
                leaving[source].append(arc)
                entering[target].append(arc)
                for label in labels:
                    reading[label].append(arc)
        for state, node in nodes.items():
            add_clause([negation(node), *entering[state]])
        for label, literal in column.items():
            add_clause([negation(when), negation(literal), *reading[label]])
        nodes = {state: builder.any_of(arcs) for state, arcs in leaving.items()}
    add_clause((negation(when), nodes.get(start, FALSE)))
