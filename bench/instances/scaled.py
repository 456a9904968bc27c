"""For each constraint type, an instance with one long constraint of that type; and three of great size."""

from collections.abc import Callable
from typing import Any

from bench.instances import InstanceData
from solver.generators.draws import Draws

MINUTES_IN_A_YEAR = 525_600


def _names(count: int, prefix: str = "x") -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def _instance(names: list[str], values: int, *constraints: dict[str, Any]) -> InstanceData:
    return {
        "variables": {name: {"min": 0, "max": values - 1} for name in names},
        "constraints": [*constraints],
    }


def _on_a_row(kind: str, size: int, domain_size: int, **fields: Any) -> InstanceData:
    return _instance(_names(size), domain_size, {"type": kind, "variables": _names(size), **fields})


def _table(rows: int) -> InstanceData:
    draws = Draws(0)
    return _on_a_row("table", 6, 30, allowed=[[draws.below(30) for _ in range(6)] for _ in range(rows)])


def _expr(size: int) -> InstanceData:
    hours = " + ".join(f"8 * ({name} == 1) + 12 * ({name} == 2)" for name in _names(size))
    return _instance(_names(size), 3, {"expr": f"{6 * size} <= {hours} <= {7 * size}", "binds": "early"})


def _regular(size: int) -> InstanceData:
    """Three to five days on, then one off."""
    steps = [[days, 1, days + 1] for days in range(5)] + [[days, 0, 0] for days in (3, 4, 5)]
    return _on_a_row("regular", size, 2, start=0, accept=[0, 3, 4, 5], transitions=steps, binds="early")


def _element(size: int) -> InstanceData:
    element = {"type": "element", "array": _names(size), "index": "index", "value": size - 1}
    return _instance([*_names(size), "index"], size, element)


def _lex(size: int) -> InstanceData:
    names = _names(size)
    rows = [names[start : start + 10] for start in range(0, size, 10)]
    return _instance(names, 4, {"type": "lex", "rows": rows, "strict": True})


def _inverse(size: int) -> InstanceData:
    inverse = {"type": "inverse", "variables": _names(size), "inverse": _names(size, "y")}
    return _instance(_names(size) + _names(size, "y"), size, inverse)


def _no_overlap(size: int) -> InstanceData:
    draws, names = Draws(0), _names(2 * size)
    origins = [names[start : start + 2] for start in range(0, 2 * size, 2)]
    boxes = [{"origin": origin, "size": [1 + draws.below(4), 1 + draws.below(4)]} for origin in origins]
    side = {"min": 0, "max": int(2.5 * size**0.5)}
    variables = {name: {"domain": side, "group": place // 2} for place, name in enumerate(names)}
    return {"variables": variables, "constraints": [{"type": "no_overlap", "boxes": boxes}]}


def _cumulative(size: int, slots: int = MINUTES_IN_A_YEAR, minutes_in_a_slot: int = 1) -> InstanceData:
    """A quarter more work than there is room for."""
    draws, longest = Draws(0), 3_300_000 // size
    minutes = [(1 + draws.below(longest), 1 + draws.below(3)) for _ in range(size)]
    tasks = [
        {"start": name, "duration": -(-duration // minutes_in_a_slot), "demand": demand}
        for name, (duration, demand) in zip(_names(size), minutes, strict=True)
    ]
    return _instance(_names(size), slots, {"type": "cumulative", "tasks": tasks, "capacity": 5})


def _agenda(size: int) -> InstanceData:
    tasks = [{"start": name} for name in _names(size)]
    agenda = {"type": "agenda", "tasks": tasks, "day_length": 8, "measure": "load", "min": 2, "max": 5}
    return _instance(_names(size), 2 * size, {"type": "all_different", "variables": _names(size)}, agenda)


def _long_window(size: int) -> InstanceData:
    return _on_a_row("count", size, 2, values=[1], window=size // 2, min=size // 5, max=size // 4)


def _long_runs(size: int) -> InstanceData:
    on = {"type": "count", "variables": _names(size), "values": [1], "min": size // 2, "max": size // 2}
    runs = {"type": "runs", "variables": _names(size), "values": [1], "min": size // 8, "max": size // 4}
    return _instance(_names(size), 2, on, runs)


def _long_days(size: int) -> InstanceData:
    tasks = [{"start": name} for name in _names(size)]
    agenda = {"type": "agenda", "tasks": tasks, "day_length": size, "measure": "stretch", "min": size // 8}
    return _instance(_names(size), 4 * size, {"type": "all_different", "variables": _names(size)}, agenda)


# The maker and its usual size. The constraint of that type comes last.
BY_TYPE: dict[str, tuple[Callable[[int], InstanceData], int]] = {
    "agenda": (_agenda, 200),
    "all_different": (lambda size: _on_a_row("all_different", size, size - size // 100), 1000),
    "circuit": (lambda size: _on_a_row("circuit", size, size), 300),
    "count": (lambda size: _on_a_row("count", size, 3, values=[1, 2], window=7, min=4, max=5), 2000),
    "cumulative": (_cumulative, 1000),
    "distinct": (lambda size: _on_a_row("distinct", size, size, min=size // 2, max=size // 2), 1000),
    "element": (_element, 1000),
    "expr": (_expr, 500),
    "inverse": (_inverse, 300),
    "lex": (_lex, 1000),
    "linear": (lambda size: _on_a_row("linear", size, 10, op="==", rhs=4 * size + 1), 5000),
    "long days": (_long_days, 100),
    "long runs": (_long_runs, 1000),
    "long window": (_long_window, 1000),
    "no_overlap": (_no_overlap, 1000),
    "regular": (_regular, 1000),
    "runs": (lambda size: _on_a_row("runs", size, 2, values=[0], min=2, max=4), 2000),
    "table": (_table, 10_000),
}


def shared_machines() -> InstanceData:
    """2,500 tasks, and 150 machines that each serve 800 of them."""
    draws, names = Draws(0), _names(2500)
    boxes = [{"origin": [name], "size": [1 + draws.below(10)]} for name in names]
    return _instance(
        names, 5000, *({"type": "no_overlap", "boxes": draws.shuffled(boxes)[:800]} for _ in range(150))
    )


def capped_values() -> InstanceData:
    """200,000 variables, of which 160,000 fit."""
    names = _names(200_000)
    return _instance(
        names, 8, *({"type": "count", "variables": names, "values": [v], "max": 20_000} for v in range(8))
    )


GREAT: dict[str, Callable[[], InstanceData]] = {
    "shared machines": shared_machines,
    "capped values": capped_values,
    "year in minutes": lambda: _cumulative(1000),
    "year in hours": lambda: _cumulative(1000, MINUTES_IN_A_YEAR // 60, 60),
}
