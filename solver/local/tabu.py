"""Tabu search over consistent partial assignments, after the PartialCol of Blöchliger and Zufferey."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import has_bit
from cython.cimports.solver.core.incumbent import Incumbent
from cython.cimports.solver.core.random import Random, random_below
from cython.cimports.solver.core.statistics import Statistics
from cython.cimports.solver.core.variables import index_of, value_at
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.partial.assignment import PartialAssignment
from cython.cimports.solver.presolve.graph import Graph

from solver.partial.rules.build import build_rules

FORBIDDEN = cython.declare(int64_t, 2**44)
MOST_CANDIDATES = cython.declare(cython.int, 200)  # variables looked at for one move
MOST_CACHED = cython.declare(cython.size_t, 2**25)


@cython.final
@cython.cclass
class Tabu:
    """A move assigns a variable that is left out and evicts what clashes; going back is tabu for a while.

    For instances without groups, so a unit is a variable. A literal is a variable with one of its values.
    Each literal's `pressure`, the price of the assigned literals that clash with it pairwise, is kept up to
    date; other constraints are asked only about moves that look good.
    """

    plan: PartialAssignment
    graph: Graph
    statistics: Statistics
    random: Random
    step: int64_t
    firsts: vector[cython.int]  # each variable's first literal
    cells: vector[cython.int]  # each variable's first entry in `literal_at`
    literal_at: vector[cython.int]  # by declared value; -1 for one that is never tried
    owners: vector[cython.int]
    indices: vector[cython.int]
    held: vector[cython.int]  # each variable's literal, or -1
    pressure: vector[int64_t]
    tabu_until: vector[int64_t]
    clash_starts: vector[cython.int]  # into `clash_lists`: a count, then literals. -1 until needed
    clash_lists: vector[cython.int]
    listed: vector[cython.char]

    def __init__(
        self,
        problem: Problem,
        graph: Graph,
        incumbent: Incumbent,
        statistics: Statistics,
        seed: int,
    ) -> None:
        self.plan = PartialAssignment(
            problem, incumbent, build_rules(problem, graph.covered), checks_pairs=False
        )
        self.graph, self.statistics = graph, statistics
        self.random.state = self.plan.workspace.random.state = seed
        variables = problem.variables
        for variable in range(variables.count):
            self.firsts.push_back(self.owners.size())
            self.cells.push_back(self.literal_at.size())
            self.plan.begin(variable, 0)
            for index in range(variables.scales[variable].count):
                if self.plan.pay() and self.plan.enter(variable, index):
                    self.plan.take(variable)
                    self.literal_at.push_back(self.owners.size())
                    self.owners.push_back(variable)
                    self.indices.push_back(index)
                else:
                    self.literal_at.push_back(-1)
        self.firsts.push_back(self.owners.size())
        self.tabu_until.resize(self.owners.size())
        self.listed.resize(self.owners.size())
        self.clash_starts.assign(self.owners.size(), -1)

    def load(self, values: vector[cython.int]) -> None:
        """Go on from a consistent assignment, with the prices as at first."""
        plan = self.plan
        for variable in range(values.size()):
            if values[variable] >= 0 and self.literal_at[self.cells[variable] + values[variable]] < 0:
                values[variable] = -1
        plan.load(values)
        plan.reset_prices()
        self.pressure.assign(self.owners.size(), 0)
        self.held.assign(values.size(), -1)
        for variable in range(values.size()):
            if plan.chosen[variable] >= 0 and plan.pay():
                self.hold(self.literal_at[self.cells[variable] + plan.chosen[variable]])

    def run(self, work: int64_t, tenure: cython.double, raise_by: int64_t) -> None:
        """A move is tabu for `tenure` times the number left out, one of which gains `raise_by` each step."""
        plan = self.plan
        until = plan.clock.work + work
        while (
            plan.pay()
            and plan.clock.work < until
            and not self.statistics.used_up()
            and not plan.left_out.empty()
        ):
            self.step += 1
            literal = self.choose()
            if literal >= 0 and self.move(literal, tenure):
                self.statistics.nodes += 1
                plan.publish()
            else:
                self.statistics.failures += 1
            if raise_by and not plan.left_out.empty():
                plan.prices[
                    plan.left_out[random_below(cython.address(self.random), plan.left_out.size())]
                ] += raise_by

    @cython.cfunc
    def choose(self) -> cython.int:
        """The literal of a best move, or -1."""
        plan = self.plan
        count: cython.int = plan.left_out.size()
        best: cython.int = -1
        least: int64_t = FORBIDDEN // 2
        ties: cython.int = 0
        place = random_below(cython.address(self.random), count)
        for _ in range(min(count, MOST_CANDIDATES)):
            place = place + 1 if place + 1 < count else 0
            variable = plan.left_out[place]
            gain = plan.prices[variable] + (FORBIDDEN // 4 if plan.incumbent.required[variable] else 0)
            plan.workspace.work += 4 + self.firsts[variable + 1] - self.firsts[variable]
            for literal in range(self.firsts[variable], self.firsts[variable + 1]):
                loss = self.pressure[literal] - gain
                if loss > least:
                    continue
                is_tabu: cython.bint = self.tabu_until[literal] > self.step
                if is_tabu and self.pressure[literal]:
                    continue
                if not plan.uses[variable].empty():
                    loss += self.price_of_rules(literal, 0 if is_tabu else least - loss)
                if loss < least:
                    best, least, ties = literal, loss, 1
                elif loss == least:
                    ties += 1
                    if random_below(cython.address(self.random), ties) == 0:
                        best = literal
        return best

    @cython.cfunc
    def price_of_rules(self, literal: cython.int, budget: int64_t) -> int64_t:
        """What the other constraints would evict. The list of those left out keeps its order."""
        plan = self.plan
        variable = self.owners[literal]
        plan.begin(variable, budget)
        fits = plan.enter(variable, self.indices[literal])
        price: int64_t = budget - plan.budget if fits else 2 * FORBIDDEN
        plan.undo()
        return price

    @cython.cfunc
    def move(self, literal: cython.int, tenure: cython.double) -> cython.bint:
        plan = self.plan
        variable = self.owners[literal]
        plan.begin(variable, INT64_MAX)
        if self.pressure[literal]:
            clashes = self.clashes_of(literal)
            for other in clashes[1 : clashes[0] + 1]:
                if self.held[self.owners[other]] == other:
                    plan.unassign(self.owners[other])
            plan.workspace.work += clashes[0]
        if not plan.enter(variable, self.indices[literal]):
            plan.undo()
            return False
        plan.commit(variable)
        self.hold(literal)
        for eviction in plan.evicted:
            lost = self.held[eviction.variable]
            self.held[eviction.variable] = -1
            self.press(lost, -plan.prices[eviction.variable])
            steps = cython.cast(cython.int, tenure * plan.left_out.size()) + random_below(
                cython.address(self.random), 10
            )
            self.tabu_until[lost] = self.step + steps + 1
        plan.workspace.work += 40
        return True

    @cython.cfunc
    def hold(self, literal: cython.int) -> cython.void:
        variable = self.owners[literal]
        self.held[variable] = literal
        self.press(literal, FORBIDDEN if self.plan.locked[variable] else self.plan.prices[variable])

    @cython.cfunc
    def press(self, literal: cython.int, amount: int64_t) -> cython.void:
        clashes = self.clashes_of(literal)
        pressure = self.pressure.data()
        for other in clashes[1 : clashes[0] + 1]:
            pressure[other] += amount
        self.plan.workspace.work += 4 + clashes[0]

    @cython.cfunc
    def clashes_of(self, literal: cython.int) -> cython.p_int:
        """A count, then that many literals. Good until the next call."""
        if self.clash_starts[literal] < 0:
            if self.clash_lists.size() > MOST_CACHED:
                self.clash_lists.clear()
                self.clash_starts.assign(self.owners.size(), -1)
            self.list_clashes(literal)
        return self.clash_lists.data() + self.clash_starts[literal]

    @cython.cfunc
    def list_clashes(self, literal: cython.int) -> cython.void:
        variable, index = self.owners[literal], self.indices[literal]
        scales = self.plan.workspace.scales
        start: cython.int = self.clash_lists.size()
        self.clash_starts[literal] = start
        self.clash_lists.push_back(0)
        self.graph.find_differences(variable)
        value = value_at(scales + variable, index)
        for difference in self.graph.found:
            self.list_clash(
                difference.target, index_of(scales + difference.target, value + difference.offset)
            )
        for arc in self.plan.problem.arcs[variable]:
            self.plan.workspace.work += arc.rows.targets
            for other in range(arc.rows.targets):
                if not has_bit(arc.rows.words + index * arc.rows.width, other):
                    self.list_clash(arc.target, other)
        self.clash_lists[start] = self.clash_lists.size() - start - 1
        for other in self.clash_lists.data()[start + 1 : self.clash_lists.size()]:
            self.listed[other] = False

    @cython.cfunc
    @cython.inline
    def list_clash(self, variable: cython.int, index: cython.int) -> cython.void:
        literal: cython.int = self.literal_at[self.cells[variable] + index] if index >= 0 else -1
        if literal >= 0 and not self.listed[literal]:
            self.listed[literal] = True
            self.clash_lists.push_back(literal)
