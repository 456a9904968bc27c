"""The errors, and the line of the user's program that each one points at."""

import linecache
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from types import FrameType
from typing import NamedTuple, Self


class Source(NamedTuple):
    """A line of the user's program."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


def caller() -> Source:
    """The innermost running line outside this package."""
    frame: FrameType = sys._getframe(1)
    while frame.f_globals.get("__package__") == __package__ and frame.f_back is not None:
        frame = frame.f_back
    return Source(frame.f_code.co_filename, frame.f_lineno)


@dataclass(frozen=True)
class Mistake:
    """One thing that is wrong, or probably a slip."""

    detail: str
    pointer: str = ""  # into the JSON that was sent; empty if it was found before sending
    source: Source | None = None

    def __str__(self) -> str:
        if self.source is None:
            return f"{self.pointer}: {self.detail}" if self.pointer else self.detail
        code = linecache.getline(*self.source).strip()
        return f"{self.source}: {self.detail}" + (f"\n    {code}" if code else "")


class ModelError(ValueError):
    """The model or an option cannot be used. Each of `errors` has a `detail`, a `pointer` and a `source`."""

    __module__ = "cutoff"

    def __init__(self, errors: Iterable[Mistake]) -> None:
        self.errors = list(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))

    @classmethod
    def _here(cls, detail: str) -> Self:
        return cls([Mistake(detail, source=caller())])


class OperatorError(ModelError, TypeError):
    """Python's own protocols, such as `bool()`, are expected to fail with a `TypeError`."""


refusal = ModelError._here
misuse = OperatorError._here


class ModelWarning(UserWarning):
    """A part of the model that is legal, but very likely a slip."""

    __module__ = "cutoff"


class ServiceError(Exception):
    """The service refused a request or could not be reached, or a job ended without an answer.

    `status` is the HTTP status, if there was one. `job_id` is the job that the call was about, if any.
    """

    __module__ = "cutoff"

    def __init__(self, message: str, status: int | None = None, job_id: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.job_id = job_id
        self._mistakes: list[tuple[str, str]] = []  # each pointer and detail that the reply listed
