"""Makes the automaton of a `regular` deterministic, and able to go on after a fault."""

from solver.local.build.model import Model, UnsupportedError
from solver.local.constraints.sequences import Automaton
from solver.model.base import Value
from solver.model.constraints import Regular

MOST_STATES = 3000


def automaton(model: Model, constraint: Regular) -> Automaton:
    key = (Automaton, constraint.start, tuple(constraint.accept), *map(tuple, constraint.transitions))
    if key not in model.shared_cache:
        found = _subsets(model, constraint, restarts=True) or _subsets(model, constraint, restarts=False)
        if found is None:
            raise UnsupportedError
        model.shared_cache[key] = found
    return model.shared_cache[key]


def _live_states(constraint: Regular) -> dict[Value, int]:
    """A bit for each state from which an accepting one can be reached."""
    sources: dict[Value, list[Value]] = {}
    for state, _, target in constraint.transitions:
        sources.setdefault(target, []).append(state)
    live = list(dict.fromkeys(constraint.accept))
    bits = {state: 1 << number for number, state in enumerate(live)}
    for target in live:
        for state in sources.get(target, ()):
            if state not in bits:
                bits[state] = 1 << len(live)
                live.append(state)
    return bits


def _subsets(model: Model, constraint: Regular, restarts: bool) -> Automaton | None:
    """The subset construction; None if it grows too large.

    After a fault it `restarts` from every state at once, so that the faults are the fewest cuts that leave
    only pieces of accepted words. Otherwise it skips the letter.
    """
    bits, code = _live_states(constraint), model.variables.code
    targets: dict[int, dict[int, int]] = {code(letter): {} for _, letter, _ in constraint.transitions}
    by_any: dict[int, int] = {}
    for state, letter, target in constraint.transitions:
        if state in bits and target in bits:
            for table in (targets[code(letter)], by_any):
                table[bits[state]] = table.get(bits[state], 0) | bits[target]
    columns = [by_any, {}, *(targets[letter] for letter in sorted(targets))]
    everything = sum(bits.values())
    afresh = [_step(column, everything) or everything for column in columns]

    subsets = [bits.get(constraint.start, 0)]
    numbers, steps = {subsets[0]: 0}, []
    for subset in subsets:
        for column, restart in zip(columns, afresh, strict=True):
            reached = _step(column, subset)
            following = reached or (restart if restarts else subset)
            if following not in numbers:
                numbers[following] = len(subsets)
                subsets.append(following)
            steps.append(2 * numbers[following] + (not reached))
        model.context.clock.spend_or_raise(100 * len(columns) * (1 + subset.bit_count()))
        if len(subsets) > MOST_STATES + 2 * len(bits):
            return None
    accepting = sum(bits[state] for state in set(constraint.accept))
    alphabet = model.alphabet(letter for _, letter, _ in constraint.transitions)
    return Automaton(alphabet, steps, [bool(subset & accepting) for subset in subsets])


def _step(column: dict[int, int], subset: int) -> int:
    reached = 0
    while subset:
        reached |= column.get(subset & -subset, 0)
        subset &= subset - 1
    return reached
