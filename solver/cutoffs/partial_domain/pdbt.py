"""Partial-domain backtracking (Sharon, algorithm 1), for nogoods of any size."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import has_bit
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.cp.network import Network
from cython.cimports.solver.cp.search.driver import Choice, Pause
from cython.cimports.solver.cp.search.policy import Frame
from cython.cimports.solver.cp.search.value_order import ValueOrder
from cython.cimports.solver.cutoffs.partial_domain.min_conflicts import MinConflicts

Split = cython.struct(first=cython.int, size=cython.int, tried=cython.int)  # a nogood, as a part of `nogoods`


@cython.final
@cython.cclass
class Pdbt:
    """A node holds a complete assignment, and splits on values of it that cannot stand together.

    Child i keeps the first i - 1 of those values and removes the i-th, so each solution is under exactly one
    child. A child inherits the last assignment, changed only where a value has left its domain.
    """

    network: Network
    domains: Domains
    current: MinConflicts
    value_order: ValueOrder
    statistics: Statistics
    climbs: cython.bint
    anneals: cython.bint
    splits: vector[Split]
    nogoods: vector[Choice]
    absent: vector[cython.int]
    absent_values: vector[cython.int]
    root_level: cython.int
    at_new_node: cython.bint
    at_solution: cython.bint

    def __init__(
        self, network: Network, current: MinConflicts, value_order: ValueOrder, local_search: str
    ) -> None:
        self.network, self.domains, self.current, self.value_order = (
            network,
            network.domains,
            current,
            value_order,
        )
        self.statistics, self.root_level, self.at_new_node = current.statistics, network.domains.level, True
        self.climbs, self.anneals = local_search == "hill_climbing", local_search == "annealing"
        for variable in current.turns:
            if self.domains.is_absent(variable) and not current.memberships[variable].empty():
                self.absent.push_back(variable)
        if self.climbs or self.anneals:
            current.scatter(value_order.hints)
        else:
            for place in range(current.turns.size(), 0, -1):
                self.mend(current.turns[place - 1])

    def resume(self, until_work: int64_t) -> Pause:
        """At a solution, `current` holds it."""
        domains = self.domains
        while True:
            if self.at_solution:
                self.at_solution = False
                self.split_on_everything()
            elif self.at_new_node:
                self.at_new_node = False
                self.current.note_penalty()
                if self.climbs:
                    self.current.climb(False)
                elif self.anneals:
                    self.current.anneal(False)
                if not self.split_on_a_nogood():
                    self.at_solution = True
                    return Pause.SOLUTION
            if self.splits.empty():
                return Pause.ROUND_ENDED
            split = cython.address(self.splits.back())
            if split.tried == split.size:
                self.nogoods.resize(split.first)
                self.splits.pop_back()
                if not self.splits.empty():
                    domains.pop()
                    self.statistics.backtracks += 1
            elif domains.clock.work >= until_work or self.statistics.used_up() or not self.try_child(split):
                return Pause.INTERRUPTED

    def finish(self) -> None:
        self.domains.pop_to(self.root_level)

    def present_values(self) -> list[int]:
        return [
            -1 if self.domains.is_absent(v) else self.current.chosen[v]
            for v in range(self.domains.variables.count)
        ]

    @cython.cfunc
    def try_child(self, split: cython.pointer[Split]) -> cython.bint:
        """False when the clock has stopped."""
        domains, nogood = self.domains, self.nogoods.data() + split.first
        first_change = domains.saved_domains.size()
        domains.push()
        for place in range(split.tried):
            domains.assign(nogood[place].variable, nogood[place].index)
        domains.remove(nogood[split.tried].variable, nogood[split.tried].index)
        if self.network.propagate():
            self.statistics.nodes += 1
            self.statistics.max_depth = max(
                self.statistics.max_depth, cython.cast(int64_t, self.splits.size())
            )
            self.at_new_node = True
            for entry in range(first_change, domains.saved_domains.size()):
                self.mend(domains.saved_domains[entry].variable)
        else:
            domains.pop()
            if domains.clock.stopped:
                return False
            self.statistics.failures += 1
        split.tried += 1
        return domains.clock.spend(40 + split.tried)

    @cython.cfunc
    def mend(self, variable: cython.int) -> cython.void:
        """If the variable's value has left its domain, give it the value order's first."""
        if self.domains.has(variable, self.current.chosen[variable]):
            return
        index = self.domains.low(variable)
        if self.domains.size(variable) > 1 and not self.domains.clock.stopped:
            frame = cython.declare(Frame)
            frame.variable, frame.listed_from, frame.tried = variable, 0, 0
            self.value_order.open(cython.address(frame))
            index = self.value_order.next(cython.address(frame))
        self.current.change(variable, index)

    @cython.cfunc
    def split_on_everything(self) -> cython.void:
        """A solution that has been counted is a nogood too."""
        self.splits.push_back(Split(self.nogoods.size(), 0, 0))
        for variable in range(self.domains.variables.count):
            self.add_to_nogood(variable)
        self.domains.clock.work += self.domains.variables.count

    @cython.cfunc
    def split_on_a_nogood(self) -> cython.bint:
        """False when the variables that are present break nothing. Only those that changed need a look."""
        current = self.current
        self.absent_values.clear()
        for variable in self.absent:
            self.absent_values.push_back(current.chosen[variable])
            current.lift(variable)
            current.chosen[variable] = -1
        while not current.suspects.empty() and not self.is_at_fault(current.suspects.back()):
            current.is_suspect[current.suspects.back()] = False
            current.suspects.pop_back()
        for place in range(self.absent.size()):
            current.chosen[self.absent[place]] = self.absent_values[place]
            current.place(self.absent[place])
        if current.suspects.empty():
            return False
        self.splits.push_back(Split(self.nogoods.size(), 0, 0))
        suspect = previous = current.suspects.back()
        self.add_to_nogood(suspect)
        sort(current.culprits.begin(), current.culprits.end())
        for variable in current.culprits:
            if variable < self.domains.variables.count and variable not in (suspect, previous):
                self.add_to_nogood(variable)
            previous = variable
        return True

    @cython.cfunc
    def is_at_fault(self, variable: cython.int) -> cython.bint:
        """Whether the variable breaks a constraint; `current.culprits` are then the rest of the nogood.

        A pair of suspects is checked only when the second has its turn.
        """
        current, domains, problem = self.current, self.domains, self.network.problem
        if domains.is_absent(variable):
            return False
        index = current.chosen[variable]
        value = domains.variables.value_of(variable, index)
        domains.clock.spend(problem.constraints_on[variable].size())
        for difference in problem.differences[variable]:
            other = difference.target
            if (
                self.counts_check(other)
                and domains.variables.value_of(other, current.chosen[other]) == value + difference.offset
            ):
                current.culprits.assign(1, other)
                return True
        for arc in problem.arcs[variable]:
            other = arc.target
            if self.counts_check(other) and not has_bit(
                arc.rows.words + index * arc.rows.width, current.chosen[other]
            ):
                current.culprits.assign(1, other)
                return True
        found: cython.bint = False
        current.lift(variable)
        for membership in current.memberships[variable]:
            self.statistics.checks += 1
            found = current.breaks(membership, True)
            if found:
                break
        current.place(variable)
        return found

    @cython.cfunc
    @cython.inline
    def counts_check(self, other: cython.int) -> cython.bint:
        """Whether a constraint with this other variable is to be checked now, in which case it is counted."""
        if self.current.is_suspect[other] or self.domains.is_absent(other):
            return False
        self.statistics.checks += 1
        return True

    @cython.cfunc
    def add_to_nogood(self, variable: cython.int) -> cython.void:
        """A variable with one value left cannot give it up, so it gets no child."""
        if self.domains.size(variable) > 1:
            self.nogoods.push_back(Choice(variable, self.current.chosen[variable]))
            self.splits[self.splits.size() - 1].size += 1
