"""No Docker here: the Compose file's commands, settings and health checks run as plain processes."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from bench.service_stack import TINY, Program, clean_environment, connect, eventually
from store.database import parse_url
from store.settings import Settings


def compose(**dot_env):
    def fill(found):
        return dot_env.get(found[1]) or found[2]

    filled = re.sub(r"\$\{(\w+):-([^}]*)\}", fill, Path("docker-compose.yml").read_text())
    return yaml.safe_load(filled.replace("$$", "$"))["services"]


@pytest.fixture(scope="module")
def services():
    return compose()


def test_only_the_api_is_published_and_only_on_loopback(services):
    published = {name: service["ports"] for name, service in services.items() if "ports" in service}
    assert published == {"api": ["127.0.0.1:8000:8000"]}
    assert not services["api"]["environment"]["CUTOFF_API_KEYS"]


def test_the_settings_exist_and_lead_to_the_other_services():
    services = compose(POSTGRES_PASSWORD="p@ss/w%41rd?")
    postgres = services["postgres"]["environment"]
    for name in ("migrate", "api", "worker"):
        settings = services[name]["environment"]
        ours = {key.removeprefix("CUTOFF_").lower() for key in settings.keys() - {"PGPASSWORD"}}
        assert ours <= set(Settings.model_fields)
        url = parse_url(settings["CUTOFF_DATABASE_URL"])
        assert url["host"] == "postgres" and "password" not in url
        assert settings["PGPASSWORD"] == postgres["POSTGRES_PASSWORD"] == "p@ss/w%41rd?"
        assert url["user"] == url["dbname"] == postgres["POSTGRES_USER"]
        assert settings["CUTOFF_BROKER_URL"].startswith("redis://redis:")


def test_urls_in_dot_env_take_the_place_of_the_built_in_ones():
    urls = {"CUTOFF_DATABASE_URL": "postgresql://me@db/mine", "CUTOFF_BROKER_URL": "rediss://cache/3"}
    for name in ("migrate", "api", "worker"):
        assert urls.items() <= compose(**urls)[name]["environment"].items()


def has_compose():
    """Version 1, which Debian 12 has, cannot read the file."""
    asking = ["docker-compose", "version", "--short"]
    return shutil.which(asking[0]) and not subprocess.check_output(asking).startswith(b"1.")


@pytest.mark.skipif(not has_compose(), reason="needs docker-compose 2 or later")
def test_compose_itself_keeps_a_value_that_is_quoted_as_the_manual_says(tmp_path):
    advice = re.search(r"```dotenv\n(.*?)```", Path("docs/production.md").read_text(), re.DOTALL)[1]
    url, key = "postgresql://me:a$b${c}$$@db/mine", "it's-$key"
    (tmp_path / ".env").write_text(f"{advice}CUTOFF_DATABASE_URL='{url}'\nCUTOFF_API_KEYS='it\\'s-$key'\n")
    shutil.copy("docker-compose.yml", tmp_path)
    command = ["docker-compose", "config", "--format=json"]  # It needs no Docker, and prints $ as $$.
    printed = subprocess.check_output(command, cwd=tmp_path, env=clean_environment({}), text=True)
    services = json.loads(printed.replace("$$", "$"))["services"]
    assert services["postgres"]["environment"]["POSTGRES_PASSWORD"] == "pa$word #1/@"
    expected = {"PGPASSWORD": "pa$word #1/@", "CUTOFF_DATABASE_URL": url, "CUTOFF_API_KEYS": key}
    for name in ("migrate", "api", "worker"):
        assert expected.items() <= services[name]["environment"].items()


def test_migrate_api_and_worker_run_a_job_as_separate_processes(
    services, server, empty_database_url, tmp_path
):
    local = {
        "CUTOFF_DATABASE_URL": empty_database_url,
        "CUTOFF_BROKER_URL": server.urls["CUTOFF_BROKER_URL"] + "?virtual_host=1",
        "CUTOFF_ALIVE_FILE": str(tmp_path / "alive"),
    }

    def settings(name):
        return {key: local.get(key, value or "") for key, value in services[name]["environment"].items()}

    def start(name):
        program, *arguments = services[name]["command"]
        assert program == "cutoff"
        on_loopback = [{"0.0.0.0": "127.0.0.1", "8000": "0"}.get(word, word) for word in arguments]
        return Program(on_loopback, tmp_path / f"{name}.log", settings(name))

    def is_healthy(name, url):
        kind, *words = services[name]["healthcheck"]["test"]
        words = [word.replace("http://127.0.0.1:8000", url) for word in words]
        command = ["sh", "-c", *words] if kind == "CMD-SHELL" else [sys.executable, *words[1:]]
        environment = clean_environment(settings(name) | {"no_proxy": "*"})
        return subprocess.run(command, env=environment, capture_output=True).returncode == 0

    assert not is_healthy("worker", "")
    assert start("migrate").process.wait(60) == 0
    with start("api") as api, start("worker") as worker, connect(url := api.wait_for_url()) as client:
        assert client.post("/v1/jobs?wait=60", json=TINY).json()["result"]["outcome"] == "solved"
        assert client.get("/v1/jobs", headers={"Host": "api:8000"}).status_code == 200
        assert client.get("/v1/jobs", headers={"Host": "rebound.example"}).status_code == 403
        eventually(lambda: is_healthy("api", url) and is_healthy("worker", url))
    assert worker.process.returncode == 0
