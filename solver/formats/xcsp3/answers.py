"""Answers as the XCSP3 competition has solvers print them: `o` lines, an `s` line, and `v` lines."""

import re
from itertools import product
from xml.sax.saxutils import escape

from solver.formats.xcsp3.notation import REPEAT
from solver.formats.xcsp3.variables import SLICES
from solver.model import limits
from solver.model.errors import InputError
from solver.model.instance import Instance
from solver.model.result import Result
from solver.model.wording import show

VERDICTS = {"solved": "SATISFIABLE", "infeasible": "UNSATISFIABLE", "partial": "UNKNOWN"}
LINE_PREFIX = re.compile(r"^v[ \t]", re.MULTILINE)
CLAIMS_SOLUTION = re.compile(r"""<instantiation[^>]*\stype\s*=\s*["'](?:solution|optimum)""")
COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
# Arrays may have holes, so a list can name more cells than there are variables.
CELLS_PER_VARIABLE = 10


def objective_line(result: Result) -> str:
    """An instance with soft constraints and no objective has its cost here."""
    return f"o {_objective(result)}"


def _objective(result: Result) -> int:
    return result.cost if result.objective is None else result.objective


def competition_lines(result: Result, optimising: bool = False) -> list[str]:
    is_optimum = optimising and result.optimal and result.outcome == "solved"
    lines = [f"s {'OPTIMUM FOUND' if is_optimum else VERDICTS[result.outcome]}"]
    if result.outcome == "solved":
        cost = f' cost="{_objective(result)}"' if optimising else ""
        lines += [
            f'v <instantiation type="{"optimum" if is_optimum else "solution"}"{cost}>',
            f"v   <list> {escape(' '.join(result.assignment))} </list>",
            f"v   <values> {escape(' '.join(map(str, result.assignment.values())))} </values>",
            "v </instantiation>",
        ]
    else:
        lines.append(f"c the best partial assignment has {result.assigned} of {result.total} variables")
    if result.solution_count > 1:
        lines.append(f"d FOUND SOLUTIONS {result.solution_count}")
    return lines


def read_answer(text: str, instance: Instance) -> dict[str, str]:
    """The last <instantiation> in a solver's output, as the text of each variable's value."""
    text = LINE_PREFIX.sub("", COLOUR_CODE.sub("", text))
    answer = text[text.rindex("<instantiation") :]
    listed, values = _words(answer, "list"), _words(answer, "values")
    shapes = _shapes(instance)
    room = limits.current().max_variables * CELLS_PER_VARIABLE
    names: list[str] = []
    for word in listed:
        names += _cells(word, shapes, room - len(names))
    words: list[str] = []
    for word in values:
        repeat = REPEAT.fullmatch(word) if word[0] in "+-*0123456789" else None
        words += [repeat[1]] * min(int(repeat[2]), len(names) + 1 - len(words)) if repeat else [word]
    if len(words) != len(names):
        amount = "more" if len(words) > len(names) else f"only {len(words):,}"
        raise InputError.at("", f"<list> names {len(names):,} variables, but <values> has {amount} values")
    # A star stands for a hole in an array, or for a variable that may take any value.
    given = {name: word for name, word in zip(names, words, strict=True) if word != "*"}
    return _free_variables(instance) | given if CLAIMS_SOLUTION.match(answer) else given


def _free_variables(instance: Instance) -> dict[str, str]:
    """Any value for each variable that is in no constraint, since solvers leave those out of a solution."""
    bound = {name for constraint in instance.constraints for name in constraint.scope()}
    bound.update(name for term in instance.terms for name in term.scope())
    return {name: str(values[0]) for name, values in instance.domains.items() if values and name not in bound}


def _words(answer: str, tag: str) -> list[str]:
    inside, closed, _ = answer.partition(f"<{tag}>")[2].partition(f"</{tag}>")
    if not closed:
        raise InputError.at("", f"the <instantiation> has no complete <{tag}>")
    return inside.split()


def _shapes(instance: Instance) -> dict[str, list[int]]:
    """The size of each array, as the reader recorded it or as the names of its cells show it."""
    shapes: dict[str, list[int]] = {}
    for name in instance.domains:
        if cell := re.fullmatch(r"(\w+)\[([0-9]{1,9}(?:\]\[[0-9]{1,9})*)\]", name):
            ends = [int(index) + 1 for index in cell[2].split("][")]
            shapes[cell[1]] = list(map(max, shapes.get(cell[1], ends), ends))
    recorded = instance.meta.get("array_sizes") if isinstance(instance.meta, dict) else None
    for name, size in recorded.items() if isinstance(recorded, dict) else ():
        if isinstance(size, list) and all(type(length) is int and 0 <= length < 10**9 for length in size):
            shapes[name] = size
    return shapes


def _cells(word: str, shapes: dict[str, list[int]], room: int) -> list[str]:
    name, bracket, rest = word.partition("[")
    slices = rest[:-1].split("][")
    if not SLICES.fullmatch(bracket + rest) or len(slices) != len(shapes.get(name, ())):
        return [word]
    spans = []
    for text, length in zip(slices, shapes[name], strict=True):
        low, _, high = text.partition("..")
        spans.append(range(int(low), int(high or low) + 1) if text else range(length))
        room //= max(len(spans[-1]), 1)
    if room < 1:
        raise InputError.at("", f"{show(word)} names far more variables than the instance has")
    return [name + "".join(f"[{index}]" for index in cell) for cell in product(*spans)] if all(spans) else []
