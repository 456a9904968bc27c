"""The manual's own commands, against a Postgres that asks for the password."""

import os
import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from psycopg.sql import Literal

from bench.service_stack import clean_environment
from store import webhooks
from store.database import Database
from store.schema import migrate
from tests.service import programs
from tests.service.programs import PASSWORD, as_admin, free_port

SECTION = Path("docs/production.md").read_text().partition("## Backup and restore")[2]
BACKUP, RESTORE = re.findall(r"```sh\n(.*?)```", SECTION, re.DOTALL)[:2]


@pytest.fixture(scope="module")
def postgres():
    with (
        programs.open_folder() as folder,
        programs.postgres(folder / "server", port := free_port()) as server,
    ):
        as_admin(port, "CREATE ROLE app LOGIN", "CREATE DATABASE kept OWNER app")
        yield port, Path(server.command[0]).parent


def shell(commands, url, tools, folder):
    path = os.pathsep.join(map(str, [tools, Path(sys.executable).parent, os.defpath]))
    environment = clean_environment({"CUTOFF_DATABASE_URL": url, "PATH": path})
    return subprocess.run(
        ["sh", "-ec", commands], cwd=folder, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    ("password", "form"),
    [
        (PASSWORD, "postgresql://app:{password}@127.0.0.1:{port}/kept"),
        ("it's a \\ $Ł+", "postgresql+psycopg://app:{password}@/kept?host=127.0.0.1:{port}"),
        ("a+b/c=", "postgresql://127.0.0.1:{port}/kept?user=app&password={password}"),
    ],
)
def test_a_backup_is_taken_and_restored_whatever_the_password(postgres, tmp_path, password, form):
    port, tools = postgres
    as_admin(port, f"ALTER ROLE app PASSWORD {Literal(password).as_string()}")
    url = form.format(password=password, port=port)
    with closing(Database(url)) as database:
        migrate(database)
        with database.connect() as connection:
            webhook, _ = webhooks.add_webhook(connection, "", "http://hooks.example", ["job.ended"], {})
            assert shell(BACKUP, url, tools, tmp_path).stderr == ""
            webhooks.delete_webhook(connection, webhook)
        assert shell(RESTORE, url, tools, tmp_path).stderr == ""
        with database.connect() as connection:
            assert webhooks.get_webhook(connection, "", webhook.id) == webhook


def test_the_password_is_not_among_the_tool_s_arguments(tmp_path):
    done = shell("cutoff postgres echo --help", f"postgresql://app:{PASSWORD}@db/kept", tmp_path, tmp_path)
    assert done.stdout == "--dbname host=db user=app dbname=kept --help\n"


def test_a_missing_tool_is_named(tmp_path):
    done = shell("cutoff postgres pg_dumb", "postgresql://db/kept", tmp_path, tmp_path)
    assert done.returncode == 1 and "Cannot run pg_dumb" in done.stderr
