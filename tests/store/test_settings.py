from dataclasses import fields
from pathlib import Path

import pytest

from cli.listening import listen
from solver.model.limits import Limits
from store.database import parse_url
from store.errors import SetupError
from store.settings import Settings, load_settings


@pytest.fixture(autouse=True)
def urls(monkeypatch):
    monkeypatch.setenv("CUTOFF_DATABASE_URL", "postgresql://me:secret@db/cutoff")
    monkeypatch.setenv("CUTOFF_BROKER_URL", "redis://:secret@redis")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CUTOFF_DATABASE_URL", ""),
        ("CUTOFF_BROKER_URL", "amqp://me:secret@rabbit"),
        ("CUTOFF_MAX_QUEUED", "0"),
        ("CUTOFF_MAX_VARIABLES", "many"),
        ("CUTOFF_LOG_LEVEL", "loud"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(SetupError, match=name) as caught:
        load_settings()
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("url", ["sqlite:///x", "nonsense"])
def test_only_postgres_will_do(url):
    with pytest.raises(SetupError, match="postgresql://"):
        parse_url(url)


def test_printed_settings_show_no_secret(monkeypatch):
    monkeypatch.setenv("CUTOFF_API_KEYS", "secret-1, secret-2,")
    settings = load_settings()
    assert [key.get_secret_value() for key in settings.api_keys] == ["secret-1", "secret-2"]
    assert "secret" not in repr(settings)


@pytest.mark.parametrize("name", ["CUTOFF_API_KEYS", "CUTOFF_ALLOW_UNAUTHENTICATED"])
def test_listening_beyond_loopback_takes_keys_or_a_setting(monkeypatch, name):
    with pytest.raises(SetupError, match=name):
        listen("0.0.0.0", 0, loopback_only=load_settings().loopback_only)
    monkeypatch.setenv(name, "true")
    assert not load_settings().loopback_only


def test_the_manual_lists_every_setting():
    manual = Path("docs/production.md").read_text() + Path("docs/instance-format.md").read_text()
    for name in (*Settings.model_fields, *(field.name for field in fields(Limits))):
        assert f"| `CUTOFF_{name.upper()}` |" in manual
