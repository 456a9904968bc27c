"""Loop acceleration: bounds that push each other up in small steps are taken to the end at once.

`a <= most`, `least <= a` and `most - least < 0` raise each other's bounds by 1 a round, for as many rounds as
the variables have values. When propagation goes on for long, this looks at its last stretch of events. If
each inference there would hold again with all bounds raised by what the stretch added to them, the stretch
repeats: for ever, which is a conflict, or until a minimum meets an item that stands still.
"""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.solver.learning.network import Network
from cython.cimports.solver.learning.trail import (
    BY_DIFFERENCE,
    BY_SUM,
    NEVER,
    Operand,
    Propagator,
    at_least,
    bound_of,
    view_of,
)

# What cannot be accelerated may go on for longer than there is memory.
MOST_EVENTS = cython.declare(cython.int, 6_000_000)
CREEPING = cython.declare(cython.size_t, 12)  # events on each view that rises, in one stretch
MOST_PASSES = cython.declare(cython.int, 16)


@cython.final
@cython.cclass
class Accelerator:
    def __init__(self, network: Network) -> None:
        self.network, self.trail, self.first_span = network, network.trail, 256

    @cython.cfunc
    def propagate(self) -> cython.bint:
        """To a fixpoint. False at a conflict. It returns True early if the clock stops, or if it stalls."""
        span: cython.int = self.first_span
        self.network.skips_redundant = False
        while self.network.propagate(self.network.head + span):
            if self.network.head == cython.cast(cython.int, self.trail.events.size()):
                return True
            self.is_stalled = self.network.head > MOST_EVENTS
            if self.is_stalled or self.trail.clock.stopped:
                return True
            self.first = self.network.head - span // 2
            view = self.find_rising_view()
            events = self.trail.events.size()
            if view >= 0 and not self.jump(view):
                return False
            span = self.first_span if self.trail.events.size() > events else 2 * span
        return False

    @cython.cfunc
    def find_rising_view(self) -> cython.int:
        """Fill `rises` with the most that all inferences of the stretch sustain. -1 if that is nothing."""
        for view in self.rising:
            self.rises[view] = 0
        self.rising.clear()
        self.rises.resize(self.trail.lower.size())
        events = self.trail.events.data()
        end: cython.int = self.trail.events.size()
        repeated: cython.size_t = 0
        for moment in range(self.first, end):
            view = view_of(events[moment].literal)
            repeated += events[moment].previous >= self.first
            if events[moment].previous >= self.first and not self.rises[view]:
                self.rises[view] = self.trail.lower[view] - self.trail.lower_before(view, self.first)
                self.rising.push_back(view)
        # No cycle through a redundant propagator can be followed. Without it, the search decides the matter.
        self.network.skips_redundant |= repeated > CREEPING * self.rising.size()
        for _ in range(MOST_PASSES):
            self.trail.charge((end - self.first) // 2)
            found: cython.int = -1
            has_slowed: cython.bint = False
            for moment in range(self.first, end):
                view = view_of(events[moment].literal)
                if self.rises[view]:
                    rise = self.rise_of(moment)
                    has_slowed |= rise < self.rises[view]
                    self.rises[view], found = min(self.rises[view], rise), view
            if not has_slowed:
                return found
        return -1

    @cython.cfunc
    def read_sources(self, moment: cython.int) -> cython.bint:
        """Whether the event's view must reach the least of some `sources`, given what goes to `reason`."""
        event = self.trail.events[moment]
        self.sources.clear()
        if event.cause == BY_DIFFERENCE and not event.detail & 1:
            edge = self.network.edges[event.detail >> 1]
            self.sources.push_back(Operand(edge.source, edge.offset))
            self.trail.because(edge.condition)
        elif event.cause >= 0:
            propagator = cython.cast(Propagator, self.network.pointers[event.cause])
            propagator.add_sources(self.trail, event.detail, moment, cython.address(self.sources))
        return not self.sources.empty()

    @cython.cfunc
    def rise_of(self, moment: cython.int) -> int64_t:
        """How much more this event would infer if the bounds behind it rose by their `rises`."""
        event = self.trail.events[moment]
        pushed: cython.int = cython.cast(cython.int, event.detail) - 1
        rise: int64_t = 0
        if event.cause == BY_SUM and pushed >= 0:
            total = self.network.sums[event.detail >> 32]
            terms = self.network.terms.data()
            self.trail.charge(total.end - total.first)
            for position in range(total.first, total.end):
                if position != pushed:
                    rise += terms[position].coefficient * self.rises[terms[position].view]
            return rise // terms[pushed].coefficient
        self.trail.reason.clear()
        self.read_sources(moment)
        for source in self.sources:
            if self.rises[source.view] and (not rise or self.rises[source.view] < rise):
                rise = self.rises[source.view]
        return rise

    @cython.cfunc
    def rest_on(self, view: cython.int) -> cython.void:
        if not self.is_in_cycle[view]:
            self.is_in_cycle[view] = True
            self.cycle.push_back(view)

    @cython.cfunc
    def explain_repeats(self, moment: cython.int) -> cython.void:
        """Add what this event needs in every repeat: rising views to `cycle`, and the rest to `reason`."""
        event = self.trail.events[moment]
        rise: int64_t = self.rises[view_of(event.literal)]
        if self.read_sources(moment):
            for source in self.sources:
                if self.rises[source.view]:
                    self.is_exact &= self.rises[source.view] == rise
                    self.rest_on(source.view)
                else:
                    self.repeats = min(
                        self.repeats, (self.trail.low(source) - bound_of(event.literal)) // rise
                    )
                    self.trail.because(at_least(source.view, self.trail.lower[source.view]))
            return
        total = self.network.sums[event.detail >> 32]
        self.trail.because(total.condition)
        self.trail.charge(total.end - total.first)
        surplus: int64_t = 0
        for position in range(total.first, total.end):
            term = self.network.terms[position]
            if position == cython.cast(cython.int, event.detail) - 1:
                surplus -= term.coefficient * rise
            elif self.rises[term.view]:
                surplus += term.coefficient * self.rises[term.view]
                self.rest_on(term.view)
            else:
                self.trail.because(at_least(term.view, self.trail.lower_before(term.view, moment)))
        self.is_exact &= surplus == 0

    @cython.cfunc
    def jump(self, view: cython.int) -> cython.bint:
        """Post the bound that the repeats lead to. False at a conflict."""
        self.trail.reason.clear()
        self.cycle.clear()
        self.is_in_cycle.resize(self.trail.lower.size())
        self.repeats, self.is_exact = INT64_MAX, True
        self.rest_on(view)
        place: cython.size_t = 0
        while place < self.cycle.size():
            moment = self.trail.latest[self.cycle[place]]
            while moment >= self.first:
                self.explain_repeats(moment)
                moment = self.trail.events[moment].previous
            place += 1
        for member in self.cycle:
            self.is_in_cycle[member] = False
            # An exact stretch leads up from any bounds, however low, so it need not say where it began.
            if not self.is_exact:
                self.trail.because(at_least(member, self.trail.lower_before(member, self.first)))
        self.jumps += self.repeats > 0
        if self.repeats == INT64_MAX:
            return self.trail.post_with_reason(NEVER)
        low, high = self.trail.lower[view], -self.trail.lower[view ^ 1]
        repeats: int64_t = min(self.repeats, (high - low) // self.rises[view] + 1)
        return self.trail.post_with_reason(at_least(view, low + repeats * self.rises[view]))
