"""Brings a database to this release's schema, and refuses one that Cutoff cannot work with."""

from collections.abc import Iterator
from contextlib import contextmanager

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from psycopg import errors
from sqlalchemy import Connection, exc, text

from store.bundled import bundled_folder
from store.database import Database, first_line
from store.errors import SetupError
from store.tables import metadata

MIGRATION_LOCK = 0x6375746F6666  # "cutoff"
OLDEST_POSTGRES = 13

# A schema on which the role has no USAGE is left out of its search path, so current_schema() cannot name it.
ABOUT = text("""
    SELECT current_setting('server_encoding') AS encoding, quote_ident(current_user) AS role,
           CAST(current_setting('server_version_num') AS integer) / 10000 AS version,
           quote_ident(current_schema()) AS schema
""")
WITHOUT_RIGHTS = text("""
    SELECT name FROM unnest(CAST(:tables AS text[])) AS name,
                     unnest(ARRAY['SELECT', 'INSERT', 'UPDATE', 'DELETE']) AS privilege
    WHERE NOT has_table_privilege(name, privilege) LIMIT 1
""")


def alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(bundled_folder("migrations")).replace("%", "%%"))
    return config


def is_current(connection: Connection) -> bool:
    scripts = ScriptDirectory.from_config(alembic_config())
    stored = MigrationContext.configure(connection).get_current_revision()
    head = scripts.get_current_head()
    if stored is not None and stored not in {script.revision for script in scripts.walk_revisions()}:
        raise SetupError(
            f"This database was written by a newer Cutoff (its schema is {stored}; this release knows up to "
            f"{head}). Upgrade Cutoff, or restore a backup."
        )
    return stored == head


@contextmanager
def checked_server(connection: Connection) -> Iterator[None]:
    """Refuses a server that does not suit, and turns a want of rights inside the block into its remedy."""
    server = connection.execute(ABOUT).one()
    if server.version < OLDEST_POSTGRES:
        raise SetupError(f"This is Postgres {server.version}; Cutoff needs {OLDEST_POSTGRES} or later.")
    if server.encoding != "UTF8":
        raise SetupError(
            f"The database's encoding is {server.encoding}; Cutoff needs UTF8. Make one with "
            "`CREATE DATABASE cutoff ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0`, and restore a backup "
            "into it if there is data."
        )
    role, schema = server.role, server.schema or "public"
    grant_schema = f"GRANT USAGE, CREATE ON SCHEMA {schema} TO {role}"
    if server.schema is None:
        raise SetupError(f"The role {role} can use no schema on its search_path. Run `{grant_schema}`.")
    try:
        yield
    except (exc.ProgrammingError, errors.InsufficientPrivilege) as error:
        if not isinstance(getattr(error, "orig", error), errors.InsufficientPrivilege):
            raise
        raise SetupError(
            f"The role {role} lacks rights ({first_line(error)}). To migrate, it must own the tables and "
            f"have `{grant_schema}`. To serve, it needs "
            f"`GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA {schema} TO {role}`."
        ) from None


def require_current(database: Database) -> None:
    with database.connect() as connection, checked_server(connection):
        if not is_current(connection):
            raise SetupError("The database's schema is missing or out of date. Run `cutoff migrate` first.")
        if table := connection.execute(WITHOUT_RIGHTS, {"tables": list(metadata.tables)}).scalar():
            raise errors.InsufficientPrivilege(f"on the table {table}")


def migrate(database: Database) -> None:
    """Applies what is missing in one transaction. Safe to run twice, or from two machines at once."""
    with (
        database.connect().execution_options(isolation_level="READ COMMITTED") as connection,
        checked_server(connection),
    ):
        connection.execute(text("SELECT pg_advisory_xact_lock(:lock)"), {"lock": MIGRATION_LOCK})
        if not is_current(connection):
            config = alembic_config()
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
        connection.commit()
