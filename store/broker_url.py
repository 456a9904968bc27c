"""Reads CUTOFF_BROKER_URL into the settings that Celery takes."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from store.errors import SetupError
from store.urls import ServerUrl, check_parameters, split_url

SCHEMES = ("redis", "rediss", "redis+socket", "sentinel")
TIMEOUTS = {"socket_timeout": 3, "socket_connect_timeout": 3}


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError
    return float(text)


def truth(text: str) -> bool:
    return bool(("false", "no", "0", "true", "yes", "1").index(text.lower()) >= 3)


def verification(text: str) -> str:
    modes = ("required", "optional", "none")
    return modes[modes.index(text.lower().removeprefix("cert_"))]


def existing_file(text: str) -> str:
    if not Path(text).is_file():
        raise ValueError
    return text


Reader = Callable[[str], Any]
EXPECTED: dict[Reader, str] = {
    seconds: "a number of seconds above 0",
    truth: "true or false",
    verification: "required or none",
    existing_file: "the path of a file that exists",
}
TRANSPORT: dict[str, Reader] = {
    "socket_timeout": seconds,
    "socket_connect_timeout": seconds,
    "health_check_interval": seconds,
    "socket_keepalive": truth,
    "retry_on_timeout": truth,
    "client_name": str,
    "global_keyprefix": str,
    "master_name": str,
}
TLS: dict[str, Reader] = {
    "ssl_cert_reqs": verification,
    "ssl_check_hostname": truth,
    "ssl_ca_certs": existing_file,
    "ssl_ca_path": str,
    "ssl_certfile": existing_file,
    "ssl_keyfile": existing_file,
    "ssl_password": str,
}
OTHER = ("db", "virtual_host", "password", "credential_provider", "sentinel_username", "sentinel_password")
PARAMETERS: dict[str, Reader] = TRANSPORT | TLS | dict.fromkeys(OTHER, str)


@dataclass(frozen=True)
class BrokerSettings:
    url: str = field(repr=False)
    transport_options: dict[str, Any] = field(repr=False)
    tls: dict[str, Any] = field(repr=False)  # empty for none
    secrets: set[str] = field(repr=False)


def parse_broker_url(text: str) -> BrokerSettings:
    """Several servers are separated by commas, or are whole URLs separated by semicolons."""
    parts = re.split(r";(?=[a-z+]+://)", text)
    urls = [url for url in map(split_url, parts) if url is not None and url.scheme in SCHEMES]
    if len(urls) < len(parts):
        raise SetupError("Set CUTOFF_BROKER_URL to a Redis URL, for example redis://:password@host:6379/0")
    given = {name: value for url in urls for name, value in read_parameters(url).items()}
    options = TIMEOUTS | {name: given[name] for name in TRANSPORT if name in given}
    tls = {name: given[name] for name in TLS if name in given}
    if tls or urls[0].scheme == "rediss":
        tls.setdefault("ssl_cert_reqs", "required")
    if urls[0].scheme == "sentinel":
        if "master_name" not in options:
            raise SetupError(
                "CUTOFF_BROKER_URL must name the master that the sentinels watch, as in "
                "sentinel://host1:26379,host2:26379/0?master_name=mymaster"
            )
        options["sentinel_kwargs"] = {
            **{name: options[name] for name in TIMEOUTS},
            **({"ssl": True, **tls} if tls else {}),
            "username": given.get("sentinel_username"),
            "password": given.get("sentinel_password"),
        }
    passwords = [given.get(name, "") for name in ("password", "sentinel_password", "ssl_password")]
    return BrokerSettings(kombu_url(urls, given), options, tls, {*passwords, *(url.password for url in urls)})


def read_parameters(url: ServerUrl) -> dict[str, Any]:
    check_parameters(url, "CUTOFF_BROKER_URL", PARAMETERS, f"those known are {', '.join(PARAMETERS)}")
    values = {}
    for name, text in url.query:
        try:
            values[name] = PARAMETERS[name](text)
        except ValueError:
            raise SetupError(f"In CUTOFF_BROKER_URL, {name} must be {EXPECTED[PARAMETERS[name]]}.") from None
    return values


def kombu_url(urls: list[ServerUrl], given: dict[str, Any]) -> str:
    """With everything escaped, and only the parameters that kombu reads from a URL."""
    paths = [url.path.strip("/") for url in urls if url.scheme != "redis+socket"]
    number = given.get("virtual_host") or given.get("db") or next(filter(None, paths), "0")
    if not (number.isascii() and number.isdecimal()):
        raise SetupError("CUTOFF_BROKER_URL must end in a database number, as in redis://host:6379/0")
    query = urlencode({name: given[name] for name in given.keys() & {"credential_provider"}})
    with_login = [url for url in urls if url.user or url.password]
    written = []
    for url in urls:
        login = url if url in with_login or not with_login else with_login[0]
        user, password = quote(login.user, safe=""), quote(given.get("password", login.password), safe="")
        start = f"{url.scheme}://{user}:{password}@" if user or password else f"{url.scheme}://"
        if url.scheme == "redis+socket":
            written.append(f"{start}{quote(url.path)}?virtual_host={number}&{query}")
            continue
        for name, port in url.hosts:
            if int(port or 0) > 65535:
                raise SetupError("CUTOFF_BROKER_URL has a port above 65535.")
            host = f"[{name}]" if ":" in name else name or "localhost"
            written.append(f"{start}{host}{':' if port else ''}{port}/{number}?{query}")
    return ";".join(each.rstrip("?&") for each in written)
