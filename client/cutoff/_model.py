"""A model: what the user declares, kept as the parts of a JSON instance, each with the line that made it."""

import json
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeVar, Unpack

from cutoff import _in_process
from cutoff._arrays import Array, build_array
from cutoff._data import Data
from cutoff._errors import Source, caller, refusal
from cutoff._expressions import Expression, Variable, number
from cutoff._lowering import Binds, lower, objective_terms
from cutoff._requests import Options, Plan, Request
from cutoff._results import Check, Result
from cutoff._values import Value, flatten, integer, is_collection, json_copy, show, text, value, values
from cutoff._writer import RESERVED, Writer

Domain = range | Iterable[Value]
Tags = Mapping[str, object]
T = TypeVar("T")

_DATA_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


class Model:
    """Variables, constraints on them, and what makes one plan better than another."""

    def __init__(self, name: str | None = None, *, meta: object = None) -> None:
        self._instance: dict[str, Any] = _given(name=_name(name), meta=json_copy(meta, "meta"), variables=[])
        # Keyed like the instance: "constraints", then an index. Parts are only ever added.
        self._sources: dict[str, dict[Value, Source]] = {}
        self._declared: dict[str, Source] = {}
        self._stems: set[str] = set()  # the names of variables, without their subscripts

    def var(
        self,
        name: str,
        domain: Domain,
        *,
        weight: int = 1,
        group: Value | None = None,
        role: str | None = None,
        tags: Tags | None = None,
        meta: object = None,
    ) -> Variable:
        """A variable that takes one value of `domain`: a `range`, integers or strings.

        `weight` is what assigning it is worth. A `group` is assigned or left out together. `role` and `tags`
        say what it stands for in a view.
        """
        name = text(name, "a variable's name")
        stem = name.partition("[")[0]
        for taken in (name, stem) if stem in self._instance.get("data", ()) else (name,):
            if taken in self._declared:
                raise refusal(f"the name {show(taken)} is already used, at {self._declared[taken]}")
        members = _read_domain(domain)
        declaration = _given(
            name=name,
            domain={"min": members[0], "max": members[-1]} if isinstance(members, range) else list(members),
            weight=None if integer(weight, "a weight") == 1 else int(weight),
            group=None if group is None else _tag(group),
            role=None if role is None else text(role, "a role"),
            tags=_read_tags(tags) or None,
            meta=json_copy(meta, "meta"),
        )
        self._declared[name] = self._append("variables", [declaration])
        self._stems.add(stem)
        return Variable(self, name, members)

    def array(
        self,
        name: str,
        shape: int | Iterable[Any] | Mapping[str, int | Iterable[Any]],
        domain: Domain | Callable[..., Domain],
        *,
        weight: int | Callable[..., int] = 1,
        group: Value | Callable[..., Value | None] | None = None,
        role: str | None = None,
        tags: Tags | Callable[..., Tags] | None = None,
    ) -> Array:
        """A variable for each combination of keys, named like `shift[Ann][3]`.

        An axis is a length or a list of keys. `shape` is one axis, a tuple of them, or a dict that names
        them: then the keys become tags, and `role` defaults to `name`. A function in place of `domain`,
        `weight`, `group` or `tags` is called with the keys of each variable.
        """
        name = text(name, "an array's name")
        fields = list(shape) if isinstance(shape, Mapping) else []
        axes = (
            list(shape.values())
            if isinstance(shape, Mapping)
            else shape
            if isinstance(shape, tuple)
            else [shape]
        )
        if not axes:
            raise refusal("an array needs at least one axis")
        if not callable(domain):
            domain = _read_domain(domain)  # once, since it may be an iterator

        def make(*keys: Hashable) -> Variable:
            def own(setting: Any) -> Any:
                return setting(*keys) if callable(setting) else setting

            return self.var(
                name + "".join(f"[{_tag(key)}]" for key in keys),
                own(domain),
                weight=own(weight),
                group=own(group),
                role=role or (name if fields else None),
                tags=dict(zip(fields, map(_tag, keys), strict=False)) | _read_tags(own(tags)),
            )

        return build_array(axes, make)

    def data(self, name: str, entries: Iterable[Any]) -> Data:
        """Integers in nested lists and dicts, for look-ups by a variable: `seats[room]`, `distance[a, b]`."""
        if not _DATA_NAME.fullmatch(text(name, "the name of data")) or name in RESERVED:
            raise refusal(f'the name of data must be a plain word, such as "seats", not {show(name)}')
        if name in self._declared or name in self._stems:
            raise refusal(f"the name {show(name)} is already used; give the data another")
        data = Data(self, name, entries)
        self._declared[name] = self._put("data", name, data._entries)
        return data

    def add(
        self,
        *constraints: object,
        name: str | None = None,
        penalty: int | None = None,
        binds: Binds | None = None,
        meta: object = None,
    ) -> None:
        """Requires each condition or global constraint; they may come in lists, arrays or generators.

        With a `penalty`, each may be broken at that cost. `binds` overrides what it asks of a partial plan.
        """
        if binds not in (None, "early", "whole"):
            raise refusal(f'binds is "early" or "whole", not {show(binds)}')
        if penalty is not None and integer(penalty, "a penalty") < 1:
            raise refusal(f"a penalty must be 1 or more, not {penalty}; leave it out for a hard constraint")
        shared = _given(name=_name(name), penalty=penalty and int(penalty), meta=json_copy(meta, "meta"))
        rules, is_soft = list(flatten(constraints)), penalty is not None
        written = self._write(
            lambda writer: [part | shared for rule in rules for part in lower(rule, writer, is_soft, binds)]
        )
        self._append(
            "constraints", [part["expr"] if part.keys() == {"type", "expr"} else part for part in written]
        )

    def minimize(self, term: Expression | int, *, name: str | None = None) -> None:
        """Adds a term to the cost. Call it again for more."""
        self._add_term("minimize", term, name)

    def maximize(self, term: Expression | int, *, name: str | None = None) -> None:
        """Takes a term off the cost. Call it again for more."""
        self._add_term("maximize", term, name)

    def label(self, field: str, labels: Iterable[object] | Mapping[Any, object]) -> None:
        """The words for the values of a role or tag: a list from 0, a dict, or a dict of parts."""
        field = text(field, "a role or tag")
        if earlier := self._sources.get("labels", {}).get(field):
            raise refusal(f"{show(field)} already has labels, at {earlier}")
        if not is_collection(labels):
            raise refusal(f"labels are a list or a dict, not {show(labels)}")
        self._put("labels", field, _read_labels(labels))

    def view(
        self,
        *,
        rows: str,
        columns: str | None = None,
        each: str | Sequence[str] | None = None,
        show: str | Sequence[str] | None = None,
        empty: Value | None = None,
        totals: bool | Mapping[str, Mapping[Any, int]] = False,
        name: str | None = None,
    ) -> None:
        """A grid for the web page and the workbook, laid out by roles and tags."""
        fields = _given(
            name=name, each=each, rows=rows, columns=columns, show=show, empty=empty, totals=totals or None
        )
        self._append("views", [json_copy(fields, "a view")])

    def source(self, constraint: int) -> Source:
        """The `file` and `line` that added the constraint with this index in a result."""
        return self._sources["constraints"][constraint]

    def to_json(self) -> str:
        """The instance, as the service and `cutoff solve` read it."""
        return json.dumps(self._instance, separators=(",", ":"))

    def to_dict(self) -> dict[str, Any]:
        """The instance as plain lists and dicts, which are yours to change."""
        instance: dict[str, Any] = json.loads(self.to_json())
        return instance

    def solve(self, **options: Unpack[Options]) -> Result:
        """Solves in this process, which needs the `cutoff-csp` distribution. `Client.solve` does not."""
        return _in_process.solve(self._request(), options)

    def check(self, plan: Plan) -> Check:
        """Checks and prices a plan in this process, which needs the `cutoff-csp` distribution."""
        return _in_process.check(self._request(), plan)

    def _request(self) -> Request:
        return Request(self.to_json(), self._sources)

    def _add_term(self, key: str, term: object, name: str | None) -> None:
        if is_collection(term):
            raise refusal(f"{key} takes one expression, not {show(term)}; add them up with sum")
        written = self._write(lambda writer: list(map(writer.write, objective_terms(number(term)))))
        self._append(key, [expr if name is None else {"name": _name(name), "expr": expr} for expr in written])

    def _write(self, write: Callable[[Writer], T]) -> T:
        writer = Writer()
        try:
            written = write(writer)
        except RecursionError:
            raise refusal(
                "this expression nests too deeply; only sums and the like may be of any length"
            ) from None
        for owner, name in writer.owners.items():
            if owner is not self:
                raise refusal(f"{show(name)} belongs to another model")
        return written

    def _append(self, key: str, parts: list[Any]) -> Source:
        source, sources = caller(), self._sources.setdefault(key, {})
        sources.update(dict.fromkeys(range(len(sources), len(sources) + len(parts)), source))
        self._instance.setdefault(key, []).extend(parts)
        return source

    def _put(self, key: str, name: str, part: object) -> Source:
        source = self._sources.setdefault(key, {})[name] = caller()
        self._instance.setdefault(key, {})[name] = part
        return source


