"""Who is asking: bearer keys, what each may do, and each one's request rate."""

import hashlib
import hmac
import logging
import math
import time

from api.problems import Problem
from store.database import Database
from store.keys import ANYONE, SHORTEST_SAFE, Grant, grant_of
from store.settings import Settings

log = logging.getLogger(__name__)


def digest(key: str) -> bytes:
    return hashlib.sha256(key.encode(errors="replace")).digest()


def require_writer(grant: Grant) -> None:
    if grant.read_only:
        raise Problem(403, "This key can only read jobs, instances and experiments. This takes a full key.")


class Access:
    def __init__(self, settings: Settings, database: Database) -> None:
        keys = [key.get_secret_value() for key in settings.api_keys]
        with database.connect() as connection:
            self._grants = {digest(key): grant_of(connection, key) for key in keys}
        self._per_minute = settings.max_requests_per_minute
        self._buckets: dict[bytes, tuple[float, float]] = {}  # requests left, and when that was
        for number, key in enumerate(keys, 1):
            if len(key) < SHORTEST_SAFE:
                log.warning(
                    "key %d in CUTOFF_API_KEYS is short, and could be guessed: it has under %d characters. "
                    "`cutoff key rotate` replaces it and keeps its data.",
                    number,
                    SHORTEST_SAFE,
                )

    @property
    def needs_key(self) -> bool:
        return bool(self._grants)

    def admit(self, key: str | None) -> Grant:
        """What this key opens. Counts one request; raises a 401 or 429 Problem."""
        known = self._identify(key) if self.needs_key else b""
        self._count_request(known)
        return self._grants.get(known, Grant(ANYONE))

    def _identify(self, key: str | None) -> bytes:
        given = digest(key or "")
        # Every key is compared, in constant time, whichever one matches.
        matches = [known for known in self._grants if hmac.compare_digest(known, given)]
        if not matches:
            detail = "This key is not known." if key else "Send your key as `Authorization: Bearer KEY`."
            raise Problem(401, detail, headers={"WWW-Authenticate": "Bearer"})
        return matches[0]

    def _count_request(self, key: bytes) -> None:
        now = time.monotonic()
        per_second = self._per_minute / 60
        left, then = self._buckets.get(key, (self._per_minute, now))
        left = min(self._per_minute, left + (now - then) * per_second)
        if left < 1:
            detail = f"Too many requests: the limit is {self._per_minute:,} a minute"
            retry = {"Retry-After": str(math.ceil((1 - left) / per_second))}
            raise Problem(429, f"{detail} (CUTOFF_MAX_REQUESTS_PER_MINUTE).", headers=retry)
        self._buckets[key] = (left - 1, now)
