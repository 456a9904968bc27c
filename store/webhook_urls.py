"""Which addresses webhooks may be sent to. The API checks it, and a worker again before every attempt."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

AUTHORITY = r"(?P<host>[a-z0-9_](?:[a-z0-9_.-]*[a-z0-9])?|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?"
# Narrow on purpose: no parser could find another host in what this matches.
URL = re.compile(rf"(?P<scheme>https?)://{AUTHORITY}(?P<target>[/?][!\"$-~]*)?", re.ASCII | re.IGNORECASE)
ALLOWED_HOST = re.compile(rf"(?P<below>\*\.)?{AUTHORITY}", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class Destination:
    secure: bool
    host: str
    port: int
    target: str


def check_allowed_host(entry: str) -> str:
    if not ALLOWED_HOST.fullmatch(entry):
        raise ValueError("list hosts such as hooks.example.org, *.example.org or 10.0.0.5:8080, not URLs")
    return entry.lower()


def destination_of(url: str, allowed_hosts: Iterable[str]) -> Destination:
    """Raises a ValueError that says what is wrong, without repeating the path, which may hold a token."""
    parts = URL.fullmatch(url)
    if parts is None or not 0 < int(parts["port"] or 1) < 65536:
        raise ValueError(
            "expected an address like https://hooks.example.org/cutoff, in ASCII, with no user name, "
            "space or # in it"
        )
    secure, host = parts["scheme"].lower() == "https", parts["host"].lower()
    port = int(parts["port"] or (443 if secure else 80))
    if not any(allows(entry, host, port) for entry in allowed_hosts):
        raise ValueError(f"{host}:{port} is not among the hosts in the server's CUTOFF_WEBHOOK_HOSTS")
    return Destination(secure, host.strip("[]"), port, "/" + (parts["target"] or "").removeprefix("/"))


def allows(entry: str, host: str, port: int) -> bool:
    allowed = ALLOWED_HOST.fullmatch(entry)
    if allowed is None or int(allowed["port"] or port) != port:
        return False
    return host.endswith(f".{allowed['host']}") if allowed["below"] else host == allowed["host"]
