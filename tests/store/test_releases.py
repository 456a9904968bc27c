"""The databases that releases have written still open, say the same, and finish their jobs."""

import json
import subprocess
from contextlib import closing

import pytest

from bench.service_stack import TINY, Program, connect
from solver.model.instance import parse_instance
from solver.model.options import Options, parse_options
from solver.model.result import Result
from store.database import Database
from store.schema import migrate
from tests.store.releases.record import FOLDER, KEY, content


def as_recorded(now, recorded):
    """`now` without the fields that were added since."""
    if isinstance(now, dict) and isinstance(recorded, dict):
        return {key: as_recorded(value, recorded[key]) for key, value in now.items() if key in recorded}
    if isinstance(now, list) and isinstance(recorded, list) and len(now) == len(recorded):
        return list(map(as_recorded, now, recorded))
    return now


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_a_release_s_database_is_migrated_and_read_whole(release, server, empty_database_url, tmp_path):
    dump = FOLDER / f"{release}.sql"
    load = '. "$0" && psql --quiet --set=ON_ERROR_STOP=1 --file="$1" "$2"'
    subprocess.run(["bash", "-c", load, server.data / "env", dump, empty_database_url], check=True)
    with closing(Database(empty_database_url)) as database:
        migrate(database)
    replies = json.loads(dump.with_suffix(".json").read_text())
    key_file = dump.with_suffix(".keys.json")
    linked_keys = json.loads(key_file.read_text()) if key_file.exists() else {}
    # With no CUTOFF_WEBHOOK_HOSTS, nothing is sent to the port that the recorded receiver had.
    settings = {
        "CUTOFF_DATABASE_URL": empty_database_url,
        "CUTOFF_BROKER_URL": server.urls["CUTOFF_BROKER_URL"] + "?virtual_host=2",
        "CUTOFF_API_KEYS": ",".join([KEY, *linked_keys.values()]),
    }
    with (
        Program(["api", "--port=0"], tmp_path / "api.log", settings) as api,
        connect(api.wait_for_url(), headers={"Authorization": f"Bearer {KEY}"}) as client,
    ):
        for path, recorded in replies.items():
            assert as_recorded(content(client.get(path)), recorded) == recorded, path
        for listed in replies["/v1/instances"]["items"]:
            instance = parse_instance(content(client.get(f"/v1/instances/{listed['id']}"))["instance"])
            assert len(instance.constraints) == listed["constraint_count"]

        jobs = replies["/v1/jobs"]["items"]
        assert {job["status"] for job in jobs} == {"queued", "running", "finished", "cancelled", "failed"}
        repeated = client.post("/v1/jobs", json=TINY, headers={"Idempotency-Key": "recorded"})
        assert repeated.json()["id"] == jobs[0]["id"]
        for command, key in linked_keys.items():
            headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": "recorded"}
            assert content(client.get("/v1/jobs", headers=headers)) == content(client.get("/v1/jobs"))
            written = client.post("/v1/jobs", json=TINY, headers=headers)
            assert written.status_code == {"rotate": repeated.status_code, "share": 403}[command]
        with Program(["worker", "--workers=1"], tmp_path / "worker.log", settings):
            for listed in jobs:
                job = content(client.get(f"/v1/jobs/{listed['id']}?wait=60"))
                parse_options({name: job[name] for name in Options.model_fields if name in job})
                if listed["status"] in ("queued", "running", "finished"):
                    assert job["status"] == "finished"
                    assert Result.model_validate(job["result"]).assigned > 0
