import os
import re
import signal
import socket
import stat
import subprocess
from pathlib import Path

import pytest

from bench.service_stack import CUTOFF, TINY, Stack, clean_environment, eventually, start_long_job
from cli.embedded.children import is_alive


def refusal(*arguments):
    command = [*CUTOFF, "up", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, env=clean_environment({}), timeout=60)
    assert run.returncode == 1
    [line] = run.stderr.splitlines()
    return line


def shell(stack, commands, folder):
    script = f'. "$0"\ncutoff() {{ "{CUTOFF[0]}" -m cli "$@"; }}\n{commands}'
    subprocess.run(["bash", "-ec", script, stack.data / "env"], cwd=folder, check=True)


def test_jobs_survive_kill_9_and_ctrl_c_and_a_backup_restores_elsewhere(server, client, tmp_path):
    manual = Path("docs/production.md").read_text()
    backup, restore = re.findall(r"```sh\n(cutoff postgres .*?)```", manual, re.DOTALL)
    elsewhere = client.post("/v1/jobs?wait=60", json=TINY).json()
    shell(server, backup, tmp_path)

    with Stack(tmp_path, workers=1) as first, first.client() as before:
        shell(first, restore, tmp_path)
        assert before.get(f"/v1/jobs/{elsewhere['id']}").json() == elsewhere
        finished = before.post("/v1/jobs?wait=60", json=TINY).json()
        running = start_long_job(before)
        killed_family = first.family()
        first.process.kill()

    with (
        Stack(tmp_path, workers=1, settings={"CUTOFF_LEASE_SECONDS": "2"}) as second,
        second.client() as after,
    ):
        assert not any(map(is_alive, killed_family))
        assert after.get(f"/v1/jobs/{finished['id']}").json() == finished
        eventually(lambda: second.output().count(f"job {running['id']}: attempt"))
        family, runtime = second.family(), (second.data / "runtime").resolve()
        os.killpg(second.process.pid, signal.SIGINT)
        assert second.process.wait(30) == 0
        assert not any(map(is_alive, family)) and not runtime.exists()
        assert f"job {running['id']}: queued" in second.output()
        assert "Traceback" not in second.output()


def test_a_second_start_on_the_same_folder_is_refused(server, client):
    assert "Another `cutoff up`" in refusal("--port", 0, "--data-dir", server.data)
    assert client.get("/readyz").status_code == 200


def test_a_port_in_use_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        assert f"Port {port} is in use" in refusal("--port", port, "--data-dir", tmp_path)


def test_data_of_another_postgres_version_is_refused(tmp_path):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres" / "PG_VERSION").write_text("16\n")
    assert "version 16" in refusal("--port", 0, "--data-dir", tmp_path)


@pytest.mark.parametrize(
    ("name", "path"), [("postgres", "postgres/.s.PGSQL.5432"), ("broker", "broker.sock")]
)
def test_the_embedded_servers_are_private(server, name, path):
    assert server.part(name).net_connections("tcp") == []
    assert stat.S_IMODE((server.data / "runtime" / path).stat().st_mode) == 0o700
