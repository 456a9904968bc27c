"""The model's loops over plain variables and constraints. Compiled, since they come by the million.

Each handles only the common case, and leaves any other, and every mistake, to the general code.
"""

import marshal
from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.cpython.object import PyObject_GenericGetAttr, PyObject_GenericSetAttr
from cython.cimports.cpython.unicode import PyUnicode_AsUTF8AndSize
from cython.cimports.libc.string import memcmp
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

from solver.model.audit import Audit
from solver.model.constraints import Expr
from solver.model.expression.tokens import is_bare_name
from solver.model.pairs import Pairs
from solver.model.variable import Variable

SPACE = cython.declare(cython.char, 32)
_ONLY_EXPR = {"expr"}
_GIVEN_KEYS = [{"name", "domain", *more} for more in ((), ("weight",), ("group",), ("weight", "group"))]


def _defaults(model: Any) -> dict[str, Any]:
    """The fields as an object's own dictionary, whose copies share their keys and so take half the memory."""
    holder = type("Holder", (), {})
    for _ in range(40):  # CPython shrinks the room for further keys with each object
        fields = holder()
        for name, field in model.model_fields.items():
            setattr(fields, name, field.default)
    return vars(fields)


_new = cython.declare(object, object.__new__)
_EXPR_DEFAULTS = cython.declare(dict, _defaults(Expr))
_VARIABLE_DEFAULTS = cython.declare(dict, _defaults(Variable))


@cython.cfunc
@cython.exceptval(check=True)
def construct(model: Any, fields: dict[str, Any], given_keys: set[str]) -> object:
    """`model_construct`, in less time and memory."""
    part = _new(model)
    PyObject_GenericSetAttr(part, "__dict__", fields)
    PyObject_GenericSetAttr(part, "__pydantic_fields_set__", given_keys)
    PyObject_GenericSetAttr(part, "__pydantic_extra__", None)
    PyObject_GenericSetAttr(part, "__pydantic_private__", None)
    return part


@cython.cfunc
def is_clean(text: Any) -> cython.bint:
    return type(text) is str and len(text) > 0 and text.isascii() and "\0" not in text


def domain_key(domain: Any) -> bytes | None:
    """A domain as it was written, as a key that tells 1 from True."""
    try:
        return marshal.dumps(domain, 2) if type(domain) in (list, dict) else None
    except ValueError:
        return None


def take_variables(
    items: list[Any],
    keys: list[Any] | None,
    start: cython.Py_ssize_t,
    audit: Audit,
    by_domain: dict[bytes | None, Variable],
    variables: list[Variable],
) -> int:
    """Take those with a new name and a domain that has been read before. Returns the first other's index.

    `keys` are the names in the object form.
    """
    names: dict[str, str] = audit.names
    spans: dict[str, Any] = audit.spans
    domains: dict[str, Any] = audit.domains
    faulty: set[str] = audit.faulty
    largest, last = audit.limits.max_integer, None
    for index in range(start, len(items)):
        item: Any = items[index]
        weight: Any = None
        group: Any = None
        extras: cython.Py_ssize_t = 0
        if type(item) is dict and "domain" in item:
            given: dict[str, Any] = item
            name: Any = given.get("name") if keys is None else keys[index]
            domain, weight, group = given["domain"], given.get("weight"), given.get("group")
            extras = len(given) - (2 if keys is None else 1)
        elif keys is not None:
            name, domain = keys[index], item
        else:
            return index
        has_weight: cython.int = type(weight) is int and 1 <= weight <= largest
        has_group: cython.int = is_clean(group) or (type(group) is int and abs(group) <= largest)
        if extras != has_weight + has_group or not is_clean(name) or name in names or name in faulty:
            return index
        twin = by_domain.get(domain_key(domain))
        if twin is None:
            return index
        if twin is not last:
            last, read, values, span = twin, twin.domain, twin.values, spans[twin.name]
            is_string: cython.bint = span.kind == "string"
        fields = _VARIABLE_DEFAULTS.copy()
        fields["name"], fields["domain"], fields["group"] = name, read, group
        fields["weight"] = weight if has_weight else 1
        variable: Any = construct(Variable, fields, _GIVEN_KEYS[has_weight + 2 * has_group])
        PyObject_GenericSetAttr(variable, "_values", values)
        variables.append(variable)
        names[name], spans[name], domains[name] = name, span, values
        if is_string:
            audit.strings.add(name)
    return len(items)


