"""setuptools' `build_ext`, made quick: it compiles modules while later ones are still being translated.

CUTOFF_BUILD picks the flavour: release (the default), checked (every vector index is checked),
asan (AddressSanitizer too), or skip (compile nothing). All flavours share the generated C++.
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Lock

from setuptools import Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

from building.translate import SHARED, cpp_file, module_name, needs, pxd_file

FLAVOUR = os.environ.get("CUTOFF_BUILD", "release")
CHECKS = ["-O0", "-D_GLIBCXX_ASSERTIONS", "-UNDEBUG"]
FLAGS = {
    "release": ["-O2", "-g0"],
    "checked": [*CHECKS, "-g0"],
    "asan": [*CHECKS, "-g1", "-fsanitize=address"],
}
HERE = Path(__file__).parent
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# About how many compilers one translator keeps busy.
CORES_PER_TRANSLATOR = 4


def sources() -> list[Path]:
    """Every module under solver/ that imports cython."""
    if FLAVOUR == "skip":
        return []
    files = sorted(Path("solver").rglob("*.py"))
    return [SHARED, *(file for file in files if "\nimport cython\n" in file.read_text(encoding="utf-8"))]


def extensions() -> list[Extension]:
    return [Extension(module_name(source), [], language="c++") for source in sources()]


def compiler_flags() -> list[str]:
    # No fused multiply-add: it rounds differently, and a seeded run must repeat on any machine.
    flags = [*FLAGS[FLAVOUR], "-w", "-pipe", "-ffp-contract=off"]
    if platform.machine() == "x86_64":
        flags.append("-mpopcnt")  # every such processor since 2008 counts bits in one instruction
    if sys.platform == "linux":
        flags.append("--param=ggc-min-heapsize=524288")  # in KB: GCC then has no garbage to collect
    return flags


@cache
def fingerprint(source: Path) -> str:
    """Of all that goes into the module, so that only a real change compiles it again."""
    declarations = [source.with_suffix(".pxd"), *map(pxd_file, sorted(needs(source)))]
    digest = hashlib.sha256(version("Cython").encode())
    for file in (*sorted(HERE.glob("*.py")), HERE / "prelude.h", source, *declarations):
        digest.update(file.read_bytes() if file.is_file() else b"")
    return digest.hexdigest()


def is_current(source: Path, made: Path, stamp: Path) -> bool:
    return made.exists() and stamp.exists() and stamp.read_text() == fingerprint(source)


class Progress:
    def __init__(self, total: int) -> None:
        self._total, self._done = total, 0
        self._began = time.monotonic()
        self._lock = Lock()
        print(f"Compiling {total} modules of the engine on {CORES} cores.", flush=True)

    def advance(self) -> None:
        with self._lock:
            self._done += 1
            seconds = time.monotonic() - self._began
            line = f"  {self._done} of {self._total} in {seconds:.0f} s"
            if 10 <= self._done < self._total:
                line += f", about {seconds * (self._total / self._done - 1):.0f} s to go"
            if sys.stdout.isatty():
                print(f"\r{line}\x1b[K", end="\n" if self._done == self._total else "", flush=True)
            elif self._done % 10 == 0 or self._done == self._total:
                print(line, flush=True)


class BuildEngine(build_ext):  # type: ignore[misc]
    def build_extensions(self) -> None:
        self._remove_strays(Path(self.build_lib))
        stale = [each for each in sources() if not is_current(each, self._binary(each), self._stamp(each))]
        if not stale:
            return
        if shutil.which(self.compiler.compiler_so_cxx[0]) is None:
            raise CompileError("Building Cutoff needs a C++ compiler: install g++, or install a wheel.")
        untranslated = [each for each in stale if not is_current(each, cpp_file(each), cpp_stamp(each))]
        self._progress = Progress(len(stale))
        self._compiling: list[Future[None]] = []
        self._compilers = ThreadPoolExecutor(CORES)
        try:
            self._prelude = self._compilers.submit(self._precompile_prelude)
            self._queue(source for source in stale if source not in untranslated)
            count = min(1 + CORES // CORES_PER_TRANSLATOR, len(untranslated))
            with ThreadPoolExecutor(count or 1) as translators:
                list(translators.map(self._translate, [untranslated[i::count] for i in range(count)]))
            for module in self._compiling:
                module.result()
        finally:
            self._compilers.shutdown(cancel_futures=True)

    def copy_extensions_to_source(self) -> None:
        if self.extensions:
            self._remove_strays(Path())
        super().copy_extensions_to_source()

    def _remove_strays(self, root: Path) -> None:
        """The binary of a module that has moved, or is no longer compiled, would still be imported."""
        wanted = {root / self.get_ext_filename(extension.name) for extension in self.extensions}
        for binary in set((root / "solver").rglob(self.get_ext_filename("*"))) - wanted:
            binary.unlink()

    def _binary(self, source: Path) -> Path:
        return Path(self.get_ext_fullpath(module_name(source)))

    def _stamp(self, source: Path) -> Path:
        return Path(self.build_temp, module_name(source) + ".stamp")

    def _translate(self, batch: list[Path]) -> None:
        for source in batch:
            cpp_stamp(source).unlink(missing_ok=True)
        command = [sys.executable, "-m", "building.translate", *map(str, batch)]
        here = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=here) as translator:
            for line in translator.stdout or ():
                source = Path(line.strip())
                cpp_stamp(source).write_text(fingerprint(source))
                self._queue([source])
        if translator.returncode:
            raise CompileError("Cython failed; its errors are above.")

    def _queue(self, translated: Iterable[Path]) -> None:
        self._compiling += [self._compilers.submit(self._compile, source) for source in translated]

    def _run_compiler(self, *arguments: str | Path) -> None:
        includes = [f"-I{folder}" for folder in self.include_dirs]
        run_tool(*self.compiler.compiler_so_cxx, *includes, *compiler_flags(), *arguments)

    def _precompile_prelude(self) -> Path:
        header = Path(self.build_temp, "prelude.h")
        header.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(HERE / header.name, header)
        self._run_compiler("-x", "c++-header", header, "-o", f"{header}.gch")
        return header

    def _compile(self, source: Path) -> None:
        prelude, binary = self._prelude.result(), self._binary(source)
        compiled = self._stamp(source).with_suffix(".o")
        self._stamp(source).unlink(missing_ok=True)
        self._run_compiler("-include", prelude, "-c", cpp_file(source), "-o", compiled)
        binary.parent.mkdir(parents=True, exist_ok=True)
        # Without Python's own rpath, which would put a path of the building machine into a wheel.
        linker = [word for word in self.compiler.linker_so_cxx if not word.startswith("-Wl,-rpath")]
        sanitizers = [flag for flag in FLAGS[FLAVOUR] if flag.startswith("-fsanitize")]
        run_tool(*linker, *sanitizers, compiled, "-o", binary)
        self._stamp(source).write_text(fingerprint(source))
        self._progress.advance()


def cpp_stamp(source: Path) -> Path:
    return cpp_file(source).with_suffix(".stamp")


def run_tool(*command: str | Path) -> None:
    if subprocess.run(command).returncode:
        raise CompileError(f"This failed: {' '.join(map(str, command))}")
