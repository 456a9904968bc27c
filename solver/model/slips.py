"""Warnings about input that is legal, but very likely not what was meant."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, pairwise

from solver.model import constraints as model
from solver.model.audit import Path
from solver.model.base import Value, Values, loosely
from solver.model.errors import MAX_MISTAKES, pointer_to
from solver.model.expression.lookup import items_of
from solver.model.expression.shapes import Shape
from solver.model.expression.tree import Node, nodes_in
from solver.model.instance import Instance
from solver.model.result import InputWarning
from solver.model.wording import did_you_mean, listing, nearest, show

_Slip = tuple[Path, str]


def find_warnings(instance: Instance) -> list[InputWarning]:
    """A slip that is repeated is reported at its first place."""
    return [InputWarning(pointer=at, detail=detail) for at, detail in islice(_slips(instance), MAX_MISTAKES)]


def _slips(instance: Instance) -> Iterator[tuple[str, str]]:
    yield from _similar_groups(instance)
    strings = _Strings(instance)
    for index, constraint in instance.all_but_pairs():
        if constraint.type != "count" and not strings.domains:
            continue
        for path, detail in strings.in_constraint(constraint):
            yield pointer_to("constraints", index, *path), _named("constraint", constraint.name, detail)
    for key, terms in (("minimize", instance.minimize), ("maximize", instance.maximize)):
        for index, term in enumerate(terms or ()):
            for _, detail in strings.in_formula(*term.reading):
                yield instance.pointer_to_item(key, index), _named("term", term.name, detail)


def _named(kind: str, name: str | None, detail: str) -> str:
    return detail if name is None else f"{kind} {show(name)}: {detail}"


def _similar_groups(instance: Instance) -> Iterator[tuple[str, str]]:
    seen: set[Value | None] = {None}
    spellings: dict[str, Value] = {}
    for index, variable in enumerate(instance.variables):
        group = variable.group
        if group is None or group in seen:
            continue
        seen.add(group)
        if (first := spellings.setdefault(loosely(group), group)) != group:
            yield (
                instance.pointer_to_item("variables", index) + "/group",
                f"{show(group)} and {show(first)} are two groups; if they are one, write it one way",
            )


class _Strings:
    """Finds the slips in the use of string variables."""

    def __init__(self, instance: Instance) -> None:
        self.domains: dict[str, Values] = {
            name: values
            for name, values in instance.domains.items()
            if type(values) is tuple and values and type(values[0]) is str
        }
        self._all_domains = instance.domains
        self._seen: set[Hashable] = set()

    def _is_new(self, *key: Hashable) -> bool:
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    @cached_property
    def _families(self) -> dict[Value, set[Value]]:
        """For each string, those that are linked to it by domains which share a value."""
        families: dict[Value, set[Value]] = {}
        for domain in set(self.domains.values()):
            met = {id(family): family for value in domain if (family := families.get(value))}
            largest, *others = sorted(met.values(), key=len, reverse=True) or [set()]
            for joining in (domain, *others):
                largest.update(joining)
                families.update(dict.fromkeys(joining, largest))
        return families

    def in_constraint(self, constraint: model.Constraint) -> Iterator[_Slip]:
        if constraint.type == "expr":
            yield from self.in_formula(*constraint.reading)
        elif constraint.type == "table":
            key = "forbidden" if constraint.allowed is None else "allowed"
            for column, name in enumerate(constraint.variables):
                cells = (((key, i, column), row[column]) for i, row in enumerate(getattr(constraint, key)))
                yield from self._strays([name], cells)
        elif constraint.type == "regular":
            letters = ((("transitions", i, 1), step[1]) for i, step in enumerate(constraint.transitions))
            yield from self._strays(constraint.variables, letters)
        elif constraint.type == "all_different" and constraint.except_:
            yield from self._strays(constraint.variables, _listed("except", constraint.except_))
        elif constraint.type == "count" or constraint.type == "runs":
            yield from self._strays(constraint.variables, _listed("values", constraint.values))
            yield from self._strays(constraint.variables, _listed("history", constraint.history or []))
        if constraint.type == "count" and not any(constraint.windows(self._all_domains)):
            length = f"{len(constraint.variables):,}{' and its history' * bool(constraint.history)}"
            yield ("window",), f"the window is longer than the list of {length}, so the count asks nothing"
        if constraint.type == "count" and constraint.history and set(constraint.sizes or ()) - {1}:
            advice = 'to give its values their hours too, use "value_sizes"'
            yield (
                ("history",),
                f'"sizes" does not apply to the history, whose values have the size 1; {advice}',
            )

    def _strays(self, names: Sequence[str], literals: Iterable[tuple[Path, Value | None]]) -> Iterator[_Slip]:
        """One rule may serve variables that each take only some of its values, such as a ward's shifts."""
        domains = [self.domains[name] for name in names if name in self.domains] if self.domains else []
        if not domains:
            return
        families = list({id(family := self._families[d[0]]): family for d in domains}.values())
        for path, value in literals:
            if not isinstance(value, str) or any(value in family for family in families):
                continue
            if self._is_new(value, *map(id, families)):
                known = dict.fromkeys(str(v) for domain in dict.fromkeys(domains) for v in domain)
                subject = (
                    f"{show(names[0])} never takes" if len(names) == 1 else "none of its variables takes"
                )
                hint = did_you_mean(value, known) or f"; the values are {listing(known, 10)}"
                yield path, f"{subject} {show(value)}, so it matches nothing{hint}"

    def in_formula(self, shape: Shape, names: tuple[str, ...]) -> Iterator[_Slip]:
        if self.domains.keys().isdisjoint(names) or not self._is_new(shape, *map(self.domains.get, names)):
            return
        for node in nodes_in(shape.tree):
            if node.op == "in":
                yield from self._strays(_names(node.args, names), [((), value) for value in node.value])
            elif node.op in ("min", "max"):
                yield from self._disorder(node.op, _names(node.args, names))
            elif node.op == "lookup":
                yield from self._stray_keys(node, names)
            elif node.op == "compare":
                for op, sides in zip(node.value, pairwise(node.args), strict=True):
                    if op in ("==", "!="):
                        for one, other in (sides, sides[::-1]):
                            literals = [((), leaf.value) for leaf in _leaves([other]) if leaf.op == "const"]
                            if all(leaf.op == "var" for leaf in _leaves([one])):
                                yield from self._strays(_names([one], names), literals)
                    else:
                        yield from self._disorder(op, _names(sides, names))

    def _disorder(self, op: str, names: list[str]) -> Iterator[_Slip]:
        for name in names:
            values = list(map(str, self.domains.get(name, ())))
            swapped = next(((first, second) for first, second in pairwise(values) if first > second), None)
            if swapped and self._is_new(self.domains[name]):
                yield (
                    (),
                    f"{show(op)} orders strings by code point, which puts {show(swapped[1])} before "
                    f"{show(swapped[0])}; for the order in which the domain lists them, use rank({name})",
                )

    def _stray_keys(self, node: Node, names: tuple[str, ...]) -> Iterator[_Slip]:
        """A value without an entry, beside an entry of almost that name that nothing can reach."""
        tables = [node.value.entries]
        for depth, key in enumerate(node.args):
            if depth:
                tables = [item for table in tables for item in items_of(table)]
            domain = self.domains.get(names[key.value]) if key.op == "var" else None
            for table in tables if domain and self._is_new(node.value, depth, domain) else ():
                for stray in (entry for entry in table if entry not in self._families):
                    meant = nearest(stray, (str(value) for value in domain or () if value not in table))
                    if meant and self._is_new(node.value, stray):
                        yield (), f"{node.value.name} has the key {show(stray)}, but none for {show(meant)}"


def _listed(key: str, values: Sequence[Value]) -> Iterator[tuple[Path, Value]]:
    return (((key, index), value) for index, value in enumerate(values))


def _leaves(nodes: Iterable[Node]) -> Iterator[Node]:
    """What these nodes may pass on as their own value."""
    for node in nodes:
        if node.op in ("if", "min", "max"):
            yield from _leaves(node.args[node.op == "if" :])
        else:
            yield node


def _names(nodes: Iterable[Node], names: tuple[str, ...]) -> list[str]:
    return [names[leaf.value] for leaf in _leaves(nodes) if leaf.op == "var"]
