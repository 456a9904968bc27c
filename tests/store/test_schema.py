import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import inspect, text

from bench.service_stack import CUTOFF, clean_environment
from store.database import Database
from store.errors import SetupError
from store.schema import migrate, require_current
from store.tables import metadata


@pytest.mark.filterwarnings("ignore:Did not recognize type")
def test_the_migrations_make_the_columns_that_the_queries_use(database):
    for table in metadata.tables.values():
        made = {column["name"] for column in inspect(database.engine).get_columns(table.name)}
        assert made == set(table.c.keys())


def test_an_empty_database_is_refused_until_it_is_migrated_even_twice_at_once(empty_database_url):
    with closing(Database(empty_database_url, connections=2)) as database:
        with pytest.raises(SetupError, match="cutoff migrate"):
            require_current(database)
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(migrate, [database] * 2))
        require_current(database)


def test_a_newer_database_is_refused_in_one_line(database, empty_database_url):
    with database.connect() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="newer Cutoff"):
        require_current(database)
    environment = clean_environment({"CUTOFF_DATABASE_URL": empty_database_url})
    run = subprocess.run([*CUTOFF, "migrate"], env=environment, capture_output=True, text=True)
    assert run.returncode == 1
    [line] = run.stderr.splitlines()
    assert "newer Cutoff" in line
