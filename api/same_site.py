"""Keeps pages on other sites from using the service through a visitor's browser."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.problems import Problem
from store.settings import Settings


def host_name(authority: str) -> str:
    try:
        return urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def cannot_be_rebound(name: str) -> bool:
    """Another site can point a DNS name of its own at this server, but not an address or `localhost`."""
    if name == "localhost" or name.endswith(".localhost"):
        return True
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


class SameSiteOnly:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._allowed = {host_name(host) for host in settings.allowed_hosts} - {""}
        self._internal = {host_name(host) for host in settings.internal_hosts} - {""}
        # With keys, a page that reaches us under its own name gains nothing: it has no key.
        self._any_host = bool(settings.api_keys) and not self._allowed

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (refusal := self._refusal(Headers(scope=scope))):
            return await Problem(403, refusal).response()(scope, receive, send)

        async def send_unsniffable(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), (b"x-content-type-options", b"nosniff")]
            await send(message)

        await self._app(scope, receive, send_unsniffable)

    def _refusal(self, headers: Headers) -> str | None:
        host = headers.get("host", "localhost").lower()
        name = host_name(host)
        if not (self._any_host or name in self._allowed or name in self._internal or cannot_be_rebound(name)):
            return f"This server does not answer to the Host {host!r}. Add the name to CUTOFF_ALLOWED_HOSTS."
        origin = headers.get("origin")
        if origin is not None and not self._is_ours(origin.lower().partition("://")[2], host):
            return (
                f"Requests from pages on other sites are refused, and this one has the Origin {origin!r} but "
                f"the Host {host!r}. A proxy must pass Host on as it came, with its port."
            )
        # Images and scripts are fetched with no Origin. Following a link from elsewhere is fine.
        from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        if from_elsewhere and headers.get("sec-fetch-dest") != "document":
            return "Requests from pages on other sites are refused."
        return None

    def _is_ours(self, origin_authority: str, host: str) -> bool:
        # Behind a proxy that rewrites Host, the public name is among the allowed ones.
        name = host_name(origin_authority)
        return origin_authority == host or (name in self._allowed and not cannot_be_rebound(name))
