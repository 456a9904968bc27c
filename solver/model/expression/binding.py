"""Resolves the parts of a tree that depend on the instance: names from `data`, and `rank`."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from solver.model.base import Value, Values
from solver.model.expression.lookup import Lookup, item_at, items_of
from solver.model.expression.tree import ExpressionError, Node
from solver.model.wording import counted, show

_is_integer = re.compile(r"0|-?[1-9][0-9]{0,18}").fullmatch


class Binder:
    """Equal look-ups share one `Lookup`, so that what is built from it can be shared too."""

    def __init__(self, tables: Mapping[str, Any]) -> None:
        self._tables = tables
        self._lookups: dict[Hashable, Lookup] = {}

    def bind(self, node: Node, domains: Sequence[Values]) -> Node:
        """`domains` are those of the slots. Raises `ExpressionError`."""
        if node.op == "rank":
            return self._rank(node.args[0], domains[node.args[0].value])
        if not node.args and node.op != "data":
            return node
        args = tuple([self.bind(arg, domains) for arg in node.args])
        if node.op == "data":
            return self._look_up(node.value, args, domains)
        return Node(node.op, args, node.value)

    def _rank(self, variable: Node, values: Values) -> Node:
        first, last = (values[0], values[-1]) if values else (0, -1)
        if isinstance(first, int) and isinstance(last, int) and last - first + 1 == len(values):
            return Node("add", (variable, Node("const", (), -first))) if first else variable
        if values not in self._lookups:
            self._lookups[values] = Lookup("rank", {value: place for place, value in enumerate(values)}, 1)
        return Node("lookup", (variable,), self._lookups[values])

    def _look_up(self, name: str, keys: tuple[Node, ...], domains: Sequence[Values]) -> Node:
        """Constant subscripts at the front are applied at once."""
        table, label = self._tables[name], name
        while keys and keys[0].op == "const" and (item := _item(table, keys[0].value)) is not None:
            table, label, keys = item, f"{label}[{keys[0].value!r}]", keys[1:]
        if not keys and type(table) is int:
            return Node("const", (), table)
        textual = tuple([_is_string(key, domains) for key in keys])
        if (label, textual, name) not in self._lookups:
            entries = _keyed(table, textual, label, len(keys))
            self._lookups[label, textual, name] = Lookup(label, entries, len(keys))
        return Node("lookup", keys, self._lookups[label, textual, name])


def _item(table: Any, key: Value) -> Any:
    if type(table) is dict:
        return table.get(str(key))
    return item_at(table, key) if type(table) is list and isinstance(key, int) else None


def _is_string(node: Node, domains: Sequence[Values]) -> bool | None:
    """None for a variable with an empty domain, which goes with either kind."""
    if node.op == "var":
        return isinstance(domains[node.value][0], str) if domains[node.value] else None
    if node.op in ("if", "min", "max"):
        kinds = {_is_string(arg, domains) for arg in node.args[node.op == "if" :]} - {None}
        return any(kinds) if kinds else None
    return node.op == "const" and isinstance(node.value, str)


def _keyed(table: Any, textual: Sequence[bool | None], label: str, given: int) -> Any:
    """The table with each object's keys of the kind that its subscript gives."""
    if type(table) is int or not textual:
        if type(table) is int and not textual:
            return table
        fault = "too many" if textual else "too few"
        raise ExpressionError(
            f"{label} is given {counted(given, 'subscript')}, which is {fault} for its data"
        )
    if type(table) is list and textual[0]:
        raise ExpressionError(
            f"{label} is looked up by a string where its data is a list; make that an object, "
            "or look it up by rank(...)"
        )
    if len(textual) == 1 and set(map(type, items_of(table))) <= {int}:
        items = list(items_of(table))
    else:
        items = [_keyed(item, textual[1:], label, given) for item in items_of(table)]
    if type(table) is list:
        return items
    if textual[0] is not False:
        return dict(zip(table, items, strict=True))
    entries = {int(key): item for key, item in zip(table, items, strict=True) if _is_integer(key)}
    if table and not entries:
        sample = show(next(iter(table)))
        raise ExpressionError(
            f"{label} is looked up by an integer where its keys are strings such as {sample}"
        )
    return entries
