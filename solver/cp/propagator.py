"""What the network expects of a constraint."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import REMOVED, Domains


@cython.cclass
class Propagator:
    """Removes values that no solution can use. A subclass sets:

    scope        its variables and constants; one may occur twice.
    wakes_on     the weakest event that matters: REMOVED, BOUNDS or FIXED. Forward checking has FIXED only.
    binds_early  False: it sleeps until none of its variables is absent. True: it runs among those present,
                 under the rule for partial assignments, and never once all are absent.
    incremental  `changed` is called for each event, in place of queueing `run`.
    idempotent   `run` and `changed` leave nothing to do about their own removals, so need not hear of them.
    slow         `run` waits until the quick propagators are done.
    defers       it puts off some removals until `refresh`, which comes before a variable is branched on.

    Events are queued, so no call is made during another, and the domains run ahead of what was reported:

    - Every event that the propagator wakes on is followed by a call, unless propagation fails first.
    - A call says only that the variable may have changed. It can have changed again since the event, even
      during the calls for that event, and the later event then brings a call with nothing new. So `changed`
      compares the domain with its own record, and a second call must do no harm.
    - Any other variable can have changes that are yet to be reported, the propagator's own among them.

    When propagation ends without failure, the fixed variables must be a consistent partial assignment.
    State goes back with the search, so it is changed through `domains.write`, or else is only a hint.
    Long loops pay `domains.clock.spend`, and return False when it says stop.
    """

    def __init__(self, scope: list[int]) -> None:
        self.scope = scope
        self.wakes_on = REMOVED

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        """False on failure. Always queued after a variable is admitted."""
        return True

    @cython.cfunc
    def changed(self, domains: Domains, position: cython.int) -> cython.bint:
        """React to scope[position] at once; False on failure. Set `wants_run` to queue `run` as well."""
        return True

    @cython.cfunc
    def admitted(self, domains: Domains, position: cython.int) -> cython.void:
        """scope[position] is no longer absent. Take note only; `run` follows."""

    @cython.cfunc
    def refresh(self, domains: Domains, position: cython.int) -> cython.void:
        """Make the removals from scope[position] that were put off, but leave it two values at least."""

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        """Whether the constraint holds when each variable v of its scope takes index chosen[v].

        It is asked of every constraint that has no rule of its own in `solver.partial.rules`. If such a one
        binds early, an index may be -1, and the answer follows its rule for partial assignments.
        """
        return True

    def holds_for(self, chosen: vector[cython.int]) -> bool:
        """`accepts`, for Python."""
        return self.accepts(chosen.data())
