"""Cutoff on other people's servers: real Postgres, PgBouncer, Redis with TLS, Sentinel and nginx."""

import re
import ssl
import sys
from contextlib import ExitStack, closing
from types import SimpleNamespace

import psycopg
import pytest
import redis
from sqlalchemy import text

from bench.service_stack import TINY, Program, connect, eventually, long_job
from cli.parts import when_database_answers
from store import workers
from store.broker import celery_app
from store.database import UNAVAILABLE, Database, require_writable
from store.errors import SetupError
from store.schema import migrate, require_current
from store.settings import Settings
from tests.service import programs
from tests.service.programs import PASSWORD, admin_url, as_admin, free_port

KEY = "a-key-that-is-long-enough"
# As on macOS.
SPAWNING = [
    sys.executable,
    "-c",
    "import billiard; billiard.set_start_method('spawn'); from cli.main import main; main()",
]


@pytest.fixture(scope="module")
def folder():
    with programs.open_folder() as folder:
        yield folder


@pytest.fixture(scope="module")
def postgres_port(folder):
    with programs.postgres(folder / "primary", port := free_port()):
        as_admin(port, f"CREATE ROLE app LOGIN PASSWORD '{PASSWORD}'")
        yield port


@pytest.fixture(scope="module")
def certificate(folder):
    return programs.certificate(folder)


@pytest.fixture(scope="module")
def tls_port(folder, certificate):
    port = free_port()
    lines = ["port 0", f"tls-port {port}", "tls-auth-clients no", f'requirepass "{PASSWORD}"']
    files = [f"tls-cert-file {certificate[0]}", f"tls-key-file {certificate[1]}"]
    with programs.redis_server(folder, port, *lines, *files):
        yield port


def app_url(port, database):
    return f"postgresql://app:{PASSWORD}@127.0.0.1:{port}/{database}"


def start_up(url, step):
    when_database_answers(Settings(database_url=url), step)


@pytest.fixture(scope="module")
def site(folder, postgres_port, tls_port, certificate):
    """Everything awkward at once, with a client that comes in through nginx."""
    as_admin(postgres_port, "CREATE DATABASE site OWNER app")
    with ExitStack() as stack:
        pooler_port, public_port = free_port(), free_port()
        stack.enter_context(programs.pgbouncer(folder, pooler_port, postgres_port))
        start_up(app_url(pooler_port, "site"), migrate)
        parameters = f"ssl_ca_certs={certificate[0]}&socket_timeout=5"
        settings = {
            "CUTOFF_DATABASE_URL": app_url(pooler_port, "site"),
            "CUTOFF_BROKER_URL": f"rediss://:{PASSWORD}@127.0.0.1:{tls_port}/1?{parameters}",
            "CUTOFF_API_KEYS": KEY,
            "CUTOFF_LOG_LEVEL": "DEBUG",
            "CELERY_BROKER_URL": f"redis+socket://{folder}/absent.sock",
            "PYTHONTZPATH": "",
        }
        api = stack.enter_context(Program(["api", "--port=0"], folder / "api.log", settings))
        stack.enter_context(programs.manual_s_nginx(folder, public_port, api.wait_for_url(), certificate))
        url, trust = f"https://127.0.0.1:{public_port}", ssl.create_default_context(cafile=certificate[0])
        client = stack.enter_context(connect(url, verify=trust, headers={"Authorization": f"Bearer {KEY}"}))
        without_worker = client.get("/readyz").json()
        worker = stack.enter_context(
            Program(["worker", "--workers=1"], folder / "worker.log", settings, SPAWNING)
        )
        eventually(
            lambda: client.get("/readyz").json()["status"] == "ok" or worker.process.poll() is not None
        )
        assert worker.process.poll() is None, worker.output()
        yield SimpleNamespace(**locals())


def metric(client, name):
    return float(re.search(rf"^{re.escape(name)} (.*)", client.get("/metrics").text, re.MULTILINE)[1])


def test_ready_means_that_a_job_can_run(site):
    assert (site.without_worker["status"], site.without_worker["workers"]) == ("degraded", 0)
    assert site.client.get("/readyz").json() == {
        "status": "ok",
        "database": "ok",
        "broker": "ok",
        "workers": 1,
    }
    assert any("spawn_main" in " ".join(process.cmdline()) for process in site.worker.family())