def bare_expr(text: str) -> Any:
    """The constraint for clean text."""
    fields = _EXPR_DEFAULTS.copy()
    fields["expr"] = text
    return construct(Expr, fields, _ONLY_EXPR)


@cython.final
@cython.cclass
class PairReader:
    """Takes the constraints such as "a != b" whose operator has proved sound.

    It finds names in a compact hash table of its own: with a dict, cache misses took half the time.
    """

    audit: object
    pairs: object
    names: list[str]
    letters: string  # the names that a pair may use, end to end
    starts: vector[cython.Py_ssize_t]  # of each variable's name in `letters`, and the end of the last
    table: vector[cython.int]  # positions, or -1; open addressing

    def __init__(self, audit: Audit, pairs: Pairs) -> None:
        self.audit, self.pairs = audit, pairs

    def _index_names(self) -> None:
        self.names = list(self.audit.declared)
        self.table.assign(cython.cast(cython.size_t, 2 << len(self.names).bit_length()), -1)
        self.starts.push_back(0)
        strings = self.audit.strings
        for position, name in enumerate(self.names):
            if name not in strings and is_bare_name(name):
                encoded: bytes = name.encode()
                self.slot(encoded, len(encoded))[0] = position
                self.letters.append(cython.cast(cython.p_char, encoded), len(encoded))
            self.starts.push_back(self.letters.size())

    @cython.cfunc
    def slot(self, name: cython.pointer[cython.const[cython.char]], size: cython.Py_ssize_t) -> cython.p_int:
        """Where the name's position stands, or would."""
        code: cython.size_t = 0
        for place in range(size):
            code = (code ^ name[place]) * 16777619
        code ^= code >> 23
        while True:
            slot = self.table.data() + (code & (self.table.size() - 1))
            if slot[0] < 0:
                return slot
            start = self.starts[slot[0]]
            if self.starts[slot[0] + 1] - start == size and not memcmp(
                self.letters.data() + start, name, size
            ):
                return slot
            code = 5 * code + 1

    def take(self, given: Sequence[Any], start: cython.Py_ssize_t, constraints: list[Any]) -> int:
        """Returns the index of the first constraint that is no such pair."""
        operators: dict[str, Any] = self.audit.sound_operators
        if not operators:
            return start
        if self.table.empty():
            self._index_names()
        shapes: list[Any] = self.pairs.shapes
        add_end = self.pairs.ends.append
        size: cython.Py_ssize_t = 0
        for index in range(start, len(given)):
            text = given[index]
            if type(text) is not str:
                return index
            try:
                letters = PyUnicode_AsUTF8AndSize(text, cython.address(size))
            except UnicodeEncodeError:
                return index
            left: cython.Py_ssize_t = 0
            right: cython.Py_ssize_t = size - 1
            while left < size and letters[left] != SPACE:
                left += 1
            while right > left and letters[right] != SPACE:
                right -= 1
            if right <= left:
                return index
            first, second = self.slot(letters, left)[0], self.slot(letters + right + 1, size - right - 1)[0]
            if first < 0 or second < 0 or first == second:
                return index
            if (shape := operators.get(letters[left + 1 : right].decode("utf-8"))) is None:
                return index
            fields = _EXPR_DEFAULTS.copy()
            fields["expr"] = text
            expr = construct(Expr, fields, _ONLY_EXPR)
            PyObject_GenericSetAttr(expr, "reading", (shape, (self.names[first], self.names[second])))
            constraints.append(expr)
            shapes.append(shape)
            add_end(first)
            add_end(second)
        return len(given)


def constraints_to_data(constraints: list[Any]) -> list[Any]:
    return [
        PyObject_GenericGetAttr(constraint, "expr")
        if PyObject_GenericGetAttr(constraint, "__pydantic_fields_set__") is _ONLY_EXPR
        else constraint.to_data()
        for constraint in constraints
    ]


def broken_pairs(pairs: Pairs, values: list[Any]) -> list[int]:
    """The indices of the bare pairs that are false. `values` has one for each variable, or None."""
    broken = []
    shapes: list[Any] = pairs.shapes
    ends, last = pairs.ends, None
    for index in range(len(shapes)):
        if shapes[index] is None:
            continue
        if shapes[index] is not last:
            last = shapes[index]
            evaluate = last.evaluate
        first, second = values[ends[2 * index]], values[ends[2 * index + 1]]
        try:
            if first is not None and second is not None and not evaluate((first, second)):
                broken.append(index)
        except ArithmeticError:
            broken.append(index)
    return broken