def _given(**fields: Any) -> dict[str, Any]:
    return {key: field for key, field in fields.items() if field is not None}


def _name(name: object) -> str | None:
    return None if name is None else text(name, "a name")


def _read_domain(domain: object) -> Sequence[Value]:
    """In the order that the solver gives it: integers sorted, strings as listed."""
    if isinstance(domain, range) and domain.step == 1 and domain:
        return domain
    if not is_collection(domain):
        raise refusal(
            f'a domain is a range or a list, such as range(5) or ["day", "night"], not {show(domain)}'
        )
    members = tuple(dict.fromkeys(values(domain, "a value of a domain")))
    kinds = set(map(type, members))
    if len(kinds) > 1:
        raise refusal(f"a domain holds integers or strings, but {show(list(members))} has both")
    return tuple(sorted(members)) if int in kinds else members


def _tag(given: object) -> Value:
    """What is neither an integer nor a string, such as a date, is shown as it prints."""
    is_whole = isinstance(given, Real) and given % 1 == 0
    return value(given if is_whole or isinstance(given, str) else str(given))


def _read_tags(tags: object) -> dict[str, Any]:
    if not isinstance(tags, Mapping | None):
        raise refusal(f'tags are a dict, such as {{"teacher": "Okafor"}}, not {show(tags)}')
    return {
        text(field, "the name of a tag"): list(map(_tag, flatten(tag))) if is_collection(tag) else _tag(tag)
        for field, tag in (tags or {}).items()
        if tag is not None
    }


def _read_labels(given: object) -> Any:
    if isinstance(given, Mapping):
        return {str(_tag(key)): _read_labels(label) for key, label in given.items()}
    return list(map(_tag, flatten(given))) if is_collection(given) else _tag(given)
