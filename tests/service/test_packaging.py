import os
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

from bench.service_stack import Stack

BUILD_FILES = ["MANIFEST.in", "README.md", "pyproject.toml", "setup.py"]
FOLDERS = ["api", "building", "cli", "examples", "migrations", "solver", "store", "worker"]


def test_a_wheel_made_from_the_sdist_runs_the_main_job_outside_the_checkout(tmp_path):
    """To spare minutes of compiling, the wheel gets this checkout's compiled modules."""
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(folder, source / folder, ignore=shutil.ignore_patterns("*.so", "__pycache__"))
    for file in BUILD_FILES:
        shutil.copy(file, source)
    needed = {str(path.relative_to(source)) for path in source.rglob("*") if path.is_file()}
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, env=os.environ | {"CUTOFF_BUILD": "skip"}, capture_output=True, check=True)

    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        assert needed <= {name.partition("/")[2] for name in sdist.getnames()}
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in needed if name.startswith(("api/", "solver/formats/"))} <= set(
            wheel.namelist()
        )
        wheel.extractall(site)
    for compiled in Path("solver").rglob("*.so"):
        shutil.copy(compiled, site / compiled)
    shutil.rmtree(source)

    # The checkout's own editable install comes after PYTHONPATH, so these folders are what gets imported.
    assert (site / "store" / "migrations" / "env.py").exists()
    with Stack(tmp_path, 1, {"PYTHONPATH": str(site)}, cwd=tmp_path) as stack, stack.client() as client:
        timetable = (site / "store" / "examples" / "timetable.json").read_bytes()
        job = client.post("/v1/jobs?wait=60&time_limit=0.2", content=timetable).json()
        assert job["status"] == "finished" and job["result"]["assigned"] > 0
        assert any(str(site) in mapped.path for part in stack.family() for mapped in part.memory_maps())


def test_the_locks_hold_names_and_versions_only():
    for lock in Path().glob("requirements*.lock"):
        for line in lock.read_text().splitlines():
            assert line.startswith("#") or ("==" in line and "/" not in line)


def test_an_isolated_build_gets_the_locked_cython():
    required = tomllib.loads(Path("pyproject.toml").read_text())["build-system"]["requires"]
    [cython] = [line for line in required if line.startswith("Cython")]
    assert cython in Path("requirements.lock").read_text().splitlines()
