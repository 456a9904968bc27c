"""The servers that teams run, each started on loopback in a folder of its own."""

import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import psycopg
import pytest

from bench.service_stack import eventually
from cli.embedded.children import Child, end_processes
from cli.embedded.postgres import Postgres

PASSWORD = "7/s3cr3t@p:ss?w#rd"


def installed(program, package):
    path = shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {program}: apt install {package}")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        return holder.getsockname()[1]


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def open_folder():
    """One that `nobody` can enter, since Postgres and PgBouncer refuse to run as root."""
    with tempfile.TemporaryDirectory(prefix="cutoff-test-", dir="/tmp") as name:
        os.chmod(name, 0o755)
        yield Path(name)


@contextmanager
def serving(child, port):
    child.start()
    try:
        eventually(lambda: is_open(port) or not child.alive)
        assert child.alive, child.log_file.read_text()
        yield child
    finally:
        stop(child)


def stop(child):
    if child.alive:
        end_processes({psutil.Process(child.process.pid): child.stop_signal})
    child.process.wait()


@contextmanager
def postgres(folder, port, follows=None):
    """The role `cutoff` needs no password, and all others do. `follows` is the port of a primary."""
    folder.mkdir(mode=0o755)
    server = Postgres(folder / "data", folder)
    if follows:
        backup = [server.binaries / "pg_basebackup", "-d", admin_url(follows), "-D", folder / "data"]
        subprocess.run([*backup, "--write-recovery-conf", "--checkpoint=fast", "--no-sync"], check=True)
    server.prepare()
    rules = ["all cutoff 127.0.0.1/32 trust", "replication cutoff 127.0.0.1/32 trust"]
    (folder / "hba").write_text(
        "".join(f"host {rule}\n" for rule in [*rules, "all all 127.0.0.1/32 password"])
    )
    child = server.child(folder / "log")
    child.command += ["--listen_addresses=127.0.0.1", f"--port={port}", f"--hba_file={folder / 'hba'}"]
    child.command += ["--timezone=Asia/Tokyo", "--datestyle=German", "--fsync=off"]
    with serving(child, port):
        eventually(
            lambda: subprocess.run([server.binaries / "pg_isready", "-qd", admin_url(port)]).returncode == 0
        )
        yield child


def admin_url(port, database="postgres"):
    return f"postgresql://cutoff@127.0.0.1:{port}/{database}"


def as_admin(port, *statements, database="postgres"):
    with psycopg.connect(admin_url(port, database), autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


def pgbouncer(folder, port, postgres_port):
    (folder / "users").write_text(f'"app" "{PASSWORD}"\n')
    (folder / "pgbouncer.ini").write_text(f"""
[databases]
* = host=127.0.0.1 port={postgres_port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = md5
auth_file = {folder / "users"}
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
""")
    command = [installed("pgbouncer", "pgbouncer"), str(folder / "pgbouncer.ini")]
    command += ["-u", "nobody"] if os.geteuid() == 0 else []
    return serving(Child("pgbouncer", command, signal.SIGKILL, folder / "pgbouncer.log"), port)


def certificate(folder):
    """Self-signed, for 127.0.0.1. Gives it and its key."""
    files = folder / "certificate.pem", folder / "key.pem"
    command = [installed("openssl", "openssl"), "req", "-x509", "-nodes", "-subj", "/CN=test", "-days", "2"]
    command += [
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-out",
        files[0],
        "-keyout",
        files[1],
    ]
    subprocess.run([*command, "-addext", "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
    return files


def redis_server(folder, port, *lines, sentinel=False):
    # Debian's redis-sentinel is the whole server, which goes by the name that it is called with.
    binary = installed("redis-sentinel", "redis-sentinel")
    settings = folder / f"redis-{port}.conf"
    common = ["bind 127.0.0.1", f"port {port}", f"dir {folder}", f"dbfilename {port}.rdb"]
    settings.write_text("\n".join([*common, *lines, ""]))
    command = ["redis-sentinel" if sentinel else "redis-server", str(settings)]
    log = settings.with_suffix(".log")
    return serving(Child("redis", command, signal.SIGKILL, log, {"executable": binary}), port)


def nginx(folder, port, server_block):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder / kind};\n" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder / 'nginx.pid'}; events {{}}\n"
        f"http {{ access_log off; {temporary} {server_block} }}"
    )
    command = [installed("nginx", "nginx-light"), "-e", "stderr", "-c", str(folder / "nginx.conf")]
    return serving(Child("nginx", command, log_file=folder / "nginx.log"), port)


def nginx_advice():
    return re.search(r"```nginx\n(.*?)```", Path("docs/production.md").read_text(), re.DOTALL)[1]


def manual_s_nginx(folder, port, api_url, certificate):
    """With the settings that the manual gives."""
    advice = nginx_advice()
    advice = advice.replace("listen 443", f"listen 127.0.0.1:{port}").replace(
        "http://127.0.0.1:8000", api_url
    )
    advice = advice.replace("/etc/ssl/cutoff.crt", str(certificate[0]))
    return nginx(folder, port, advice.replace("/etc/ssl/cutoff.key", str(certificate[1])))
