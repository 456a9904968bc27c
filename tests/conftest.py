"""Real servers, shared by every test that needs them."""

import pytest

from bench.service_stack import Program, Stack, connect
from store.database import Database
from store.schema import migrate


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """`cutoff up` with two workers and no keys. Other tests' jobs are in it too."""
    with Stack(tmp_path_factory.mktemp("server"), settings={"CUTOFF_WEBHOOK_HOSTS": "127.0.0.1"}) as stack:
        yield stack


@pytest.fixture
def client(server):
    """A client of `server`. What the test leaves queued or running is cancelled."""
    with server.client() as client:
        yield client
        for status in ("queued", "running"):
            for job in client.get("/v1/jobs", params={"status": status, "limit": 1000}).json()["items"]:
                client.post(f"/v1/jobs/{job['id']}/cancel")


@pytest.fixture(scope="session")
def keyed_api(server, tmp_path_factory):
    """A second API on the same database and workers, which takes the keys "alice-key" and "bob-key"."""
    settings = server.urls | {"CUTOFF_API_KEYS": "alice-key, bob-key"}
    with Program(["api", "--port", "0"], tmp_path_factory.mktemp("keyed") / "api.log", settings) as api:
        yield api


@pytest.fixture(scope="session")
def keyed_url(keyed_api):
    return keyed_api.wait_for_url()


@pytest.fixture
def alice(keyed_url):
    with connect(keyed_url, headers={"Authorization": "Bearer alice-key"}) as client:
        yield client


@pytest.fixture
def bob(keyed_url):
    with connect(keyed_url, headers={"Authorization": "Bearer bob-key"}) as client:
        yield client


@pytest.fixture
def empty_database_url(server):
    return server.spare_database()


@pytest.fixture
def database(empty_database_url):
    """A migrated database of the test's own."""
    database = Database(empty_database_url, connections=4)
    migrate(database)
    yield database
    database.close()
