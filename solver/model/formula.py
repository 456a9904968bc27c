"""Reads the text of a constraint or an objective against an instance's variables and data."""

from solver.model.audit import Audit
from solver.model.expression.analysis import analyse
from solver.model.expression.shapes import Shape
from solver.model.expression.tree import ExpressionError, strings_in
from solver.model.wording import did_you_mean, show

Reading = tuple[Shape, tuple[str, ...]]

_EXCERPT = 15


def read_formula(text: str, audit: Audit, is_objective: bool = False) -> Reading | None:
    """Its shape and its names; None after reporting unknown ones. Raises `ExpressionError`."""
    shape, names = audit.shapes.read(text, is_objective)
    try:
        # Holding the declarations' own strings saves memory, and makes lookups quicker.
        names = tuple(map(audit.names.__getitem__, names))
    except KeyError:
        for name in names:
            audit.known_name(name, "expr", advice=_advice(name, audit))
        return None
    audit.places += len(names)
    return (audit.shapes.bound(shape, names) if shape.is_open else shape), names


def check_kinds(reading: Reading, audit: Audit) -> bool:
    """Raises `ExpressionError` unless kinds agree and arithmetic fits. False if that was known already."""
    shape, names = reading
    spans = tuple(map(audit.spans.__getitem__, names))
    if spans in shape.sound_for:
        return False
    analyse(shape.tree, names, spans)
    shape.sound_for.add(spans)
    check_spelling(shape, audit)
    return True


def check_spelling(shape: Shape, audit: Audit) -> None:
    for text in dict.fromkeys(strings_in(shape.tree)) if audit.strings else ():
        audit.spelling(text, "expr")


def refuse_formula(text: str, error: ExpressionError, audit: Audit) -> None:
    position = error.position
    if position is None:
        place = f"in {show(text)}"
    else:
        start = max(0, position - _EXCERPT)
        excerpt = ("..." if start else "") + text[start : position + 3 * _EXCERPT]
        place = f"at character {position + 1:,} of {show(excerpt)}"
    audit.refuse(f"{place}: {error}", "expr")


def _advice(name: str, audit: Audit) -> str:
    """What else an undeclared name may have been meant as."""
    if name in audit.declared or name in audit.faulty:
        return ""
    if name in ("true", "false"):
        return f"; write {name.title()}"
    if name in audit.string_values:
        return f"; write the value in quotes, as '{name}'"
    if "[" in name and name.rstrip("]").rpartition("[")[2] in audit.declared:
        table = name.partition("[")[0]
        return f'; "data" has no {show(table)} to look a value up in' + (
            did_you_mean(table, audit.tables) or '. To index a list of variables, use an "element" constraint'
        )
    return ""
