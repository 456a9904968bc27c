"""What a runner and its solver process say to each other. A job begins when the runner sends a `Claim`."""

from dataclasses import dataclass

from store.results import PackedResult


@dataclass(frozen=True)
class Ready:
    """The solver's first message: it has loaded the engine."""


@dataclass(frozen=True)
class NeedInstance:
    """The solver does not have the instance. The runner answers with its stored content."""


@dataclass(frozen=True)
class Started:
    time_limit: float


@dataclass(frozen=True)
class Improved:
    result: PackedResult


@dataclass(frozen=True)
class Done:
    result: PackedResult
    interrupted: bool


@dataclass(frozen=True)
class Failed:
    cause: str


@dataclass(frozen=True)
class Stop:
    """From the runner: end the search now and report the best."""


Report = Ready | NeedInstance | Started | Improved | Done | Failed
