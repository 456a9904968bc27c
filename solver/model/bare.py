"""Makes the constraints that are given as bare strings. Compiled, since they come by the million."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.cpython.object import PyObject_GenericSetAttr

from solver.model.audit import Audit
from solver.model.constraints import Expr

_ONLY_EXPR = {"expr"}
_DEFAULTS = {name: field.default for name, field in Expr.model_fields.items()}


def bare_expr(text: str) -> Expr:
    """What `Expr.model_construct` makes of clean text, in less time and memory."""
    expr = Expr.__new__(Expr)
    fields: dict[str, Any] = _DEFAULTS.copy()
    fields["expr"] = text
    PyObject_GenericSetAttr(expr, "__dict__", fields)
    PyObject_GenericSetAttr(expr, "__pydantic_fields_set__", _ONLY_EXPR)
    PyObject_GenericSetAttr(expr, "__pydantic_extra__", None)
    PyObject_GenericSetAttr(expr, "__pydantic_private__", None)
    return expr


def take_pairs(given: Sequence[Any], start: cython.Py_ssize_t, audit: Audit, constraints: list[Any]) -> int:
    """Take those such as "a != b" whose operator has proved sound. Returns the index of the first other."""
    operators: dict[str, Any] = audit.sound_operators
    if not operators:
        return start
    integers: dict[str, str] = audit.bare_integers
    for index in range(start, len(given)):
        text = given[index]
        words: list[str] = text.split(" ", 3) if type(text) is str else []
        if len(words) != 3:
            return index
        first, shape, second = integers.get(words[0]), operators.get(words[1]), integers.get(words[2])
        if first is None or shape is None or second is None or first is second:
            return index
        expr = bare_expr(text)
        PyObject_GenericSetAttr(expr, "reading", (shape, (first, second)))
        constraints.append(expr)
    return len(given)
