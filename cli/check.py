"""`cutoff check`."""

from typing import Annotated

import typer

from cli.arguments import Colours, Format, WorkbookFile
from cli.exits import Exit


def check(
    instance_file: Annotated[
        str, typer.Argument(metavar="INSTANCE", help="An instance in any format. - is standard input.")
    ],
    assignment_file: Annotated[
        str,
        typer.Argument(
            metavar="ASSIGNMENT",
            help="JSON (values by name, a result or a job), CSV, a workbook, or an XCSP3 solver's output.",
        ),
    ],
    format: Format = None,
    colours: Colours = None,
    complete: Annotated[
        bool, typer.Option("--complete", help="Also require a value for every variable.")
    ] = False,
    workbook: WorkbookFile = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Check an assignment made anywhere, and say what it breaks and costs.

    Exit codes: 0 consistent, 5 inconsistent, 3 incomplete (with --complete), 2 bad input.
    """
    from cli import files
    from cli.report import print_findings
    from solver.model.findings import examine

    if instance_file == assignment_file == files.STANDARD_INPUT:
        files.refuse("only one file can come from standard input")
    files.check_writable(workbook)
    instance, _ = files.load_request(instance_file, format, colours, as_declared=True)
    assignment = files.load_assignment(assignment_file, instance)
    findings = examine(instance, assignment)

    if as_json:
        files.write(findings.model_dump_json().encode() + b"\n")
    else:
        print_findings(instance, assignment, findings)
    files.warn(instance_file, findings.warnings)
    files.write_workbook(workbook, instance, assignment)
    if not findings.consistent:
        raise typer.Exit(Exit.INCONSISTENT)
    if complete and findings.unassigned:
        raise typer.Exit(Exit.PARTIAL)
