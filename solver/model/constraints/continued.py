"""What `runs` and windows of `count` share: a list that continues from a history, or from its own end."""

from collections.abc import Sequence

from solver.model.audit import Audit
from solver.model.base import Value

HISTORY = "The values that came before the list, the latest last. {} continue from them."
CYCLIC = "If true, the end of the list is followed by its start."


def audit_history(audit: Audit, variables: Sequence[str], history: list[Value] | None, cyclic: bool) -> None:
    if history and cyclic:
        audit.refuse(
            'a cyclic list comes after its own end, so it has no "history"; give only one', "history"
        )
    elif history and not audit.mistakes:
        audit.values_of(variables, history, "history")
