"""A job's best result over all of its attempts."""

from collections.abc import Iterable
from typing import Any

import orjson

from store.results import PackedResult, join_result, pack_result


class Best:
    """Each attempt searches afresh, so it may fall short of what an earlier one saved."""

    def __init__(self, saved: PackedResult | None) -> None:
        self._saved: dict[str, Any] | None = None
        self._improvements: list[tuple[float, int, int]] = []
        self._earlier_seconds = 0.0
        if saved is not None:
            self._saved = orjson.loads(join_result(orjson.loads(saved.summary), saved.details))
            self._improvements = orjson.loads(saved.improvements)
            self._earlier_seconds = self._improvements[-1][0]

    @property
    def score(self) -> int:
        """The best that has been packed so far, or -1."""
        return self._improvements[-1][1] if self._improvements else -1

    def pack(self, result: dict[str, Any], improvements: Iterable[Any]) -> PackedResult:
        last = (result["stats"]["seconds_to_best"], result["score"], result["assigned"])
        for seconds, score, assigned, *_ in (*improvements, last):
            if score > self.score:
                self._improvements.append((round(self._earlier_seconds + seconds, 6), score, assigned))
        if self._saved is not None and self._saved["score"] > result["score"]:
            result = with_saved_assignment(result, self._saved)
        return pack_result(result, self._improvements)


def with_saved_assignment(result: dict[str, Any], saved: dict[str, Any]) -> dict[str, Any]:
    """The saved assignment, with what the last attempt proved about the instance and why it stopped."""
    bound = min(result["bound"], saved["bound"])
    merged = saved | {
        "stop_reason": result["stop_reason"],
        "stats": result["stats"],
        "bound": bound,
        "optimal": saved["score"] == bound,
    }
    if not saved["unassigned"]:
        solutions = saved["solutions"] or [saved["assignment"]]
        merged |= {
            "outcome": "solved",
            "solutions": solutions,
            "solution_count": saved["solution_count"] or 1,
        }
    elif result["outcome"] == "infeasible":
        merged["outcome"] = "infeasible"
        blocked = (saved.get("explanation") or {}).get("unassigned", [])
        conflict = (result.get("explanation") or {}).get("conflict")
        merged["explanation"] = {"unassigned": blocked, "conflict": conflict}
    return merged
