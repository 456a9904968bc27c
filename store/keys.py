"""What each key opens. CUTOFF_API_KEYS alone says which keys are let in.

A key owns the data stored under its own hash, unless it is linked to the data of another key.
"""

import hashlib
import secrets
from dataclasses import dataclass

from sqlalchemy import Connection, text

# Owns everything while no keys are set.
ANYONE = ""
# With fewer characters, a key can be guessed from a copy of the database.
SHORTEST_SAFE = 20

FIND = text("SELECT owner, read_only FROM key_links WHERE key_hash = :key_hash")
LINK = text("INSERT INTO key_links (key_hash, owner, read_only) VALUES (:key_hash, :owner, :read_only)")
OWNS = text("""
    SELECT (SELECT count(*) FROM instances WHERE owner = :owner),
           (SELECT count(*) FROM jobs WHERE owner = :owner)
""")


@dataclass(frozen=True)
class Grant:
    owner: str
    read_only: bool = False


def new_key() -> str:
    return secrets.token_hex(24)


def key_hash(key: str) -> str:
    """What is stored in place of a key. Slow on purpose, so that a copy of the database gives no key away."""
    return hashlib.scrypt(key.encode(), salt=b"cutoff owner", n=2**14, r=8, p=1, dklen=16).hex()


def grant_of(connection: Connection, key: str) -> Grant:
    hashed = key_hash(key)
    row = connection.execute(FIND, {"key_hash": hashed}).first()
    return Grant(hashed) if row is None else Grant(*row)


def new_linked_key(connection: Connection, grant: Grant) -> str:
    key = new_key()
    connection.execute(LINK, {"key_hash": key_hash(key), **vars(grant)})
    return key


def holdings(connection: Connection, owner: str) -> tuple[int, int]:
    """How many instances and jobs the owner has."""
    instances, jobs = connection.execute(OWNS, {"owner": owner}).one()
    return instances, jobs
