"""A job's best result over all of its attempts."""

from collections.abc import Iterable
from typing import Any

from store.results import PackedResult, Step, pack_result, unpack_improvements, unpack_result


class Best:
    """Each attempt searches afresh, so it may fall short of what an earlier one saved."""

    def __init__(self, saved: PackedResult | None) -> None:
        self._saved = unpack_result(saved) if saved else None
        self._improvements = unpack_improvements(saved.improvements) if saved else []
        self._earlier_seconds = self._improvements[-1][0] if self._improvements else 0.0

    def is_beaten_by(self, score: int, cost: int) -> bool:
        """Whether that is better than all that has been packed so far."""
        return all((score, -cost) > (best, -least) for _, best, _, least in self._improvements[-1:])

    def pack(self, result: dict[str, Any], improvements: Iterable[Step]) -> PackedResult:
        last = (result["stats"]["seconds_to_best"], result["score"], result["assigned"], result["cost"])
        for seconds, score, assigned, cost in (*improvements, last):
            if self.is_beaten_by(score, cost):
                self._improvements.append((round(self._earlier_seconds + seconds, 6), score, assigned, cost))
        if self._saved is not None and merit(self._saved) > merit(result):
            result = with_saved_assignment(result, self._saved)
        return pack_result(result, self._improvements)


def merit(result: dict[str, Any]) -> tuple[int, int, int]:
    """The higher score wins, then the lower cost, then the fewer changes from the start."""
    return result["score"], -result["cost"], -len(result.get("changed") or ())


def with_saved_assignment(result: dict[str, Any], saved: dict[str, Any]) -> dict[str, Any]:
    """The saved assignment, with what the last attempt proved about the instance and why it stopped."""
    bound = min(result["bound"], saved["bound"])
    # A bound on the cost holds only for the score that it came with.
    cost_bound = max(each["cost_bound"] for each in (saved, result) if each["score"] == saved["score"])
    merged = saved | {
        "stop_reason": result["stop_reason"],
        "stats": result["stats"],
        "bound": bound,
        "cost_bound": cost_bound,
        "optimal": saved["score"] == bound and saved["cost"] == cost_bound,
    }
    if not saved["unassigned"]:
        counter = result if result["solution_count"] > max(saved["solution_count"], 1) else saved
        merged |= {
            "outcome": "solved",
            "solutions": counter["solutions"] or [saved["assignment"]],
            "solution_count": counter["solution_count"] or 1,
        }
    elif result["outcome"] == "infeasible":
        merged["outcome"] = "infeasible"
        blocked = (saved.get("explanation") or {}).get("unassigned", [])
        conflict = (result.get("explanation") or {}).get("conflict")
        merged["explanation"] = {"unassigned": blocked, "conflict": conflict}
    return merged
