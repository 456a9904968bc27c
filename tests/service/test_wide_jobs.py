"""Jobs on several cores, with real processes: their slots, and each fault across all their processes."""

import os
import signal
from contextlib import suppress

import psutil
import pytest

from bench.service_stack import TINY, Stack, eventually, family_of, hard_instance, solvers_of, start_long_job
from cli.embedded.children import is_alive

SETTINGS = {"CUTOFF_LEASE_SECONDS": "5", "CUTOFF_MAX_MEMORY_MB": "300"}
# While a file named "greedy" lies beside it, each lane takes 300 MB, and the solver process itself no more.
SITECUSTOMIZE = """
import os, pathlib, sys
hoard = []
def grow():
    if "worker.solving" in sys.orig_argv and pathlib.Path(__file__).with_name("greedy").exists():
        hoard.append(b"x" * 300 * 2**20)
os.register_at_fork(after_in_child=grow)
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Takes the shared server's place, also behind `client`."""
    folder = tmp_path_factory.mktemp("wide")
    (folder / "sitecustomize.py").write_text(SITECUSTOMIZE)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    with Stack(folder, workers=2, settings=SETTINGS | {"PYTHONPATH": path}) as stack:
        yield stack


def submit_wide(client, **options):
    return client.post(
        "/v1/jobs", json={"instance": hard_instance(), "cores": 2, "time_limit": 120} | options
    ).json()


def read(client, job, wait=0):
    return client.get(f"/v1/jobs/{job['id']}", params={"wait": wait}).json()


def processes_of_wide_job(server):
    def look():
        with suppress(psutil.NoSuchProcess):
            return next(
                (each for each in map(family_of, solvers_of(server.part("worker"))) if each[1:]), None
            )

    return eventually(look)


def all_end(processes):
    return eventually(lambda: not any(map(is_alive, processes)))


def test_a_wide_job_waits_for_all_its_slots_and_nothing_overtakes_it(server, client):
    narrow = start_long_job(client)
    wide = submit_wide(client)
    later = client.post("/v1/jobs?wait=1", json=TINY).json()
    assert (read(client, wide)["status"], later["status"]) == ("queued", "queued")

    client.post(f"/v1/jobs/{narrow['id']}/cancel")
    _, lane = processes_of_wide_job(server)
    eventually(lambda: read(client, wide)["result"])
    assert read(client, later, wait=0.6)["status"] == "queued"

    client.post(f"/v1/jobs/{wide['id']}/cancel")
    assert read(client, later, wait=60)["status"] == "finished"
    wide = read(client, wide)
    assert (wide["status"], wide["cores_used"]) == ("cancelled", 2) and wide["result"]["assigned"]
    assert not is_alive(lane)


def test_a_job_wider_than_any_worker_runs_on_what_there_is_and_says_so(server, client):
    job = read(client, submit_wide(client, cores=16, time_limit=0.3), wait=60)
    assert (job["cores"], job["cores_used"], job["result"]["stop_reason"]) == (16, 2, "time_limit")
    assert job["result"]["warnings"][-1]["detail"].startswith("ran on 2 cores, not 16")
    assert not any(solver.children() for solver in solvers_of(server.part("worker")))


def test_the_memory_limit_counts_every_process_of_a_job(server, client):
    (greedy := server.data.parent / "greedy").touch()
    job = read(client, submit_wide(client), wait=60)
    greedy.unlink()
    assert job["status"] == "failed" and "CUTOFF_MAX_MEMORY_MB" in job["error"]
    assert not any(solver.children() for solver in solvers_of(server.part("worker")))


def test_no_process_outlives_a_killed_solver_runner_or_worker(server, client):
    job = submit_wide(client)
    for attempt, victim_of in enumerate([lambda solver: solver, lambda solver: solver.parent()], 1):
        eventually(lambda attempt=attempt: read(client, job)["attempts"] == attempt)
        processes = processes_of_wide_job(server)
        victim_of(processes[0]).kill()
        all_end(processes)
    processes = processes_of_wide_job(server)
    server.part("worker").kill()
    all_end(processes)


def test_sigterm_hands_a_wide_job_back_with_its_best(server, client):
    job = submit_wide(client)
    processes_of_wide_job(server)
    eventually(lambda: read(client, job)["result"])
    family = family_of(server.part("worker"))
    for process in family:
        process.send_signal(signal.SIGTERM)
    all_end(family)
    assert f"job {job['id']}: queued" in server.output()
    now = read(client, job)
    assert now["attempts"] <= 1 and now["result"]["assigned"] and not now["result"]["warnings"]
