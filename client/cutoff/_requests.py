"""What a call sends, and the way back from a JSON pointer in the reply to the user's line."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypedDict

from cutoff._errors import Mistake, ModelError, ModelWarning, Source, caller, refusal
from cutoff._expressions import Variable
from cutoff._results import Assignment, Check, FileType, Result, decode
from cutoff._values import Value, json_copy, show, text, value

# Values by variable or name, an earlier result, or the path of a workbook, CSV or JSON file.
Plan = Mapping[Any, Value | None] | Result | str | PathLike[str]

JOB_ID = re.compile(r"[0-9a-f]{32}")


class Options(TypedDict, total=False):
    """The solver's options. One that is newer than this list is passed on all the same."""

    strategy: str | Mapping[str, Any]
    time_limit: float
    node_limit: int | None
    seed: int
    cores: int
    variable_order: Literal["input", "first_fail", "first_fail_degree", "dom_wdeg", "random"]
    value_order: Literal["min", "max", "middle", "random", "least_constraining", "min_domain_sum"]
    propagation: Literal["none", "forward", "arc", "dual", "strong"]
    extend: bool
    max_solutions: int | None
    pinned: Mapping[Any, Value | None] | None
    start_from: Plan | None
    change_penalty: int


class Request(NamedTuple):
    """An instance as JSON, with the line that made each of its parts."""

    instance: str
    sources: Mapping[str, Mapping[Value, Source]]

    def locate(self, pointer: str, detail: str, root: str = "") -> Mistake:
        """`root` is where the instance sat. What no line of the model made is put down to this call."""
        steps = [
            step.replace("~1", "/").replace("~0", "~") for step in pointer.removeprefix(root).split("/")[1:]
        ]
        if pointer.startswith(root) and len(steps) > 1 and (sources := self.sources.get(steps[0])):
            source = sources.get(steps[1]) or (sources.get(int(steps[1])) if steps[1].isdecimal() else None)
            if source is not None:
                return Mistake(detail, pointer, source)
        return Mistake(f"{'/'.join(steps)}: {detail}" if steps else detail, pointer, caller())

    def error(self, mistakes: Iterable[tuple[str, str]], root: str = "") -> ModelError:
        return ModelError(self.locate(pointer, detail, root) for pointer, detail in mistakes)

    def slips(self, reply: Mapping[str, Any]) -> list[Mistake]:
        return [self.locate(each["pointer"], each["detail"]) for each in reply.get("warnings") or ()]

    def result(self, reply: Mapping[str, Any], export: Callable[[FileType], bytes]) -> Result:
        result = decode(Result, reply, warnings=self.slips(reply))
        vars(result)["_export"] = export  # no field, so that `dataclasses.asdict` gives plain data
        return result

    def findings(self, reply: Mapping[str, Any]) -> Check:
        check = decode(Check, reply, warnings=self.slips(reply))
        warn(check.warnings)
        return check


def warn(slips: Iterable[Mistake]) -> None:
    for slip in slips:
        warnings.warn_explicit(slip.detail, ModelWarning, *(slip.source or caller()))


def read_plan(plan: object) -> Assignment | Path:
    """The values by name, or the file that holds them."""
    if isinstance(plan, Result):
        return plan.assignment
    if isinstance(plan, str | PathLike):
        return Path(plan)
    if not isinstance(plan, Mapping):
        raise refusal(f"a plan is a dict of values, a result or the path of a file, not {show(plan)}")
    return {
        key.name if isinstance(key, Variable) else text(key, "a key that is not a variable"): value(given)
        for key, given in plan.items()
        if given is not None
    }


def read_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Plain JSON, except that a plan in a file is a `Path`."""
    plain = {}
    for name, given in options.items():
        is_job = name == "start_from" and isinstance(given, str) and JOB_ID.fullmatch(given)
        is_plan = name in ("pinned", "start_from") and given is not None and not is_job
        plain[name] = read_plan(given) if is_plan else json_copy(given, name)
    return plain
