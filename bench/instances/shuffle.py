"""The same problem in another order and under other names, to show that a search relies on neither."""

import re
from typing import Any

from bench.instances import InstanceData
from solver.generators.draws import Draws

_WORD_OR_STRING = re.compile(r"""'[^']*'|"[^"]*"|\w+""")
_HOLD_NAMES = {"variables", "inverse", "rows", "array", "index", "value", "capacity", "boxes", "tasks"}
# For each type, the lists whose order means nothing, so long as they move together.
_UNORDERED = {
    "all_different": ("variables", "offsets"),
    "count": ("variables", "sizes"),
    "distinct": ("variables",),
    "linear": ("variables", "coefficients"),
    "no_overlap": ("boxes",),
    "cumulative": ("tasks",),
    "agenda": ("tasks",),
}


def shuffled(instance: InstanceData, seed: int) -> tuple[InstanceData, dict[str, str]]:
    """The new instance, and the old name of each new variable. Names must be plain words."""
    draws = Draws(seed)
    variables = instance["variables"]
    if isinstance(variables, dict):
        variables = [
            {"name": name, **(each if "domain" in each else {"domain": each})}
            for name, each in variables.items()
        ]
    variables = draws.shuffled(variables)
    names = {variable["name"]: f"v{i}" for i, variable in enumerate(variables)}
    tables = {name: f"table{i}" for i, name in enumerate(instance.get("data", ()))}
    words = tables | names
    groups: dict[Any, int] = {}

    def variable(old: dict[str, Any]) -> dict[str, Any]:
        new = {"name": names[old["name"]], "domain": old["domain"], "weight": old.get("weight", 1)}
        return new | {"group": groups.setdefault(old["group"], len(groups))} if "group" in old else new

    def expression(old: str | dict[str, Any]) -> str:
        text = old if isinstance(old, str) else old["expr"]
        return _WORD_OR_STRING.sub(lambda match: words.get(match[0], match[0]), text)

    def constraint(old: str | dict[str, Any]) -> str | dict[str, Any]:
        if isinstance(old, str):
            return expression(old)
        new = {
            key: _renamed(value, names) if key in _HOLD_NAMES else value
            for key, value in old.items()
            if key not in ("name", "meta")
        }
        if "expr" in new:
            new["expr"] = expression(old)
        lists = [key for key in _UNORDERED.get(new["type"], ()) if new.get(key) and "window" not in new]
        order = draws.shuffled(range(len(new[lists[0]]))) if lists else []
        return new | {key: [new[key][i] for i in order] for key in lists}

    result: InstanceData = {
        "variables": [variable(each) for each in variables],
        "constraints": [constraint(each) for each in draws.shuffled(instance["constraints"])],
    }
    if tables:
        result["data"] = {tables[name]: entries for name, entries in instance["data"].items()}
    for key in ("minimize", "maximize"):
        if terms := instance.get(key):
            result[key] = [
                expression(t) for t in draws.shuffled(terms if isinstance(terms, list) else [terms])
            ]
    return result, {new: old for old, new in names.items()}


def _renamed(value: Any, names: dict[str, str]) -> Any:
    if isinstance(value, list):
        return [_renamed(item, names) for item in value]
    if isinstance(value, dict):
        return {key: _renamed(item, names) for key, item in value.items()}
    return names[value] if isinstance(value, str) else value
