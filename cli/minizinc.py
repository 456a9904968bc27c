"""`cutoff minizinc-config`, and `cutoff flatzinc`, which MiniZinc runs."""

import os
import sys
import time
from pathlib import Path
from typing import Annotated, Any

import typer

STANDARD_FLAGS = ["-a", "-n", "-i", "-f", "-p", "-r", "-s", "-t"]


def minizinc_config() -> None:
    """Print the path of a MiniZinc solver configuration.

    Use it as: minizinc --solver "$(cutoff minizinc-config)" model.mzn
    """
    import json
    import shlex
    from hashlib import sha256
    from importlib.metadata import version

    from cli import files
    from solver.formats import flatzinc

    # MiniZinc follows the links to its executable, which would lead Python out of its virtual environment.
    # With -P, a folder named `cli` or `solver` beside the user's model is not imported.
    launcher = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m cli flatzinc "$@"\n'
    library = str(Path(flatzinc.__file__).resolve().with_name("library"))
    installation = sha256(os.fsencode(launcher + library)).hexdigest()[:12]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")).absolute()
    folder = cache / "cutoff" / f"minizinc-{installation}"
    configuration = {
        "id": "org.cutoff.cutoff",
        "name": "Cutoff",
        "version": version("cutoff-csp"),
        "executable": str(folder / "fzn-cutoff"),
        "mznlib": library,
        "tags": ["int"],
        "stdFlags": STANDARD_FLAGS,
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _replace(folder / "fzn-cutoff", launcher, 0o755)
        _replace(folder / "cutoff.msc", json.dumps(configuration, indent=2, ensure_ascii=False) + "\n", 0o644)
    except OSError as error:
        files.refuse(f"cannot write in {folder}: {error.strerror}; set XDG_CACHE_HOME to another folder")
    files.write(os.fsencode(folder / "cutoff.msc") + b"\n")


def _replace(path: Path, text: str, mode: int) -> None:
    """In one step, as another MiniZinc may be reading the file."""
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_bytes(os.fsencode(text))
    draft.chmod(mode)
    draft.replace(path)


def _flag(name: str, help: str) -> Any:
    return typer.Option(name, help=help, show_default=False)


def _number(name: str, metavar: str, help: str, least: int | None = 0) -> Any:
    return typer.Option(name, metavar=metavar, help=help, min=least, show_default=False)


def flatzinc(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A FlatZinc model. - is standard input.")],
    all_solutions: Annotated[bool, _flag("-a", "Print every solution, or each better one.")] = False,
    most: Annotated[int | None, _number("-n", "N", "Stop after N solutions, unless optimising.")] = None,
    intermediate: Annotated[bool, _flag("-i", "When optimising, print each better solution.")] = False,
    free_search: Annotated[bool, _flag("-f", "Ignore search annotations, as Cutoff always does.")] = False,
    cores: Annotated[int, _number("-p", "N", "The cores to use. Default: 1.", least=1)] = 1,
    seed: Annotated[int, _number("-r", "N", "Seeds every random choice. Default: 0.", least=None)] = 0,
    statistics: Annotated[bool, _flag("-s", "Print statistics.")] = False,
    milliseconds: Annotated[int, _number("-t", "MS", "The time limit, reading included. Default: none.")] = 0,
) -> None:
    """Solve a FlatZinc model, with the flags and the output that MiniZinc expects of a solver."""
    began = time.monotonic() - time.process_time()  # Starting Python counts too.
    from cli.flatzinc_run import FlatZincRun

    run = FlatZincRun(file, began)
    wanted = most if most is not None else 0 if all_solutions else 1
    run.solve(wanted or None, all_solutions or intermediate, cores, seed, milliseconds / 1000 or None)
    if statistics:
        run.print_statistics()
