import pytest

import cutoff


@pytest.fixture(autouse=True)
def own_service_only(monkeypatch):
    monkeypatch.delenv("CUTOFF_URL", raising=False)
    monkeypatch.delenv("CUTOFF_KEY", raising=False)


@pytest.fixture
def service(server, client):
    """`client` is there to cancel what the test leaves running."""
    with cutoff.Client(server.url) as service:
        yield service


@pytest.fixture(params=["in process", "on the service"])
def place(request):
    """Its `solve` and `check` take a model first."""
    return cutoff.Model if request.param == "in process" else request.getfixturevalue("service")


@pytest.fixture
def solve(place):
    return place.solve
