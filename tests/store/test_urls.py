import logging
from urllib.parse import quote

import pytest
from psycopg.conninfo import conninfo_to_dict

from store.broker import celery_app
from store.broker_url import parse_broker_url
from store.database import parse_url
from store.errors import SetupError
from store.logs import Redacting
from store.webhook_urls import Destination, destination_of

PASSWORDS = [
    "pa/ss",
    "123/ss",
    "p@ss",
    "@@/@",
    "a?b",
    "a#b",
    "a:b",
    "12,34",
    "a;b",
    "a b",
    "[x",
    "Łukasz",
    "a+b",
]


@pytest.mark.parametrize("password", PASSWORDS)
def test_a_password_is_read_as_typed_or_escaped(password):
    for written in (password, quote(password, safe="")):
        database = parse_url(f"postgresql://me:{written}@db:6432/cutoff?application_name=me@home")
        assert [database[name] for name in ("user", "password", "host", "port")] == [
            "me",
            password,
            "db",
            "6432",
        ]
        broker = celery_app(f"redis://:{written}@cache:6380/2").connection_for_write()
        assert (broker.password, broker.hostname, broker.port, broker.virtual_host) == (
            password,
            "cache",
            6380,
            "2",
        )


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgres://h1:5432,h2:5433/db", {"host": "h1,h2", "port": "5432,5433"}),
        (
            "postgres://h1,[::1]:5433/db",
            {"host": "h1,::1", "port": ",5433", "target_session_attrs": "read-write"},
        ),
        ("postgresql+psycopg://me@/db?host=h1:1&host=h2:2", {"host": "h1,h2", "port": "1,2", "user": "me"}),
        ("postgresql:///db?host=%2Frun%2Fpg&connect_timeout=9", {"host": "/run/pg", "connect_timeout": "9"}),
        ("postgresql://db/cutoff?user=me@corp", {"host": "db", "user": "me@corp", "dbname": "cutoff"}),
        ("postgresql+psycopg://db?application_name=a+b", {"application_name": "a b"}),
        ("postgresql://db?options=-c+search_path%3Dmine", {"options": "-c search_path=mine"}),
        ("postgresql://db?options=-c search_path=mine&sslmode=", {"options": "-c search_path=mine"}),
    ],
)
def test_libpq_s_and_sqlalchemy_s_forms_are_read(url, expected):
    assert expected.items() <= parse_url(url).items()


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://",
        "postgresql://me+you:a+b@db/c++?application_name=x+y%20z",
        "postgresql://db?password=a+b/c%3D%26&sslrootcert=/etc/a+b.pem",
        "postgresql://db/cutoff?ssl=true",
        "postgresql://db/cutoff?ssl=true&sslmode=verify-full",
        "postgresql://db/cutoff?requiressl=1",
        "postgresql://%2Frun%2Fpg:5433/caf%C3%A9%3F",
        "postgresql://me@[2001:db8::1]:5433/a#b?user=you&port=1&",
        "postgres://h1:1,h2/db?target_session_attrs=any&options=-c%20timezone%3DEtc/GMT+1",
    ],
)
def test_libpq_s_own_urls_are_read_as_libpq_reads_them(url):
    assert parse_url(url) == conninfo_to_dict(url)


@pytest.mark.parametrize(
    ("parse", "url", "remedy"),
    [
        (parse_url, "postgresql://me:secret@db/x?sslmod=require", "Did you mean sslmode"),
        (parse_url, "postgresql://me:secret@db/x?pgbouncer=true", "pgbouncer. Remove it"),
        (parse_url, "postgresql://me:1/a?secret=b@db/x", "write ? as %3F"),
        (parse_url, "postgresql://me:secret@db/x?ssl=false", "write sslmode=disable"),
        (parse_url, "postgresql://db/x?password=secret%00", "has %00"),
        (parse_url, "postgresql://me:secret/x", "should look like"),
        (parse_broker_url, "sentinel://:secret@host", "?master_name="),
        (parse_broker_url, "redis://:secret@host?socket_timeout=soon", "a number of seconds"),
        (parse_broker_url, "redis://:secret@host?sockettimeout=1", "Did you mean socket_timeout"),
        (parse_broker_url, "rediss://:secret@host?ssl_ca_certs=/absent", "a file that exists"),
        (parse_broker_url, "rediss://:secret@host?ssl_cert_reqs=maybe", "required or none"),
        (parse_broker_url, "redis://host/secret", "a database number"),
        (parse_broker_url, "redis://:secret@host:99999", "port"),
    ],
)
def test_a_bad_url_gets_its_remedy_and_is_not_repeated(parse, url, remedy):
    with pytest.raises(SetupError) as caught:
        parse(url)
    assert remedy in str(caught.value) and "secret" not in str(caught.value)


def test_celery_s_list_of_sentinels_is_read_too():
    ours = parse_broker_url("sentinel://:pw@a:1,b:2/3?master_name=m")
    assert parse_broker_url("sentinel://:pw@a:1/3;sentinel://:pw@b:2/3?master_name=m") == ours


def test_the_log_masks_secrets_wherever_they_stand():
    error = ValueError("long/secret, or long%2Fsecret")
    record = logging.makeLogRecord({"msg": "no redis://me:pw@host", "exc_info": (ValueError, error, None)})
    written = Redacting(["long/secret", ""]).format(record)
    assert "redis://me:***@host" in written and "ValueError: ***, or ***" in written


ALLOWED = ["hooks.example", "*.team.example", "port.example:8080"]


def test_webhooks_may_go_to_the_listed_hosts():
    assert destination_of("HTTPS://Hooks.example?a=1", ALLOWED) == Destination(
        True, "hooks.example", 443, "/?a=1"
    )
    assert destination_of("http://a.b.team.example:81/x", ALLOWED).port == 81
    assert destination_of("http://port.example:8080", ALLOWED).target == "/"


@pytest.mark.parametrize(
    "url",
    [
        "http://port.example/",
        "http://team.example/",
        "http://myteam.example/",
        "http://hooks.example.other.example/",
        "http://hooks.example@other.example/",
        "http://hooks.example\\.other.example/",
        "http://hooks.example:0/",
        "http://hooks.example/a\r\nHost: other.example",
        "ftp://hooks.example/",
    ],
)
def test_webhooks_may_go_nowhere_else(url):
    with pytest.raises(ValueError, match=r"CUTOFF_WEBHOOK_HOSTS|expected an address"):
        destination_of(url, ALLOWED)
