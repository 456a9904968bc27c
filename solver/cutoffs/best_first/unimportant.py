"""Variables that are sure to keep a value, whatever the others take (Mann and Szép, section 3)."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.variables import value_at
from cython.cimports.solver.cp.network import Network
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.search.variable_order import VariableOrder

# The tier of every other variable must be this or more.
IMPORTANT = 2**28
EVERYTHING = cython.declare(int64_t, 2**40)
# An all_different counts as its pairs, for as long as there is room for them.
MOST_PAIRS = 4_000_000
MOST_WORK_ON_COPIES = cython.declare(int64_t, 5_000_000)


@cython.final
@cython.cclass
class Unimportant:
    """A variable is unimportant when it has more values than its open neighbours can take from it, or when
    it can copy another. The first kind is looked for at each node, the second at the root.

    They are branched on last, the latest found first. They then cannot fail, and no solution is lost.
    """

    def __init__(self, network: Network, order: VariableOrder) -> None:
        self.problem, self.domains, self.order = network.problem, network.domains, order
        self.filters = network.checker is None
        variables = self.problem.variables
        self.made.resize(variables.count)
        self.at_risk.resize(variables.count)
        self.withdrawn.resize(variables.count)
        variable: cython.int
        for variable in range(variables.count):
            if variables.unit_size(variables.unit_of[variable]) > 1:
                self.at_risk[variable] = EVERYTHING
            for difference in self.problem.differences[variable]:
                self.made[difference.target].push_back(Threat(variable, 1))
            for arc in self.problem.arcs[variable]:
                self.made[arc.target].push_back(Threat(variable, arc.rows.harmless))
        self._add_wider_constraints()
        for variable in range(variables.count):
            if not self.domains.is_absent(variable):
                for threat in self.made[variable]:
                    self.at_risk[threat.target] += threat.values

    def _add_wider_constraints(self) -> None:
        room = MOST_PAIRS
        propagator: Propagator
        for propagator in self.problem.propagators:
            scope, arity = (
                self.problem.scope(propagator.constraint),
                self.problem.arity(propagator.constraint),
            )
            constraint = self.problem.instance.constraints[propagator.constraint]
            pairs = cython.cast(int64_t, arity) * arity
            if constraint.type == "all_different" and len(constraint.variables) == arity and pairs <= room:
                room -= pairs
                for variable in scope[:arity]:
                    for other in scope[:arity]:
                        if other != variable:
                            self.made[other].push_back(Threat(variable, 1))
            else:
                for variable in scope[:arity]:
                    self.at_risk[variable] = EVERYTHING

    @cython.cfunc
    def begin(self) -> cython.void:
        """At the root of a round."""
        for variable in range(self.problem.variables.count):
            self.to_check.push_back(variable)
        self.catch_up()
        until = self.domains.clock.work + MOST_WORK_ON_COPIES
        found: cython.bint = True
        while found:
            found = False
            for variable in range(self.problem.variables.count):
                if not self.domains.clock.spend(2) or self.domains.clock.work > until:
                    return
                if self.is_open(variable) and self.can_copy(variable):
                    self.postpone(variable)
                    self.postpone_the_safe()
                    found = True

    @cython.cfunc
    def catch_up(self) -> cython.void:
        """At a new node."""
        self.restore_tiers()
        if self.filters:
            for variable in self.domains.fixed.data()[self.fixed_seen : self.domains.fixed_count]:
                self.withdraw(variable)
            self.domains.write(cython.address(self.fixed_seen), self.domains.fixed_count)
        self.postpone_the_safe()

    @cython.cfunc
    def restore_tiers(self) -> cython.void:
        while cython.cast(int64_t, self.postponed.size()) > self.still_postponed:
            self.order.set_tier(self.postponed.back(), self.former_tiers.back())
            self.postponed.pop_back()
            self.former_tiers.pop_back()

    @cython.cfunc
    def postpone_the_safe(self) -> cython.void:
        while not self.to_check.empty():
            variable = self.to_check.back()
            self.to_check.pop_back()
            if self.is_open(variable) and self.domains.size(variable) > self.at_risk[variable]:
                self.postpone(variable)

    @cython.cfunc
    def postpone(self, variable: cython.int) -> cython.void:
        self.former_tiers.push_back(self.order.tiers[variable])
        self.order.set_tier(variable, self.postponed.size())
        self.postponed.push_back(variable)
        self.domains.write(cython.address(self.still_postponed), self.postponed.size())
        if self.order.degrees is not None:
            self.order.degrees.retire(variable)
        self.withdraw(variable)

    @cython.cfunc
    def withdraw(self, variable: cython.int) -> cython.void:
        if self.withdrawn[variable]:
            return
        self.domains.write(cython.address(self.withdrawn[variable]), True)
        self.domains.clock.spend(2 * self.made[variable].size())
        for threat in self.made[variable]:
            if self.is_open(threat.target):
                at_risk = cython.address(self.at_risk[threat.target])
                self.domains.write(at_risk, at_risk[0] - threat.values)
                if self.domains.size(threat.target) > at_risk[0]:
                    self.to_check.push_back(threat.target)

    @cython.cfunc
    @cython.inline
    def is_open(self, variable: cython.int) -> cython.bint:
        return (
            self.domains.size(variable) > 1
            and not self.withdrawn[variable]
            and not self.domains.is_absent(variable)
        )

    @cython.cfunc
    def can_copy(self, variable: cython.int) -> cython.bint:
        """Whether the value of some other variable will always do for this one."""
        problem = self.problem
        if self.at_risk[variable] > EVERYTHING // 2:
            return False
        if (
            problem.constraints_on[variable].size()
            > problem.differences[variable].size() + problem.arcs[variable].size()
        ):
            return False
        # The other shares each neighbour, so it is enough to look around the one with fewest ties.
        nearest: cython.int = -1
        for threat in self.made[variable]:
            if self.is_open(threat.target) and (
                nearest < 0 or self.made[threat.target].size() < self.made[nearest].size()
            ):
                nearest = threat.target
        self.domains.clock.work += self.made[variable].size()
        if nearest >= 0:
            for threat in self.made[nearest]:
                if not self.domains.clock.spend(2):
                    break
                if (
                    threat.target != variable
                    and self.is_open(threat.target)
                    and self.covers(threat.target, variable)
                ):
                    return True
        return False

    @cython.cfunc
    def covers(self, other: cython.int, variable: cython.int) -> cython.bint:
        """Whether `other` has no value that the variable lacks, and is under each of its open constraints."""
        domains, problem = self.domains, self.problem
        for difference in problem.differences[variable]:
            if not self.withdrawn[difference.target] and not domains.is_absent(difference.target):
                domains.clock.work += problem.differences[other].size()
                for same in problem.differences[other]:
                    if same.target == difference.target and same.offset == difference.offset:
                        break
                else:
                    return False
        for arc in problem.arcs[variable]:
            if not self.withdrawn[arc.target] and not domains.is_absent(arc.target):
                if problem.variables.kinds[other] != problem.variables.kinds[variable]:
                    return False
                domains.clock.work += problem.arcs[other].size()
                for twin in problem.arcs[other]:
                    if twin.target == arc.target and twin.rows.words == arc.rows.words:
                        break
                else:
                    return False
        domains.clock.work += domains.size(other)
        index = domains.low(other)
        while index >= 0 and domains.has_value(variable, value_at(domains.scales + other, index)):
            index = domains.after(other, index)
        return index < 0
