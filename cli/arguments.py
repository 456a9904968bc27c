"""Arguments that several commands share."""

from typing import Annotated

import typer

InstanceFile = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        show_default=False,
        help="An instance in JSON, XCSP3, FlatZinc, DIMACS or csp-json, packed or not. "
        "- or nothing is standard input.",
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="json, xcsp3, flatzinc, dimacs or csp-json. By default the content decides.",
    ),
]
Colours = Annotated[
    int | None,
    typer.Option(
        "--colours",
        "--colors",
        metavar="K",
        min=1,
        help="The number of colours, for a DIMACS graph.",
    ),
]
WorkbookFile = Annotated[
    str | None, typer.Option("--xlsx", metavar="FILE", help="Also write the plan as an Excel workbook.")
]
OutputFile = Annotated[
    str | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output.")
]
