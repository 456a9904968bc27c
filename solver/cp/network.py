"""Propagation to a fixed point."""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import lowest_bit
from cython.cimports.solver.core.domains import ARCS_ONLY, BOUNDS, FIXED, REMOVED, Domains
from cython.cimports.solver.cp.problem import Arc, Problem
from cython.cimports.solver.cp.propagator import Propagator


@cython.final
@cython.cclass
class Network:
    """Constraints over domains. Variables take part once admitted, so any subset can be searched."""

    if not cython.compiled:  # for mypy, which cannot read the .pxd
        checks: int

    def __init__(self, problem: Problem, checker: Propagator = None) -> None:
        self.problem, self.clock, self.checker = problem, problem.clock, checker
        self.domains = Domains(problem.variables, problem.clock)
        self.passed_on = FIXED if problem.propagation == "forward" else REMOVED
        self.culprit = -1
        self.watches.resize(problem.variables.count)
        propagator: Propagator
        for propagator in problem.propagators:
            self.defers |= propagator.defers and checker is None
            ignores: cython.int = propagator.constraint if propagator.idempotent else -2
            watch: Watch = Watch(cython.cast(cython.p_void, propagator), 0, ignores, propagator.wakes_on)
            for position in range(propagator.scope.size()):
                variable = propagator.scope[position]
                if variable < problem.variables.count:
                    propagator.missing += 0 if propagator.binds_early else 1
                    watch.position = position
                    self.watches[variable].push_back(watch)
        for variable in range(problem.variables.count):
            heard: cython.int = FIXED if problem.arcs[variable].empty() else FIXED | REMOVED
            for watch in self.watches[variable]:
                heard |= watch.wakes_on
            self.domains.of[variable].heard = heard
            if not problem.arcs[variable].empty():
                self.has_arcs = True
            self.hits.resize(max(self.hits.size(), problem.differences[variable].size()))
        capacity: cython.int = 2 ** cython.cast(object, len(problem.propagators)).bit_length()
        self.slots.resize(2 * capacity)
        self.slot_mask = capacity - 1
        self.queues[0] = PropagatorQueue(self.slots.data(), 0, 0)
        self.queues[1] = PropagatorQueue(self.slots.data() + capacity, 0, 0)

    @cython.ccall
    def admit(self, variables: vector[cython.int], values: vector[cython.int]) -> cython.bint:
        """Let absent variables take part, and propagate. Push a level first; after a failure, pop it."""
        self.domains.actor = self.domains.source = self.culprit = -1
        for variable in variables:
            if self.domains.size(variable) == 0:
                return self.fail()
            self.domains.admit(variable)
        for place in range(values.size()):
            if values[place] >= 0:
                self.domains.assign(variables[place], values[place])
        if self.checker is None:
            for variable in variables:
                if not self.admit_one(variable):
                    return self.fail()
        return self.propagate()

    def try_admit(self, variables: vector[cython.int], values: vector[cython.int]) -> bool:
        """`admit` on its own level, undone on failure. `values` is empty, or has an index or -1 for each."""
        self.domains.push()
        if self.admit(variables, values):
            return True
        self.domains.pop()
        return False

    def repeat_events(self, variables: vector[cython.int]) -> bool:
        """For tests: report these present variables as changed though they are not. It must do no harm."""
        domains: Domains = self.domains
        for variable in variables:
            domain = cython.address(domains.of[variable])
            domain.events, domain.cause = REMOVED | BOUNDS | (FIXED if domain.size == 1 else 0), -1
            domains.queue[domains.queue_tail & domains.queue_mask] = variable
            domains.queue_tail += 1
        return self.propagate()

    def clear(self) -> None:
        """Make every variable absent."""
        self.domains.pop_to(0)

    @cython.cfunc
    def admit_one(self, variable: cython.int) -> cython.bint:
        """Catch the variable up with what its neighbours' earlier changes would have done to it."""
        domains: Domains = self.domains
        problem: Problem = self.problem
        for difference in problem.differences[variable]:
            domains.actor, domains.source = difference.constraint, difference.target
            if domains.is_fixed(difference.target) and not domains.remove_value(
                variable, domains.minimum(difference.target) - difference.offset
            ):
                return False
        for arc in problem.arcs[variable]:
            domain = cython.address(domains.of[arc.target])
            if not domain.absent and domain.events == 0:
                # The neighbour revises this arc's twin; its propagators have nothing new to hear.
                domains.queue[domains.queue_tail & domains.queue_mask] = arc.target
                domains.queue_tail += 1
                domain.events, domain.cause = ARCS_ONLY, -1
        for watch in self.watches[variable]:
            propagator = cython.cast(Propagator, watch.propagator)
            if not propagator.binds_early:
                domains.write(cython.address(propagator.missing), propagator.missing - 1)
            propagator.admitted(domains, watch.position)
            if propagator.missing == 0:
                self.schedule(propagator)
        domains.of[variable].cause = -1
        return self.clock.spend(
            4
            + problem.differences[variable].size()
            + problem.arcs[variable].size()
            + self.watches[variable].size()
        )

    @cython.ccall
    def refresh(self, variable: cython.int) -> cython.void:
        """Before branching on a variable: spare the search values that are known to fail."""
        if not self.defers:
            return
        for watch in self.watches[variable]:
            propagator = cython.cast(Propagator, watch.propagator)
            self.domains.actor = propagator.constraint
            propagator.refresh(self.domains, watch.position)
        self.domains.actor = -1
        self.domains.drop_events()  # the decision that follows wakes the same constraints

    @cython.ccall
    def propagate(self) -> cython.bint:
        """False on a failure, and also when the clock has stopped."""
        domains: Domains = self.domains
        if self.checker is not None:
            domains.drop_events()
            return self.checker.run(domains) or self.fail()
        while True:
            while domains.queue_head != domains.queue_tail:
                variable = (
                    self.next_variable()
                    if self.has_arcs
                    else domains.queue[domains.queue_head & domains.queue_mask]
                )
                domains.queue_head += 1
                if not self.react(variable):
                    return self.fail()
            queue = cython.address(self.queues[0 if self.queues[0].head != self.queues[0].tail else 1])
            if queue.head == queue.tail:
                domains.actor = domains.source = -1
                return True
            propagator = cython.cast(Propagator, queue.slots[queue.head & self.slot_mask])
            queue.head += 1
            propagator.queued = False
            domains.actor, domains.source = propagator.constraint, -1
            self.checks += 1
            if not propagator.run(domains) or not self.clock.spend(8):
                return self.fail()

    @cython.cfunc
    @cython.inline
    def next_variable(self) -> cython.int:
        """Of the first few in the queue, bring forward the one with fewest values: its arcs remove most."""
        domains: Domains = self.domains
        queue, head, mask = domains.queue.data(), domains.queue_head, domains.queue_mask
        least: cython.uint = 0xFFFFFFFF
        step: cython.uint
        for step in range(min(domains.queue_tail - head, cython.cast(cython.uint, LOOKAHEAD))):
            rank: cython.uint = domains.size(queue[(head + step) & mask]) * LOOKAHEAD + step
            least = min(least, rank)
        place = (head + least % LOOKAHEAD) & mask
        queue[head & mask], queue[place] = queue[place], queue[head & mask]
        return queue[head & mask]

    @cython.cfunc
    @cython.inline
    def react(self, variable: cython.int) -> cython.bint:
        # Here and in `notify`, no object is given a name, since that would cost reference counting.
        domain = cython.address(self.domains.of[variable])
        events: cython.int = domain.events
        cause = domain.cause
        domain.events = 0
        if self.passed_on == FIXED and domain.size > 1:
            return True
        self.domains.source = variable
        if (
            events & FIXED
            and not self.problem.differences[variable].empty()
            and not self.spread_value(variable)
        ):
            return False
        if self.has_arcs and not self.revise_arcs(variable):
            return False
        watch = self.watches[variable].data()
        end = watch + self.watches[variable].size()
        self.clock.work += end - watch
        while watch != end:
            if events & watch.wakes_on and watch.ignores != cause:
                if cython.cast(Propagator, watch.propagator).incremental:
                    if not self.notify(watch):
                        return False
                elif not cython.cast(Propagator, watch.propagator).missing:
                    self.schedule(cython.cast(Propagator, watch.propagator))
            watch += 1
        return self.clock.spend(4)

    @cython.cfunc
    @cython.inline
    def notify(self, watch: cython.pointer[Watch]) -> cython.bint:
        """Tell an incremental propagator of an event."""
        if cython.cast(Propagator, watch.propagator).missing:
            return True
        self.domains.actor = cython.cast(Propagator, watch.propagator).constraint
        cython.cast(Propagator, watch.propagator).wants_run = False
        self.checks += 1
        if not cython.cast(Propagator, watch.propagator).changed(self.domains, watch.position):
            return False
        if cython.cast(Propagator, watch.propagator).wants_run:
            self.schedule(cython.cast(Propagator, watch.propagator))
        return True

    @cython.cfunc
    @cython.inline
    def spread_value(self, variable: cython.int) -> cython.bint:
        """Take a fixed variable's value from those that must differ."""
        domains: Domains = self.domains
        differences, hits = self.problem.differences[variable].data(), self.hits.data()
        count: cython.int = self.problem.differences[variable].size()
        value = domains.minimum(variable)
        self.checks += count
        self.clock.work += count
        # Few targets still have the value. Listing them first, without a branch, is quicker than guessing.
        found: cython.int = 0
        for number in range(count):
            hits[found] = number
            found += domains.may_have_value(differences[number].target, value + differences[number].offset)
        for number in hits[:found]:
            domains.actor = differences[number].constraint
            if not domains.remove_value(differences[number].target, value + differences[number].offset):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def revise_arcs(self, source: cython.int) -> cython.bint:
        domains: Domains = self.domains
        arc = self.problem.arcs[source].data()
        end = arc + self.problem.arcs[source].size()
        self.checks += end - arc
        self.clock.work += end - arc
        size, left = domains.size(source), domains.of[source].bits
        few: cython.bint = left != 0 and size <= FEW_VALUES
        indices = cython.declare(cython.int[FEW_VALUES])
        for place in range(size if few else 0):
            indices[place] = lowest_bit(left)
            left &= left - 1
        while arc != end:
            if few and arc.rows.width == 1:
                supported: uint64_t = 0
                for place in range(size):
                    supported |= arc.rows.words[indices[place]]
                if domains.of[arc.target].bits & ~supported:
                    domains.actor = arc.constraint
                    if not domains.keep_bits(arc.target, supported):
                        return False
            elif size <= arc.rows.harmless and not self.revise(source, arc):
                return False
            arc += 1
        return True

    @cython.cfunc
    @cython.inline
    def revise(self, source: cython.int, arc: cython.pointer[Arc]) -> cython.bint:
        """Keep the target's values that some value of the source goes with."""
        if arc.rows.sources > 64 or arc.rows.targets > 64:
            return self.revise_wide(source, arc)
        unsupported: uint64_t = self.domains.of[arc.target].bits
        left: uint64_t = self.domains.of[source].bits
        while left:
            unsupported &= ~arc.rows.words[lowest_bit(left)]
            if unsupported == 0:
                return True
            left &= left - 1
        self.domains.actor = arc.constraint
        return self.domains.keep_bits(arc.target, ~unsupported)

    @cython.cfunc
    def revise_wide(self, source: cython.int, arc: cython.pointer[Arc]) -> cython.bint:
        domains: Domains = self.domains
        domains.actor = arc.constraint
        word: cython.int
        for word in range(domains.low(arc.target) >> 6, (domains.high(arc.target) >> 6) + 1):
            unsupported = domains.word(arc.target, word)
            index = domains.low(source)
            while unsupported and index >= 0:
                unsupported &= ~arc.rows.words[index * arc.rows.width + word]
                index = domains.after(source, index)
                self.clock.work += 1
            if unsupported and not domains.drop_bits(arc.target, word, unsupported):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def schedule(self, propagator: Propagator) -> cython.void:
        if not propagator.queued:
            propagator.queued = True
            queue = cython.address(self.queues[1 if propagator.slow else 0])
            queue.slots[queue.tail & self.slot_mask] = cython.cast(cython.p_void, propagator)
            queue.tail += 1

    @cython.cfunc
    def fail(self) -> cython.bint:
        self.culprit = self.domains.actor
        self.domains.actor = self.domains.source = -1
        self.domains.drop_events()
        for speed in range(2):
            queue = cython.address(self.queues[speed])
            while queue.head != queue.tail:
                cython.cast(Propagator, queue.slots[queue.head & self.slot_mask]).queued = False
                queue.head += 1
        return False
