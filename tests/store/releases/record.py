"""Records a small database of this release, with what the API said about it.

Run `python -m tests.store.releases.record` once for each release that adds a migration, and name it in
test_releases.py. Never change the files of an earlier release: they stand for the data that its users have.
"""

import csv
import io
import json
import re
import subprocess
import tempfile
import tomllib
from pathlib import Path

from bench.service_stack import (
    CUTOFF,
    TINY,
    Stack,
    clean_environment,
    eventually,
    family_of,
    solvers_of,
    start_long_job,
)
from tests.api.receiver import Receiver

KEY = "recorded-key"
FOLDER = Path(__file__).parent

NURSES = {"Ana": ["ana_0", "ana_1", "ana_2"], "Zoë": ["zoe_0", "zoe_1", "zoe_2"]}
ROSTER = {
    "data": {"pay": {"off": 0, "day": 8, "night": 12}},
    "labels": {"day": ["Fri", "Sat", "Sun"], "shift": {"night": "Night"}},
    "views": [{"rows": "nurse", "columns": "day", "show": "shift", "empty": "off", "totals": True}],
    "variables": {
        name: {"domain": ["night", "day", "off"], "role": "shift", "tags": {"nurse": nurse, "day": day}}
        for nurse, names in NURSES.items()
        for day, name in enumerate(names)
    },
    "constraints": [
        {"type": "runs", "variables": NURSES["Ana"], "values": ["night"], "max": 2},
        {"type": "count", "variables": NURSES["Zoë"], "values": ["day", "night"], "value_sizes": [8, 12],
         "window": 2, "min": 8},
        {"expr": "pay[ana_0] + pay[ana_1] + pay[ana_2] >= 20", "binds": "early"},
        {"expr": "zoe_1 == 'off'", "penalty": 3, "name": "Zoë's Saturday"},
    ],
    "minimize": [{"name": name, "expr": f"pay[{name}]"} for names in NURSES.values() for name in names],
    "maximize": "rank(ana_2)",
}  # fmt: skip
TOO_FEW_ROOMS = {
    "variables": {name: [1, 2] for name in "abc"},
    "constraints": [
        {"type": "all_different", "variables": list("abc"), "name": "rooms"},
        {"type": "distinct", "variables": list("abc"), "min": 3},
        {"type": "count", "variables": list("abc"), "values": [1], "window": 4, "max": 1},
        {"type": "count", "variables": list("abc"), "values": [1], "window": 2, "max": 1, "cyclic": True},
        {"type": "runs", "variables": list("abc"), "values": [2], "max": 2, "history": [1, 2]},
    ],
}


def content(reply):
    reply.raise_for_status()
    if reply.headers["Content-Type"].startswith("text/csv"):
        return list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig"))))
    return reply.json()


def run(client, **body):
    return content(client.post("/v1/jobs?wait=60", json={"node_limit": 2000} | body))


def add_finished_jobs(client):
    manual = Path("docs/instance-format.md").read_text()
    every_type = json.loads(re.search(r"one of each:\s+```json(.*?)```", manual, re.DOTALL)[1])
    every_type |= {"name": "Café", "meta": {"z": 1, "a": [None, 1.5]}}
    run(client, instance=every_type, strategy="lan:limit=2")
    timetable = run(client, instance=json.loads(Path("examples/timetable.json").read_text()))
    run(client, instance_id=timetable["instance_id"], start_from=timetable["id"], pinned={"maths": "Mon am"})
    run(
        client,
        instance=TINY,
        strategy="complete",
        max_solutions=None,
        value_order="max",
        propagation="forward",
    )

    roster = run(client, instance=ROSTER, strategy="complete", labels={"term": "spring", "keep": ""})
    steps = content(client.get(f"/v1/jobs/{roster['id']}/progress"))["improvements"]
    assert len({step["cost"] for step in steps}) > 1
    change = {"start_from": roster["id"], "pinned": {"zoe_1": "night"}, "change_penalty": 2}
    assert run(client, instance_id=roster["instance_id"], cores=2, **change)["result"]["penalties"]
    short = run(client, instance=TOO_FEW_ROOMS, labels={"term": "summer"})["result"]
    assert short["unmet"] and short["warnings"] and short["explanation"]["shortages"]


