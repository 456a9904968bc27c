import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random

import billiard
import psutil
import pytest

from bench.service_stack import eventually, hard_instance
from cli.embedded.children import is_alive
from solver import solve
from solver.learning.optimiser import Optimiser
from solver.model.instance import parse_instance
from solver.model.options import parse_options
from solver.parallel import hub, lane, member, processes
from solver.parallel.link import Link
from solver.run import run

REPEATABLE = {"cores": 3, "seed": 7, "node_limit": 60_000, "time_limit": 600}


@pytest.fixture
def forking(monkeypatch):
    """Lanes then inherit the test's patches, even beside pytest's own threads."""
    monkeypatch.setattr(processes, "can_fork", lambda: True)
    monkeypatch.setattr(member, "LEAST_ROUND_WORK", 100_000)
    before = set(psutil.Process().children())
    yield lambda: sorted(set(psutil.Process().children()) - before, key=lambda process: process.pid)
    assert set(psutil.Process().children()) <= before


def timeless(result):
    return result.model_dump(exclude={"stats": {"seconds", "seconds_to_best"}})


def colouring(seed, size=12, costs=False):
    draw = Random(seed)
    pairs = [(a, b) for a in range(size) for b in range(a) if draw.random() < (0.35 if costs else 0.6)]
    return {
        "variables": [
            {"name": f"v{i}", "domain": [1, 2, 3], "weight": draw.randint(1, 4)} for i in range(size)
        ],
        "constraints": [f"v{a} != v{b}" for a, b in pairs],
        **({"minimize": [f"{draw.randint(1, 9)} * v{i}" for i in range(size)]} if costs else {}),
    }


def test_a_run_repeats_exactly_whether_forked_spawned_from_a_thread_or_in_a_daemon(monkeypatch):
    with ThreadPoolExecutor(1) as thread:
        assert not thread.submit(processes.can_fork).result()
        spawned = thread.submit(solve, hard_instance(), **REPEATABLE).result()
    assert spawned.stop_reason == "node_limit" and not spawned.warnings
    assert 40_000 < spawned.stats.nodes + spawned.stats.failures <= 60_000

    monkeypatch.setattr(processes, "can_fork", lambda: True)
    assert timeless(solve(hard_instance(), **REPEATABLE)) == timeless(spawned)
    results = billiard.SimpleQueue()
    daemon = billiard.Process(target=lambda: results.put(solve(hard_instance(), **REPEATABLE)), daemon=True)
    daemon.start()
    assert timeless(results.get()) == timeless(spawned)
    daemon.join()


@pytest.mark.parametrize("node_limit", [None, 10**9])
@pytest.mark.parametrize("costs", [False, True])
def test_the_first_lane_gets_the_optimum_and_its_proof_from_another(forking, monkeypatch, costs, node_limit):
    expected = [solve(colouring(seed, costs=costs), time_limit=600) for seed in range(3)]
    monkeypatch.setattr("solver.run.search_auto", lambda context, conflicts: None)
    for seed, alone in enumerate(expected):
        shared = solve(colouring(seed, costs=costs), cores=2, time_limit=600, node_limit=node_limit)
        assert shared.optimal and shared.stats.nodes > 0
        fields = {"score", "cost", "outcome", "stop_reason"}
        assert shared.model_dump(include=fields) == alone.model_dump(include=fields)


@pytest.mark.parametrize("node_limit", [None, 10**9])
def test_news_goes_from_any_lane_to_any_other(forking, monkeypatch, node_limit):
    def relay_race(context, conflicts):
        """Each lane assigns its variable only once it has heard of the lane before."""
        while not context.is_over():
            if context.incumbent.score == (turn := [2, 0, 3, 1][context.lane]):
                context.incumbent.offer([0] * (turn + 1) + [-1] * (3 - turn))
            context.clock.try_spend(50_000)
            context.exchange()

    monkeypatch.setattr("solver.run.search_auto", relay_race)
    monkeypatch.setattr(lane, "search_auto", relay_race)
    instance = {"variables": {name: [1] for name in "abcd"}}
    assert solve(instance, cores=4, extend=False, time_limit=600, node_limit=node_limit).outcome == "solved"