def test_jobs_run_and_are_counted_behind_a_transaction_pooler(site):
    counter = 'cutoff_jobs_ended_total{status="finished"}'
    before = metric(site.client, counter)
    for seed in range(12):  # psycopg would prepare a statement at its sixth use
        job = site.client.post(f"/v1/jobs?wait=60&seed={seed}", json=TINY | {"name": "Łukasz"}).json()
        assert job["status"] == "finished"
        assert all(job[moment].endswith("Z") for moment in ("created_at", "started_at", "finished_at"))
    eventually(lambda: metric(site.client, counter) == before + 12)
    request = {"instance_ids": [job["instance_id"]], "configurations": [{}], "seeds": 3}
    assert site.client.post("/v1/experiments?wait=60", json=request).json()["status"] == "finished"


def test_nothing_leaks_to_the_pool_s_other_clients(site):
    login = {"host": "127.0.0.1", "port": site.pooler_port, "user": "app", "password": PASSWORD}
    with psycopg.connect(**login, dbname="site", autocommit=True, prepare_threshold=None) as other:
        for _ in range(4):
            state = other.execute("""
                SELECT current_setting('enable_seqscan'), current_setting('TimeZone'),
                       (SELECT count(*) FROM pg_prepared_statements),
                       (SELECT count(*) FROM pg_listening_channels())
            """)
            assert state.fetchone() == ("on", "Asia/Tokyo", 0, 0)


def test_the_manual_s_nginx_passes_uploads_forms_events_and_long_waits(site):
    client = site.client
    assert client.post("/v1/instances", json=TINY | {"meta": {"notes": "x" * 2_000_000}}).status_code == 201
    form = client.post("/key", data={"key": KEY, "then": "/jobs"}, headers={"Origin": site.url})
    assert form.status_code == 303 and "Secure" in form.headers["Set-Cookie"]
    job_url = client.post("/v1/jobs", json=long_job()).headers["Location"]
    with client.stream("GET", f"{job_url}/events") as events:
        assert "event: improvement" in events.iter_lines()
    assert client.post(f"{job_url}/cancel").json()["status"] == "cancelled"
    patience = int(re.search(r"proxy_read_timeout (\d+)s", programs.nginx_advice())[1])
    assert patience > 60 + Settings.model_fields["max_parse_seconds"].default


def test_a_read_only_database_gives_503_and_is_not_ready(site, postgres_port):
    def set_read_only(value):
        as_admin(
            postgres_port,
            f"ALTER SYSTEM SET default_transaction_read_only = {value}",
            "SELECT pg_reload_conf()",
        )

    set_read_only("on")
    try:
        eventually(lambda: site.client.get("/readyz").status_code == 503)
        reply = site.client.post("/v1/jobs", json=TINY)
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "1") and "read-only" in reply.text
        assert site.client.get("/v1/jobs").status_code == 200
    finally:
        set_read_only("off")
    eventually(lambda: site.client.get("/readyz").status_code == 200)
    assert site.client.post("/v1/jobs?wait=60", json=TINY).json()["status"] == "finished"


def test_the_logs_hold_no_secret_and_no_traceback(site):
    for log in (site.api.output(), site.worker.output()):
        assert "CELERY_BROKER_URL is ignored" in log
        assert not any(word in log for word in ("s3cr3t", KEY, "Traceback"))


@pytest.mark.parametrize(
    ("host", "parameters", "accepted"),
    [
        ("127.0.0.1", "", False),
        ("127.0.0.1", "?ssl_cert_reqs=none", True),
        ("127.0.0.1", "?ssl_ca_certs={}", True),
        ("localhost", "?ssl_ca_certs={}", False),
        ("localhost", "?ssl_ca_certs={}&ssl_check_hostname=false", True),
    ],
)
def test_the_broker_s_certificate_is_verified_unless_told_otherwise(
    tls_port, certificate, host, parameters, accepted
):
    url = f"rediss://:{PASSWORD}@{host}:{tls_port}{parameters.format(certificate[0])}"
    with celery_app(url).connection_for_write() as connection:
        if accepted:
            assert connection.ensure_connection(max_retries=0).connected
        else:
            with pytest.raises(Exception, match="CERTIFICATE_VERIFY_FAILED"):
                connection.ensure_connection(max_retries=0)


