"""What pyproject.toml cannot say: the folders that move into `store`, and the compiled modules."""

import sys
from pathlib import Path

from setuptools import find_namespace_packages, setup

sys.path.insert(0, str(Path(__file__).parent))
from building.compile import FLAVOUR, BuildEngine, extensions

PACKAGES = ["api", "cli", "solver", "store", "worker"]
# Installed inside `store`, where store/bundled.py finds them: at the top, such common names would collide.
BUNDLED = {"store.migrations": "migrations", "store.examples": "examples"}


def packages() -> list[str]:
    patterns = [*PACKAGES, *(f"{name}.*" for name in PACKAGES)]
    return [*find_namespace_packages(include=patterns), *BUNDLED, "store.migrations.versions"]


setup(
    packages=packages(),
    package_dir=BUNDLED,
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildEngine},
    options={"build": {"build_base": f"build/{FLAVOUR}"}},
)
