"""The service's settings. Each is read from an environment variable: `max_queued` from CUTOFF_MAX_QUEUED."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    ValidationError,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from solver.model import limits
from store.broker_url import parse_broker_url
from store.database import parse_url
from store.errors import SetupError
from store.webhook_urls import check_allowed_host

LONGEST_RETENTION_DAYS = 36_500


def split_commas(value: object) -> object:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


AllowedHost = Annotated[str, AfterValidator(check_allowed_host)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CUTOFF_", env_ignore_empty=True, frozen=True)

    database_url: SecretStr
    broker_url: SecretStr = SecretStr("")

    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(split_commas)] = []
    allow_unauthenticated: bool = False
    allowed_hosts: Annotated[list[str], NoDecode, BeforeValidator(split_commas)] = []
    internal_hosts: Annotated[list[str], NoDecode, BeforeValidator(split_commas)] = []
    webhook_hosts: Annotated[list[AllowedHost], NoDecode, BeforeValidator(split_commas)] = []
    retention_days: Annotated[float, Field(gt=0, le=LONGEST_RETENTION_DAYS)] | None = None

    max_queued: PositiveInt = 100_000
    max_experiment_runs: PositiveInt = 50_000
    max_experiment_seconds: PositiveInt = 30 * 24 * 60 * 60
    max_requests_per_minute: PositiveInt = 120_000
    max_memory_mb: PositiveInt = 4096
    max_parse_seconds: PositiveFloat = 120

    lease_seconds: Annotated[float, Field(ge=1, le=3600)] = 10
    alive_file: Path | None = None
    log_level: Annotated[
        Literal["DEBUG", "INFO", "WARNING", "ERROR"], BeforeValidator(lambda level: str(level).upper())
    ] = "INFO"

    @property
    def loopback_only(self) -> bool:
        return not (self.api_keys or self.allow_unauthenticated)

    def secrets(self) -> list[str]:
        broker_url = self.broker_url.get_secret_value()
        database = parse_url(self.database_url.get_secret_value())
        return [
            *(key.get_secret_value() for key in self.api_keys),
            *(parse_broker_url(broker_url).secrets if broker_url else ()),
            *(database.get(name, "") for name in ("password", "sslpassword")),
            os.environ.get("PGPASSWORD", ""),
        ]


def load_settings(*, needs_broker: bool = True, **fixed: Any) -> Settings:
    """Reads and checks the environment. `fixed` settings take precedence over it."""
    try:
        limits.current()
        settings = Settings(**fixed)
    except RuntimeError as error:
        raise SetupError(str(error)) from None
    except ValidationError as error:
        # Never the value itself: it may be a password or a key.
        first = error.errors()[0]
        name = f"CUTOFF_{str(first['loc'][0]).upper()}"
        if first["type"] == "missing":
            raise SetupError(f"Set {name}, for example to postgresql://user:password@host/cutoff") from None
        raise SetupError(f"{name} is not valid: {first['msg'].removeprefix('Value error, ')}") from None
    parse_url(settings.database_url.get_secret_value())
    if needs_broker:
        parse_broker_url(settings.broker_url.get_secret_value())
    return settings
