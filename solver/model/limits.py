"""How large a problem may be. Each limit is read from a CUTOFF_MAX_* environment variable."""

import os
from dataclasses import dataclass, fields
from functools import lru_cache


@dataclass(frozen=True)
class Limits:
    """`max_variables` comes from CUTOFF_MAX_VARIABLES, and so on."""

    max_body_bytes: int = 64 * 2**20
    max_variables: int = 200_000
    max_constraints: int = 2_000_000
    max_domain_size: int = 1_000_000
    max_total_values: int = 100_000_000
    max_integer: int = 10**15
    max_nesting: int = 200
    max_time_limit: int = 24 * 60 * 60
    max_cores: int = 64

    def describe(self, limit: str) -> str:
        """A limit as refusals name it."""
        return f"the limit is {getattr(self, limit):,} (CUTOFF_{limit.upper()})"


_SETTINGS = {f"CUTOFF_{field.name.upper()}": field.name for field in fields(Limits)}

# Past these, 64-bit arithmetic, 32-bit indices or Python's call stack would give way.
_CEILINGS = {
    "max_variables": 2**30,
    "max_constraints": 2**30,
    "max_domain_size": 2**30,
    "max_total_values": 2**31 - 1,
    "max_integer": 10**18,
    "max_nesting": 250,
    "max_cores": 1024,
}


def current() -> Limits:
    """The limits that the environment sets now."""
    return _read(tuple(map(os.environ.get, _SETTINGS)))


@lru_cache(maxsize=1)
def _read(texts: tuple[str | None, ...]) -> Limits:
    given = {}
    for (setting, name), text in zip(_SETTINGS.items(), texts, strict=True):
        if text is None or not text.strip():
            continue
        digits = text.strip().replace("_", "")
        ceiling = _CEILINGS.get(name, 10**18)
        if not (digits.isdecimal() and 1 <= int(digits) <= ceiling):
            raise RuntimeError(f"{setting} must be a whole number from 1 to {ceiling}, not {text!r}")
        given[name] = int(digits)
    return Limits(**given)
