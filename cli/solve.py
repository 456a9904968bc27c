"""`cutoff solve`."""

import os
from typing import Annotated, Any

import typer

from cli.arguments import Colours, Format, InstanceFile, WorkbookFile
from cli.exits import BY_OUTCOME


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def _flag(name: str, help: str) -> Any:
    return typer.Option(name, help=help, show_default=False)


def solve(
    file: InstanceFile = "-",
    format: Format = None,
    colours: Colours = None,
    strategy: Annotated[
        str | None, _option("NAME", "A name, with any parameters: complete, lan:limit=5. Default: auto.")
    ] = None,
    time_limit: Annotated[str | None, _option("SECONDS", "Default: 10.")] = None,
    node_limit: Annotated[str | None, _option("N", "A budget of search steps, for runs that repeat.")] = None,
    seed: Annotated[str | None, _option("N", "Seeds every random choice. Default: 0.")] = None,
    cores: Annotated[str | None, _option("N", "How many cores auto may use. Default: 1.")] = None,
    variable_order: Annotated[
        str | None, _option("NAME", "input, first_fail, first_fail_degree, dom_wdeg or random.")
    ] = None,
    value_order: Annotated[
        str | None, _option("NAME", "min, max, middle, random, least_constraining or min_domain_sum.")
    ] = None,
    propagation: Annotated[str | None, _option("NAME", "none, forward, arc, dual or strong.")] = None,
    extend: Annotated[
        bool | None,
        _flag("--extend/--no-extend", "Afterwards, assign whatever still fits. Default: on."),
    ] = None,
    max_solutions: Annotated[str | None, _option("N", "Stop after this many solutions. Default: 1.")] = None,
    count_all: Annotated[bool, _flag("--all", "Count every solution.")] = False,
    pin: Annotated[list[str] | None, _option("NAME=VALUE", "A value to keep. May be repeated.")] = None,
    pinned: Annotated[str | None, _option("FILE", "An assignment of values to keep.")] = None,
    start_from: Annotated[str | None, _option("FILE", "An assignment to repair and improve.")] = None,
    change_penalty: Annotated[
        str | None, _option("N", "What each change from --start-from costs. Default: 0.")
    ] = None,
    workbook: WorkbookFile = None,
    as_json: Annotated[bool, _flag("--json", "Print the whole result as JSON.")] = False,
    as_csv: Annotated[bool, _flag("--csv", "Print the assignment for a spreadsheet.")] = False,
    competition: Annotated[
        bool, _flag("--competition", "Print the XCSP3 competition's o, s and v lines.")
    ] = False,
) -> None:
    """Solve an instance, with no server.

    Ctrl-C prints the best so far. Exit codes: 0 solved, 3 partial, 4 infeasible, 2 bad input.
    """
    from cli import files, solving
    from solver.formats.json_text import parse_json
    from solver.formats.text import to_utf8

    if as_json + as_csv + competition > 1:
        files.refuse("choose one of --json, --csv and --competition")
    if count_all and max_solutions is not None:
        files.refuse("choose one of --all and --max-solutions")
    if [file, pinned, start_from].count(files.STANDARD_INPUT) > 1:
        files.refuse("only one file can come from standard input")
    files.check_writable(workbook)
    given: dict[str, Any] = {
        "strategy": strategy,
        "time_limit": time_limit,
        "node_limit": node_limit,
        "seed": seed,
        "cores": cores,
        "variable_order": variable_order,
        "value_order": value_order,
        "propagation": propagation,
        "extend": extend,
        "max_solutions": max_solutions,
        "change_penalty": change_penalty,
    }
    given = {key: value for key, value in given.items() if value is not None}
    if strategy and strategy.lstrip().startswith("{"):
        with files.blaming("--strategy"):
            given["strategy"] = parse_json(to_utf8(os.fsencode(strategy)))
    if count_all:
        given["max_solutions"] = None
    # A plan made elsewhere may use any declared value. Only a count needs XCSP3's spare cells fixed.
    as_declared = bool(pin or pinned or start_from) and "max_solutions" not in given
    instance, in_file = files.load_request(file, format, colours, as_declared)
    if pinned is not None or pin:
        given["pinned"] = solving.gather_pins(instance, pinned, pin or [])
    if start_from is not None:
        given["start_from"] = files.load_assignment(start_from, instance, as_start=True)
    options, result = solving.solve(instance, in_file, given, file, competition)

    if as_json:
        files.write(result.model_dump_json().encode() + b"\n")
    elif as_csv:
        from solver.formats.spreadsheet import assignment_csv

        files.write(assignment_csv(instance, result))
    elif competition:
        from solver.formats.xcsp3.answers import competition_lines

        lines = competition_lines(result, optimising=instance.has_costs)
        files.write("".join(f"{files.harmless(line)}\n" for line in lines).encode())
    else:
        from cli.report import print_result

        print_result(instance, options, result)
    files.warn(file, result.warnings)
    files.write_workbook(workbook, instance, result)
    raise typer.Exit(BY_OUTCOME[result.outcome])
