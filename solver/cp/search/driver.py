"""The depth-first search under every tree strategy. It is iterative, so only memory bounds its depth."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.incumbent import Incumbent, Merit
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.cp.network import Network
from cython.cimports.solver.cp.search.policy import Frame, Policy
from cython.cimports.solver.cp.search.value_order import ValueOrder
from cython.cimports.solver.cp.search.variable_order import VariableOrder


@cython.cclass
class Search:
    """Searches the variables that are present, and tells the incumbent of the best node it visits."""

    if not cython.compiled:  # for mypy, which cannot read the .pxd
        remembers_values: bool

    def __init__(
        self,
        network: Network,
        variable_order: VariableOrder,
        value_order: ValueOrder,
        statistics: Statistics,
        incumbent: Incumbent,
    ) -> None:
        self.network, self.domains = network, network.domains
        self.variable_order, self.value_order = variable_order, value_order
        self.statistics, self.incumbent = statistics, incumbent
        self.fixed_members.resize(self.domains.variables.unit_count)

    def start(self, policy: Policy) -> None:
        """Begin a round at the domains' current state, which must be propagated."""
        self.incumbent.settle()
        domains: Domains = self.domains
        self.root_level = domains.level
        domains.push()
        self.policy, self.cut, self.at_new_node = policy, False, True
        self.frames.clear()
        self.passes.clear()
        self.present = 0
        for variable in range(domains.variables.count):
            self.present += 0 if domains.is_absent(variable) else 1
        self.record.clear()
        self.record_merit = Merit(-1, 0, 0, self.incumbent.required_count)
        self.variable_order.reset()
        policy.round_over = False
        self.node_policy, self.node_budget = cython.cast(cython.p_void, policy), self.hand_over(policy)

    def finish(self) -> None:
        """Put the domains back as they were at `start`."""
        self.domains.logging = False
        self.domains.pop_to(self.root_level)

    @cython.ccall
    def resume(self, until_work: int64_t = INT64_MAX) -> Pause:
        clock = self.domains.clock
        while True:
            if self.at_new_node:
                self.at_new_node = False
                self.note_node()
                if self.domains.fixed_count == self.present:
                    if self.to_skip == 0:
                        return Pause.SOLUTION
                    self.to_skip -= 1
                elif not self.open_frame():
                    self.cut = True
                    return Pause.ROUND_ENDED
            # Each open frame has one level of the domains, and the branch that is being searched has another.
            if self.domains.level > self.root_level + cython.cast(cython.int, self.frames.size()):
                if self.frames.empty():
                    return Pause.ROUND_ENDED
                self.retreat()
            frame = cython.address(self.frames.back())
            if frame.tried == frame.size:
                self.close_frame()
            elif self.policy.round_over:
                self.cut = True
                return Pause.ROUND_ENDED
            elif not cython.cast(Policy, frame.policy).allows(frame):
                self.cut = True
                self.close_frame()
            elif clock.work >= until_work or self.statistics.used_up() or not self.try_branch(frame):
                return Pause.INTERRUPTED

    @cython.cfunc
    def open_frame(self) -> cython.bint:
        """False when the free variables are all ones that may not be branched on."""
        frame = cython.declare(Frame)
        frame.variable, frame.listed_from = -1, 0
        if not self.frames.empty():
            frame.variable, frame.listed_from = self.frames.back().variable, self.frames.back().listed_to
        frame.variable = self.variable_order.choose(frame.variable)
        if frame.variable < 0:
            return False
        self.network.refresh(frame.variable)
        policy = cython.cast(Policy, self.node_policy)
        frame.budget = self.node_budget
        while policy.spent(frame.budget):
            policy = policy.then
            frame.budget = self.hand_over(policy)
        frame.policy, frame.left = cython.cast(cython.p_void, policy), frame.budget
        frame.size = 2 if policy.binary else self.domains.size(frame.variable)
        frame.tried = frame.survived = 0
        self.value_order.open(cython.address(frame))
        policy.open(cython.address(frame))
        self.frames.push_back(frame)
        return True

    @cython.cfunc
    def hand_over(self, policy: Policy) -> int64_t:
        """Give the current node's subtree to a policy. Returns the node's budget."""
        if policy.deepens:
            self.passes.push_back(Pass(cython.cast(cython.p_void, policy), self.frames.size(), self.cut))
            self.cut = False
        return policy.begin()

    @cython.cfunc
    def close_frame(self) -> cython.void:
        self.frames.pop_back()
        if not self.passes.empty():
            self.end_passes()

    @cython.cfunc
    def end_passes(self) -> cython.void:
        """Where a pass ends here and has cut something off, open the node again if its policy wants to."""
        while not self.passes.empty() and self.passes.back().depth == self.frames.size():
            ended: Pass = self.passes.back()
            budget: int64_t = cython.cast(Policy, ended.policy).deepen() if self.cut else -1
            if budget >= 0:
                self.statistics.restarts += 1
                self.node_policy, self.node_budget, self.cut = ended.policy, budget, False
                self.open_frame()
                return
            self.cut |= ended.cut_before
            self.passes.pop_back()

    @cython.cfunc
    def try_branch(self, frame: cython.pointer[Frame]) -> cython.bint:
        """False when the clock has stopped."""
        domains: Domains = self.domains
        policy = cython.cast(Policy, frame.policy)
        taken: cython.bint
        domains.push()
        if policy.binary and frame.tried:
            taken = domains.remove(frame.variable, frame.index)
        else:
            frame.index = self.value_order.next(frame)
            taken = domains.assign(frame.variable, frame.index)
        if taken and self.network.propagate():
            self.statistics.nodes += 1
            self.statistics.max_depth = max(
                self.statistics.max_depth, cython.cast(int64_t, self.frames.size())
            )
            self.node_policy, self.node_budget = frame.policy, policy.descend(frame)
            frame.survived += 1
            self.at_new_node = True
        else:
            domains.pop()
            if domains.clock.stopped:
                return False
            self.statistics.failures += 1
            self.variable_order.failed(frame.variable, self.network.culprit)
            policy.failed(frame)
        frame.tried += 1
        return domains.clock.spend(40)

    @cython.cfunc
    def retreat(self) -> cython.void:
        self.domains.pop()
        self.statistics.backtracks += 1
        cython.cast(Policy, self.frames.back().policy).retreat(cython.address(self.frames.back()))

    @cython.cfunc
    def note_node(self) -> cython.void:
        """Score the variables fixed since the parent. On a record, copy only what is new since the last."""
        domains: Domains = self.domains
        variables = domains.variables
        score, counts = self.tally.score, self.tally.counts
        for variable in domains.fixed.data()[self.tally.seen : domains.fixed_count]:
            unit = variables.unit_of[variable]
            size = variables.unit_size(unit)
            if size > 1:
                domains.write(cython.address(self.fixed_members[unit]), self.fixed_members[unit] + 1)
                if self.fixed_members[unit] < size:
                    continue
            score += variables.unit_weights[unit]
            counts += size + (cython.cast(int64_t, self.incumbent.required[unit]) << 32)
        domains.write(cython.address(self.tally.seen), domains.fixed_count)
        domains.write(cython.address(self.tally.score), score)
        domains.write(cython.address(self.tally.counts), counts)
        merit: Merit = Merit(
            score, cython.cast(cython.int, counts), 0, self.incumbent.required_count - (counts >> 32)
        )
        if not self.incumbent.beats(merit, self.record_merit):
            return
        self.record.resize(min(cython.cast(cython.int, self.record.size()), domains.fixed_floor))
        for variable in domains.fixed.data()[self.record.size() : domains.fixed_count]:
            self.record.push_back(Choice(variable, domains.low(variable)))
            if self.remembers_values:
                self.value_order.hints[variable] = domains.low(variable)
        domains.fixed_floor = domains.fixed_count
        self.record_merit = merit
        self.incumbent.claim(merit, self)

    def best_values(self) -> list[int]:
        """The best node of this round."""
        values = [-1] * self.domains.variables.count
        for choice in self.record:
            values[choice.variable] = choice.index
        return values

    def free_variables(self) -> list[int]:
        domains: Domains = self.domains
        return [v for v in range(domains.variables.count) if domains.size(v) > 1 and not domains.is_absent(v)]

    def current_values(self) -> list[int]:
        domains: Domains = self.domains
        return [domains.low(v) if domains.is_fixed(v) else -1 for v in range(domains.variables.count)]
