"""The bounds of the variables, and the trail of events that led to them."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.clock import Clock


@cython.final
@cython.cclass
class Trail:
    """Every variable is an integer interval; a Boolean is one from 0 to 1.

    Literals are bounds themselves, not Boolean variables that stand for them, as in Aries (Bit-Monnot) and
    Pumpkin. An event notes only who caused it. The reason is worked out if conflict analysis asks for it.
    """

    def __init__(self, clock: Clock) -> None:
        self.clock = clock

    @cython.cfunc
    def add_variable(self, low: int64_t, high: int64_t) -> cython.int:
        """Returns its view."""
        self.lower.push_back(low)
        self.lower.push_back(-high)
        self.facts.push_back(low)
        self.facts.push_back(-high)
        self.latest.resize(self.lower.size(), -1)
        return self.lower.size() - 2

    @cython.cfunc
    def open_level(self) -> cython.void:
        self.levels.push_back(Level(self.events.size(), self.stored.size()))
        self.level += 1

    @cython.cfunc
    def post(self, literal: Literal, cause: cython.int, detail: int64_t) -> cython.bint:
        """Make a literal hold. False if it cannot, and then `failure` says who tried."""
        view = view_of(literal)
        if self.holds(literal):
            return True
        previous = self.latest[view]
        event = Event(literal, self.lower[view], detail, cause, previous, previous, 1, self.level, 0)
        if self.fails(literal):
            self.failure = event
            return False
        # Skew-binary jump pointers (Myers) find any event of a view in logarithmic time.
        if previous >= 0 and self.events[previous].skip >= 0:
            further = self.events.data() + self.events[previous].skip
            if further.stride == self.events[previous].stride:
                event.skip, event.stride = further.skip, 2 * further.stride + 1
        self.lower[view] = bound_of(literal)
        self.latest[view] = self.events.size()
        self.events.push_back(event)
        return True

    @cython.cfunc
    def post_with_reason(self, literal: Literal) -> cython.bint:
        """`post`, for an inference whose reason has just been written to `reason`."""
        place = self.stored.size()
        self.stored.push_back(self.reason.size())
        self.stored.insert(self.stored.end(), self.reason.begin(), self.reason.end())
        self.charge(self.reason.size())
        return self.post(literal, BY_STORED, place)


@cython.cclass
class Propagator:
    """It keeps nothing that backtracking would have to undo, and is run again after its own inferences.

    Slow ones wait for the others. One that is redundant only adds strength, and rests while it finds nothing.
    """

    @cython.cfunc
    def watch(self, operand: Operand) -> cython.void:
        self.views.push_back(operand.view)
        self.views.push_back(operand.view ^ 1)

    @cython.cfunc
    def propagate(self, trail: Trail) -> cython.bint:
        """False after a `post` that failed."""
        return True

    @cython.cfunc
    def explain(self, trail: Trail, literal: Literal, detail: int64_t, moment: cython.int) -> cython.void:
        """Add to `trail.reason` what implied the literal, which may be weakened, before that event."""

    @cython.cfunc
    def add_sources(
        self, trail: Trail, detail: int64_t, moment: cython.int, sources: cython.pointer[vector[Operand]]
    ) -> cython.void:
        """If that event's view must be at least the least of some operands, add those to `sources`.

        What this rests on goes to `trail.reason`. It lets the accelerator follow a cycle through the event.
        """