def add_experiment(client):
    instance_id = content(client.post("/v1/instances", json=ROSTER | {"name": "stored alone"}))["id"]
    design = {"configurations": [{"strategy": "complete"}, {"strategy": "lan"}], "seeds": [0]}
    content(client.post("/v1/experiments?wait=60", json={"instance_ids": [instance_id], **design}))


def add_cancelled_and_failed_jobs(stack, client):
    url = f"/v1/jobs/{start_long_job(client)['id']}"
    client.post(f"{url}/cancel")
    client.get(f"{url}?wait=60")

    url = f"/v1/jobs/{start_long_job(client)['id']}"
    for attempt in (1, 2, 3):
        eventually(lambda attempt=attempt: client.get(url).json()["attempts"] == attempt)
        eventually(lambda: solvers_of(stack.part("worker")))[0].kill()
    assert content(client.get(f"{url}?wait=60"))["status"] == "failed"


def add_webhook(client, url, **fields):
    return content(client.post("/v1/webhooks", json={"url": url, **fields}))["id"]


def wait_for_deliveries(client):
    def messages():
        webhooks = content(client.get("/v1/webhooks"))["items"]
        pages = (content(client.get(f"/v1/webhooks/{each['id']}/deliveries")) for each in webhooks)
        return [message for page in pages for message in page["items"]]

    eventually(lambda: all(each["status"] == "delivered" or each["error"] for each in messages()))
    return {each["status"] for each in messages()}


def fill(stack, client, receiver):
    add_webhook(client, f"{receiver.url}/spring", labels={"term": "spring"})
    add_finished_jobs(client)
    add_experiment(client)
    add_cancelled_and_failed_jobs(stack, client)
    wait_for_deliveries(client)
    for name, answer in {"gone": (410, {}), "busy": (503, {"Retry-After": "86400"})}.items():
        receiver.answers.append(answer)
        add_webhook(client, f"{receiver.url}/{name}", events=["job.ended"], labels={"to": name})
        run(client, instance=TINY, labels={"to": name})
        statuses = wait_for_deliveries(client)
    assert statuses == {"delivered", "failed", "pending"}

    start_long_job(client, seconds=1)
    for process in family_of(stack.part("worker")):
        process.suspend()
    client.post("/v1/jobs", json=TINY, headers={"Idempotency-Key": "recorded"})


def linked_key(stack, command):
    options = {"env": clean_environment(stack.urls), "input": KEY, "text": True}
    return subprocess.check_output([*CUTOFF, "key", command], **options).strip()


def read_everything(client):
    tails = {
        "instances": [""],
        "jobs": ["", "/progress", "/assignment.csv"],
        "experiments": ["", "/runs.csv"],
        "webhooks": ["", "/deliveries"],
    }
    replies = {path: content(client.get(path)) for path in ["/v1/jobs?label=term=spring"]}
    for kind in tails:
        listed = replies[f"/v1/{kind}"] = content(client.get(f"/v1/{kind}"))
        for path in (f"/v1/{kind}/{item['id']}{tail}" for item in listed["items"] for tail in tails[kind]):
            if (reply := client.get(path)).status_code != 409:
                replies[path] = content(reply)
    return replies


def save(name, entries):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    (FOLDER / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    release = tomllib.loads(Path("pyproject.toml").read_text())["project"]["version"]
    if (FOLDER / f"{release}.sql").exists():
        raise SystemExit(f"Release {release} is recorded already. Raise the version in pyproject.toml first.")
    settings = {"CUTOFF_API_KEYS": KEY, "CUTOFF_WEBHOOK_HOSTS": "127.0.0.1"}
    with (
        tempfile.TemporaryDirectory() as folder,
        Receiver() as receiver,
        Stack(Path(folder), 1, settings) as stack,
        stack.client(headers={"Authorization": f"Bearer {KEY}"}) as client,
    ):
        fill(stack, client, receiver)
        save(f"{release}.keys.json", {command: linked_key(stack, command) for command in ("rotate", "share")})
        save(f"{release}.json", read_everything(client))
        dump = '. "$0" && pg_dump --no-owner --file="$1" "$CUTOFF_DATABASE_URL"'
        subprocess.run(["bash", "-c", dump, stack.data / "env", FOLDER / f"{release}.sql"], check=True)


if __name__ == "__main__":
    main()