def test_lanes_that_learn_from_each_other_s_clauses_find_the_true_optimum(forking, monkeypatch):
    def only_learn(context, conflicts):
        optimiser = Optimiser(context)
        while optimiser.run(300_000) and not context.must_stop():
            context.exchange()

    def spy(optimiser, batch, real=Optimiser.import_clauses):
        heard.extend(batch.clauses)
        real(optimiser, batch)

    instances, heard = [colouring(seed, 12 if seed % 2 else 16, costs=seed % 2) for seed in range(4)], []
    expected = [solve(instance, time_limit=600) for instance in instances]
    monkeypatch.setattr(Optimiser, "import_clauses", spy)
    monkeypatch.setattr("solver.run.search_auto", only_learn)
    monkeypatch.setattr(lane, "search_auto", only_learn)
    for instance, alone in zip(instances, expected, strict=True):
        shared = solve(instance, cores=3, time_limit=600, node_limit=100_000)
        assert (shared.optimal, shared.score, shared.cost) == (True, alone.score, alone.cost)
    assert heard


@pytest.mark.parametrize("node_limit", [None, 10**12])
def test_a_killed_lane_is_reported_and_a_cancel_ends_the_rest(forking, node_limit):
    lanes = []

    def watch(progress):
        if progress.score and not lanes:
            lanes.extend(forking())
            lanes[0].kill()
        return bool(lanes) and not lanes[0].is_running()

    options = parse_options({"cores": 3, "time_limit": 600, "node_limit": node_limit})
    result = run(parse_instance(hard_instance()), options, watch)
    assert (result.stop_reason, len(lanes)) == ("cancelled", 2) and result.assigned
    assert "killed by signal 9" in result.warnings[-1].detail


@pytest.mark.parametrize("node_limit", [None, 10**12])
def test_a_frozen_lane_does_not_outlast_the_time_limit(forking, node_limit):
    options = parse_options({"cores": 2, "time_limit": 0.3, "node_limit": node_limit})
    result = run(
        parse_instance(hard_instance()), options, lambda _: any(each.suspend() for each in forking())
    )
    assert result.stop_reason == "time_limit"


def test_an_error_in_a_lane_or_in_the_watcher_is_raised_and_ends_them_all(forking, monkeypatch):
    options = parse_options({"cores": 2, "time_limit": 600})
    with pytest.raises(KeyboardInterrupt):
        run(parse_instance(hard_instance()), options, lambda _: signal.raise_signal(signal.SIGINT))
    monkeypatch.setattr(lane, "search_auto", lambda *_: 1 / 0)
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        run(parse_instance(hard_instance()), options)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_lane_outlives_the_command(tmp_path, how):
    (tmp_path / "hard.json").write_text(parse_instance(hard_instance()).model_dump_json(exclude_none=True))
    command = [sys.executable, "-m", "cli", "solve", tmp_path / "hard.json", "--cores=2", "--time-limit=600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, process_group=0) as cutoff:
        [other] = eventually(psutil.Process(cutoff.pid).children)
        os.killpg(cutoff.pid, how) if how == signal.SIGINT else cutoff.kill()
        assert cutoff.communicate(timeout=60)[1] == b""
    assert how == signal.SIGKILL or cutoff.returncode in (3, 4)
    eventually(lambda: not is_alive(other))


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"strategy": "lan"}, "ran on 1 core, not 500: only `auto`"),
        ({"max_solutions": None}, "ran on 1 core, not 500: only `auto`"),
        ({}, "ran on 2 cores, not 500: the limit is 2 (CUTOFF_MAX_CORES)"),
    ],
)
def test_a_run_on_fewer_cores_than_it_asked_for_says_so(forking, monkeypatch, options, warning):
    monkeypatch.setenv("CUTOFF_MAX_CORES", "2")
    [given] = solve({"variables": {"a": [1, 2]}}, cores=500, **options).warnings
    assert given.pointer == "/cores" and given.detail.startswith(warning)


def test_a_run_goes_on_when_no_process_can_be_started(monkeypatch):
    def refuse(*_):
        raise BlockingIOError(11, "Resource temporarily unavailable")

    monkeypatch.setattr(hub, "start_lanes", refuse)
    result = solve(colouring(0), cores=2, time_limit=600)
    assert result.optimal and "only 1 of 2 processes" in result.warnings[0].detail


def test_messages_larger_than_a_socket_s_buffer_cross_without_blocking():
    ends = socket.socketpair()
    with ends[0], ends[1]:
        links, message, received = list(map(Link, ends)), bytes(20_000_000), []
        for link in links:
            link.send(message)
        while len(received) < 2:
            for link in links:
                link.flush()
                received += link.receive()
    assert received == [message] * 2
