"""The tables' columns, for building queries. The migrations create them, with their indexes."""

from sqlalchemy import (
    Boolean,
    Column,
    DateTime,
    Integer,
    LargeBinary,
    MetaData,
    SmallInteger,
    Table,
    Text,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

# The version of the JSON in a row: an instance, or a job's options and result. Raise it when the JSON changes
# its meaning, together with a migration, which is what makes older programs refuse the database.
FORMAT = 1

metadata = MetaData()

# Users' text is kept as JSON in text columns: JSONB would reorder its keys and refuse NUL characters.
instances = Table(
    "instances",
    metadata,
    Column("id", Text, primary_key=True),  # a hash of the owner and the content
    Column("owner", Text),
    Column("position", Text),  # rises with time, for paging
    Column("created_at", DateTime(timezone=True)),
    Column("format", SmallInteger),
    Column("name", Text),  # JSON
    Column("variable_count", Integer),
    Column("constraint_count", Integer),
    Column("content", LargeBinary),  # gzipped JSON
    Column("is_stored_alone", Boolean),  # by a request of its own, so a program may hold on to its id
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),  # rises with time, for paging and for the queue's order
    Column("owner", Text),
    Column("instance_id", Text),
    Column("experiment_id", Text),
    Column("configuration", Integer),  # an index into the experiment's configurations
    Column("priority", SmallInteger),  # the lowest number is claimed first
    Column("idempotency_key", Text),
    Column("fingerprint", Text),  # of the request that used the key
    Column("format", SmallInteger),
    Column("strategy", Text),
    Column("options", Text),  # JSON: those given, but for the next column's
    Column("given_values", Text),  # JSON: the options that hold assignments, which lists leave out
    Column("labels", JSONB(none_as_null=True)),
    Column("cores", Integer),  # how many it can use
    Column("cores_used", Integer),  # how many its last attempt was given
    Column("status", Text),
    Column("attempts", Integer),
    Column("claims", Integer),  # the fencing token: unlike attempts, it never goes down
    Column("cancel_requested", Boolean),
    Column("created_at", DateTime(timezone=True)),
    Column("started_at", DateTime(timezone=True)),
    Column("heartbeat_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    Column("error", Text),
    Column("summary", JSONB),  # the result's figures
    Column("outcome", Text),  # Postgres derives it from the summary
    Column("details", Text),  # JSON: the rest of the result
    Column("improvements", Text),  # JSON: [[seconds, score, assigned, cost], ...]
)

experiments = Table(
    "experiments",
    metadata,
    Column("id", Text, primary_key=True),  # rises with time, for paging
    Column("owner", Text),
    Column("created_at", DateTime(timezone=True)),
    Column("format", SmallInteger),
    Column("name", Text),  # JSON
    Column("design", Text),  # JSON: instance_ids, generate, configurations and seeds
    Column("run_count", Integer),  # as created: runs can be deleted one by one
    Column("cancelled", Boolean),
    Column("ended_at", DateTime(timezone=True)),  # null until a worker has noticed
    Column("idempotency_key", Text),
    Column("fingerprint", Text),  # of the request that used the key
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("slots", Integer),
    Column("waiting_for", Text),  # the job for which it is keeping slots free
    Column("expires_at", DateTime(timezone=True)),
)

job_changes = Table(
    "job_changes",
    metadata,
    Column("transaction"),
    Column("made_at", DateTime(timezone=True)),
    Column("change", Text),  # JSON
)

key_links = Table(
    "key_links",
    metadata,
    Column("key_hash", Text, primary_key=True),
    Column("owner", Text),
    Column("read_only", Boolean),
    Column("created_at", DateTime(timezone=True)),
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text),
    Column("url", Text),
    Column("secret", Text),
    Column("events", ARRAY(Text)),
    Column("labels", JSONB),  # it hears only of the jobs that have all of these
    Column("enabled", Boolean),
    Column("paused_until", DateTime(timezone=True)),  # a trigger makes new deliveries wait until then
    Column("created_at", DateTime(timezone=True)),
)

webhook_deliveries = Table(
    "webhook_deliveries",
    metadata,
    Column("id", Text, primary_key=True),
    Column("webhook_id", Text),
    Column("type", Text),
    Column("data", JSONB),
    Column("status", Text),
    Column("attempts", Integer),
    Column("error", Text),  # of the last attempt
    Column("created_at", DateTime(timezone=True)),
    Column("next_attempt_at", DateTime(timezone=True)),  # null unless it is pending
)
