"""Find out before a run whether its pins leave any values for the rest of their groups."""

from contextlib import suppress

from solver.model.instance import Instance
from solver.model.options import Options

# Nearly all such pins fail in propagation. A question that takes longer is left to the run.
MOST_SECONDS = 3


def has_open_groups(instance: Instance, options: Options) -> bool:
    """Whether some group is pinned only in part."""
    pins = options.pinned or {}
    groups = {variable.group for variable in instance.variables if variable.name in pins} - {None}
    return bool(groups) and any(v.group in groups and v.name not in pins for v in instance.variables)


def check_open_groups(instance: Instance, options: Options) -> None:
    """Raise the `InputError` that the run would. The options have passed `check_options`."""
    if not has_open_groups(instance, options):
        return
    from solver import start  # The engine is loaded only when it is needed.
    from solver.context import Context
    from solver.core.clock import Clock, OutOfTimeError

    with suppress(OutOfTimeError, start.UnseatedPinsError):
        start.begin(Context(instance, Options(pinned=options.pinned), Clock(MOST_SECONDS), "dual"))
