"""Stored instances. They never change: the id is a hash of the owner and the content."""

import gzip
import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import orjson
from sqlalchemy import Connection, Row, bindparam, delete, func, select, text

from solver.model.instance import Instance, restore_instance
from store.database import transaction
from store.ids import is_id, new_id
from store.paging import Page, read_page
from store.tables import FORMAT, instances, jobs


@dataclass(frozen=True)
class PackedInstance:
    """An instance ready to be stored. Packing is the costly part, and needs no connection."""

    id: str
    owner: str
    name: str | None
    variable_count: int
    constraint_count: int
    content: bytes


@dataclass(frozen=True)
class InstanceInfo:
    id: str
    name: str | None
    variable_count: int
    constraint_count: int
    created_at: datetime

    @property
    def title(self) -> str:
        return self.name or f"Unnamed {self.id[:6]}"


class InstanceInUse(Exception):
    def __init__(self, job_count: int) -> None:
        self.job_count = job_count


INFO = select(*instances.c["id", "name", "variable_count", "constraint_count", "created_at", "position"])
OWNED = (instances.c.id == bindparam("id")) & (instances.c.owner == bindparam("owner"))
GET_INFO = INFO.where(OWNED)
GET_CONTENT = select(instances.c.content).where(OWNED)
ADD = text("""
    INSERT INTO instances (id, owner, position, format, name, variable_count, constraint_count, content,
                           is_stored_alone)
    VALUES (:id, :owner, :position, :format, :name, :variable_count, :constraint_count, :content, :alone)
    ON CONFLICT (id) DO NOTHING
""")
KEEP = text("UPDATE instances SET is_stored_alone = true WHERE id = :id AND NOT is_stored_alone")


def pack_instance(instance: Instance, owner: str, file_name: str = "") -> PackedInstance:
    """An instance with no name of its own takes that of its file."""
    data = instance.to_data()
    if file_name and not instance.name:
        data["name"] = file_name
    content = orjson.dumps(data)
    digest = hashlib.sha256(owner.encode())
    digest.update(content)
    return PackedInstance(
        id=digest.hexdigest()[:32],
        owner=owner,
        name=data.get("name"),
        variable_count=len(instance.variables),
        constraint_count=len(instance.constraints),
        content=gzip.compress(content, compresslevel=1, mtime=0),
    )


def unpacked_size(content: bytes) -> int:
    """Gzip ends with it."""
    return int.from_bytes(content[-4:], "little")


def unpack_json(content: bytes) -> bytes:
    return gzip.decompress(content)


def unpack_instance(content: bytes) -> Instance:
    return restore_instance(orjson.loads(unpack_json(content)))


def add_instance(connection: Connection, packed: PackedInstance, alone: bool = False) -> bool:
    """False when it was there already. One that is stored `alone`, with no job, is spared by retention."""
    row = {**vars(packed), "name": orjson.dumps(packed.name).decode(), "position": new_id(), "format": FORMAT}
    is_new = connection.execute(ADD, row | {"alone": alone}).rowcount == 1
    if alone and not is_new:
        connection.execute(KEEP, {"id": packed.id})
    return is_new


def to_info(row: Row[*tuple[Any, ...]]) -> InstanceInfo:
    name = orjson.loads(row.name)
    return InstanceInfo(row.id, name, row.variable_count, row.constraint_count, row.created_at)


def get_instance(connection: Connection, owner: str, instance_id: str) -> InstanceInfo | None:
    if not is_id(instance_id):
        return None
    row = connection.execute(GET_INFO, {"id": instance_id, "owner": owner}).first()
    return None if row is None else to_info(row)


def get_content(connection: Connection, owner: str, instance_id: str) -> bytes | None:
    """What `unpack_instance` and `unpack_json` take."""
    if not is_id(instance_id):
        return None
    return connection.execute(GET_CONTENT, {"id": instance_id, "owner": owner}).scalar()


def list_instances(
    connection: Connection, owner: str, cursor: str | None = None, limit: int = 50
) -> Page[InstanceInfo]:
    query = INFO.where(instances.c.owner == owner)
    return read_page(connection, query, instances.c.position, to_info, cursor, limit)


def delete_instance(connection: Connection, owner: str, instance_id: str, with_jobs: bool) -> bool:
    """False when there is no such instance. Raises InstanceInUse unless its jobs may go too."""
    if not is_id(instance_id):
        return False
    key = {"id": instance_id, "owner": owner}
    with transaction(connection):
        # The lock keeps new jobs from referring to it meanwhile.
        if connection.execute(GET_INFO.with_for_update(), key).first() is None:
            return False
        its_jobs = jobs.c.instance_id == instance_id
        if with_jobs:
            connection.execute(delete(jobs).where(its_jobs))
        elif count := connection.execute(select(func.count()).where(its_jobs)).scalar_one():
            raise InstanceInUse(count)
        connection.execute(delete(instances).where(OWNED), key)
    return True
