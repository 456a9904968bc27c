"""Solving and checking without a service. This is the only module that knows of the solver."""

import json
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from cutoff._requests import Plan, Request, read_options, read_plan, warn
from cutoff._results import Check, FileType, Result

if TYPE_CHECKING:
    from solver import Instance

T = TypeVar("T")


def solve(request: Request, options: Mapping[str, Any]) -> Result:
    def run(instance: "Instance") -> Result:
        import solver

        given = {name: _loaded(each, name, instance) for name, each in read_options(options).items()}
        found = solver.solve(instance, **given)

        def export(kind: FileType) -> bytes:
            from solver.formats.spreadsheet import assignment_csv
            from solver.formats.workbook.writing import write_workbook

            if kind == "xlsx":
                return write_workbook(instance, found)
            return assignment_csv([variable.name for variable in instance.variables], found)

        return request.result(found.model_dump(), export)

    result = _with_instance(request, run)
    warn(result.warnings)
    return result


def check(request: Request, plan: Plan) -> Check:
    def run(instance: "Instance") -> dict[str, Any]:
        from solver.model.findings import examine

        return examine(instance, _loaded(read_plan(plan), "assignment", instance)).model_dump()

    return request.findings(_with_instance(request, run))


def _with_instance(request: Request, work: Callable[["Instance"], T]) -> T:
    # Asked by the distribution's name, since `import solver` might run a solver.py of the user's own.
    try:
        metadata.version("cutoff-csp")
    except metadata.PackageNotFoundError:
        raise ModuleNotFoundError(
            "The solver (the cutoff-csp distribution) is not installed here. "
            "Send the model to a service instead: cutoff.Client(url).solve(model)",
            name="solver",
        ) from None
    from solver.model.errors import InputError
    from solver.model.instance import parse_instance

    try:
        return work(parse_instance(json.loads(request.instance)))
    except InputError as error:
        raise request.error(error.errors) from None


def _loaded(given: Any, name: str, instance: "Instance") -> Any:
    """A plan in a file is read; anything else stays as it is."""
    from solver.formats.assignments import read_assignment, read_start
    from solver.model.errors import InputError

    read = read_start if name == "start_from" else read_assignment
    try:
        return read(given.read_bytes(), instance) if isinstance(given, Path) else given
    except InputError as error:
        raise error.under(f"/{name}") from None
