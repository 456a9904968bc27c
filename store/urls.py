"""Splits a server's URL as people write it: with several hosts, or with `/` or `@` in the password."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from difflib import get_close_matches
from urllib.parse import parse_qsl, unquote

from store.errors import SetupError

HOST = r"(\[[^\]@/]+\]|[^:@/?,\[\]\s]*)(?::(\d{0,5}))?"
AFTER_USER = re.compile(
    rf"(?P<hosts>{HOST}(?:,{HOST})*)(?P<path>/[^?@]*)?(?:\?(?P<query>(?:[\w.-]+=[^&]*(?:&|$))*))?"
)


@dataclass(frozen=True)
class ServerUrl:
    scheme: str
    user: str
    password: str = field(repr=False)
    hosts: list[tuple[str, str]]  # name and port, either of which may be empty
    path: str
    query: list[tuple[str, str]] = field(repr=False)
    # True when what was read as the query could also be the end of a password.
    is_ambiguous: bool


def split_url(text: str) -> ServerUrl | None:
    """The user's part ends at the first `@` that leaves a well-formed rest."""
    scheme, separator, rest = text.strip().partition("://")
    if not separator:
        return None
    for start in (0, *(found.end() for found in re.finditer("@", rest))):
        if parts := AFTER_USER.fullmatch(rest, start):
            user, _, password = rest[: max(start - 1, 0)].partition(":")
            hosts = [re.findall(HOST, host)[0] for host in parts["hosts"].split(",")]
            return ServerUrl(
                scheme.lower(),
                unquote(user),
                unquote(password),
                [(unquote(name.strip("[]")), port) for name, port in hosts],
                unquote(parts["path"] or ""),
                parse_qsl(parts["query"] or ""),
                is_ambiguous="@" in rest[start:],
            )
    return None


def check_parameters(url: ServerUrl, setting: str, known: Collection[str], advice: str) -> None:
    for name, _ in url.query:
        if name in known:
            continue
        if url.is_ambiguous:
            raise SetupError(f"{setting} has an unknown parameter. In a password, write ? as %3F.")
        nearest = get_close_matches(name, known, n=1)
        remedy = f"Did you mean {nearest[0]}?" if nearest else f"Remove it: {advice}."
        raise SetupError(f"{setting} has the unknown parameter {name}. {remedy}")