def test_jobs_run_before_and_after_a_sentinel_failover(folder, postgres_port):
    as_admin(postgres_port, "CREATE DATABASE watched OWNER app")
    start_up(app_url(postgres_port, "watched"), migrate)
    first, second, watcher, absent = (free_port() for _ in range(4))
    logins = [f'requirepass "{PASSWORD}"', f'masterauth "{PASSWORD}"', "repl-diskless-sync-delay 0"]
    watch = [
        f"monitor main 127.0.0.1 {first} 1",
        f'auth-pass main "{PASSWORD}"',
        "down-after-milliseconds main 1000",
    ]
    sentinels = f"127.0.0.1:{absent},127.0.0.1:{watcher}"
    settings = {
        "CUTOFF_DATABASE_URL": app_url(postgres_port, "watched"),
        "CUTOFF_BROKER_URL": f"sentinel://:{PASSWORD}@{sentinels}/0?master_name=main&sentinel_password=other",
    }
    with ExitStack() as stack:
        master = stack.enter_context(programs.redis_server(folder, first, *logins))
        stack.enter_context(programs.redis_server(folder, second, *logins, f"replicaof 127.0.0.1 {first}"))
        with redis.Redis("127.0.0.1", second, password=PASSWORD) as replica:
            eventually(lambda: replica.info()["master_link_status"] == "up")
        lines = ["requirepass other", *(f"sentinel {line}" for line in watch)]
        stack.enter_context(programs.redis_server(folder, watcher, *lines, sentinel=True))
        worker = stack.enter_context(Program(["worker", "--workers=1"], folder / "watched.log", settings))
        api = stack.enter_context(Program(["api", "--port=0"], folder / "watched-api.log", settings))
        client = stack.enter_context(connect(api.wait_for_url()))
        assert client.post("/v1/jobs?wait=60", json=TINY).json()["status"] == "finished", worker.output()
        programs.stop(master)
        assert client.post("/v1/jobs?wait=60", json=TINY).json()["status"] == "finished", worker.output()
    assert "s3cr3t" not in worker.output() + api.output()


def test_of_several_hosts_the_writable_one_is_used_also_after_a_failover(folder):
    first, second = free_port(), free_port()
    url = f"postgresql://cutoff@127.0.0.1:{second},127.0.0.1:{first}/postgres"

    def port_written_to():
        try:
            with database.connect() as connection:
                require_writable(connection)
                workers.renew(connection, "worker", 1, 10)
                return connection.execute(text("SELECT inet_server_port()")).scalar()
        except UNAVAILABLE:
            return None

    with programs.postgres(folder / "first", first) as primary, closing(Database(url)) as database:
        migrate(database)
        with programs.postgres(folder / "second", second, follows=first):
            database.close()
            assert port_written_to() == first
            programs.stop(primary)
            assert port_written_to() is None
            as_admin(second, "SELECT pg_promote()")
            assert eventually(port_written_to) == second


@pytest.mark.parametrize(
    ("create", "inside", "step", "remedy"),
    [
        ("OWNER app ENCODING 'LATIN1' TEMPLATE template0", "", migrate, "is LATIN1; Cutoff needs UTF8"),
        ("OWNER app ENCODING 'SQL_ASCII' TEMPLATE template0", "", require_current, "Cutoff needs UTF8"),
        ("", "", migrate, "GRANT USAGE, CREATE ON SCHEMA public TO app"),
        ("", "REVOKE ALL ON SCHEMA public FROM PUBLIC", require_current, "GRANT USAGE, CREATE ON SCHEMA"),
    ],
)
def test_a_database_that_does_not_suit_gets_one_line_with_the_remedy(
    postgres_port, create, inside, step, remedy
):
    as_admin(postgres_port, "DROP DATABASE IF EXISTS odd", f"CREATE DATABASE odd {create}")
    as_admin(postgres_port, inside, database="odd")
    with pytest.raises(SetupError, match=remedy) as caught:
        start_up(app_url(postgres_port, "odd"), step)
    assert "\n" not in str(caught.value)


def test_the_grant_that_a_role_is_told_to_get_is_enough(postgres_port):
    as_admin(postgres_port, "CREATE DATABASE theirs")
    start_up(admin_url(postgres_port, "theirs"), migrate)
    for grant in ("", "GRANT SELECT ON ALL TABLES IN SCHEMA public TO app"):
        as_admin(postgres_port, grant, database="theirs")
        with pytest.raises(SetupError, match="lacks rights") as caught:
            start_up(app_url(postgres_port, "theirs"), require_current)
    as_admin(postgres_port, re.findall("`(.*?)`", str(caught.value))[-1], database="theirs")
    start_up(app_url(postgres_port, "theirs"), require_current)
