"""Translates modules to C++ with Cython: python -m building.translate SOURCE...

Half of Cython's time goes into the .pxd files that a module cimports, and most modules cimport the same ones.
So each is read once, and the process then forks for the modules that need it.
It prints the path of each source when that is done.
"""

import gc
import os
import re
import sys
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from building.glue import mark_glue

OUTPUT = Path("build/cython")
# Holds Cython's helper functions once for all modules.
SHARED = Path("solver/_cython")
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    # C-level functions never raise, so calls to them skip the exception check. Code that can raise is `def`.
    "legacy_implicit_noexcept": True,
    # Less generated code, for a quicker build.
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}
CIMPORT = re.compile(r"^from (?:cython\.cimports\.([\w.]+) import|([\w.]+) cimport)", re.MULTILINE)
# Small, and with the usual needs. Translating it first fills Cython's caches, which every fork inherits.
WARM_UP = Path("solver/core/clock.py")


def module_name(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


def cpp_file(source: Path) -> Path:
    return OUTPUT / source.with_suffix(".cpp")


@cache
def cimported_in(file: Path) -> frozenset[str]:
    found = CIMPORT.findall(file.read_text(encoding="utf-8")) if file.exists() else []
    return frozenset("".join(names) for names in found)


def pxd_file(module: str) -> Path:
    return Path(*module.split(".")).with_suffix(".pxd")


@cache
def needs(source: Path) -> frozenset[str]:
    """The modules that it cimports, directly or not."""
    found: set[str] = set()
    waiting = {*cimported_in(source), *cimported_in(source.with_suffix(".pxd"))}
    while waiting:
        found.add(module := waiting.pop())
        waiting |= cimported_in(pxd_file(module)) - found
    return frozenset(found)


def options_for(source: Path) -> Any:
    from Cython.Compiler import Main

    cpp_file(source).parent.mkdir(parents=True, exist_ok=True)
    return Main.CompilationOptions(
        Main.default_options,
        cplus=True,
        output_file=str(cpp_file(source).resolve()),
        include_path=["."],
        compiler_directives=dict(DIRECTIVES),
        shared_utility_qualified_name=module_name(SHARED),
    )


def in_fork(step: Callable[[], None]) -> None:
    """Leaves this process as it was, and ends it if the step fails."""
    gc.freeze()
    if (child := os.fork()) == 0:
        step()
        os._exit(0)
    if os.waitpid(child, 0)[1]:
        sys.exit(1)


def translate_all(context: Any, sources: list[Path], loading: str | None = None) -> None:
    if loading is not None:
        context.find_module(loading)
    while sources:
        unread = Counter(
            module for source in sources for module in sorted(needs(source) - context.pxds.keys())
        )
        module, users = next(iter(unread.most_common(1)), ("", 0))
        if users < 2:
            break
        sharing = [source for source in sources if module in needs(source)]
        if len(sharing) == len(sources):
            context.find_module(module)
            if module not in context.pxds:
                sys.exit(f"Cannot read the declarations of {module}.")
        else:
            in_fork(partial(translate_all, context, sharing, module))
            sources = [source for source in sources if source not in sharing]
    for source in sources:
        in_fork(partial(translate, context, source))


def translate(context: Any, source: Path) -> None:
    from Cython.Compiler import Main

    if Main.compile_single(str(source), options_for(source), module_name(source), context=context).num_errors:
        sys.exit(1)
    finish(source)


def translate_shared() -> None:
    from Cython.Build.SharedModule import generate_shared_module

    options = options_for(SHARED)
    options.shared_c_file_path, options.module_name = options.output_file, module_name(SHARED)
    options.shared_utility_qualified_name = None
    options.shared_utility_features_disabled = ["MemoryView"]
    if error := generate_shared_module(options)[0]:
        raise error
    finish(SHARED)


def finish(source: Path) -> None:
    generated = cpp_file(source)
    generated.write_text(mark_glue(generated.read_text(encoding="utf-8")), encoding="utf-8")
    print(source, flush=True)


def main(sources: list[Path]) -> None:
    from Cython.Compiler import Errors, Main

    # Cython warns of the implicit noexcept at every function, thousands of times, and has no finer switch.
    Errors.LEVEL = 3
    warm_up = options_for(WARM_UP)
    warm_up.output_file = str(OUTPUT.resolve() / f"warm-up-{os.getpid()}.cpp")
    Main.compile_single(str(WARM_UP), warm_up, module_name(WARM_UP))
    Path(warm_up.output_file).unlink()
    if SHARED in sources:
        in_fork(translate_shared)
    translate_all(
        Main.Context.from_options(options_for(WARM_UP)), [each for each in sources if each != SHARED]
    )


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
