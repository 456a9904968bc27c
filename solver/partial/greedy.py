"""Adds to a partial assignment whatever fits without moving anything."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.variables import index_at_least
from cython.cimports.solver.expressions.intervals import NEVER, Interval, Intervals
from cython.cimports.solver.expressions.program import Program
from cython.cimports.solver.partial.assignment import PartialAssignment
from cython.cimports.solver.partial.rules.rule import Rule, value_in

# A group can have more combinations than anyone could try. All get a quick look before any gets a long one.
QUICK_TRIES = 2_000
MOST_TRIES = 4_000_000
# With more combinations than this, carry on from where the last unit fitted, not from the first value.
FEW_COMBINATIONS = cython.declare(cython.double, 256)
NEARLY_ALL_FIT = 0.1  # the share left out up to which a second order is worth trying
LEAST_VAIN_WORK = 10_000_000
# In a domain of so many values, blocked stretches are jumped over.
WIDE = cython.declare(cython.int, 512)
SHORTEST_STRIDE = cython.declare(cython.int, 4)


def extend(partial: PartialAssignment, is_thorough: bool = True) -> None:
    """Make the assignment locally maximal, the heaviest units first, unless the clock stops.

    Unless it `is_thorough`, a group with many combinations gets only a quick look.
    """
    first_fit, units = FirstFit(partial), _by_importance(partial, partial.units_left_out())
    for tries in (QUICK_TRIES, MOST_TRIES) if is_thorough else (QUICK_TRIES,):
        units = [unit for unit in units if first_fit.gives_up(unit, tries)]
    partial.publish()


def first_fit(partial: PartialAssignment) -> None:
    """A quick assignment. With too many units, the small go first; if nearly all fit, the large."""
    start, units, bulks = partial.values(), partial.units_left_out(), _bulks(partial)
    _seat_in_turn(partial, sorted(units, key=bulks.__getitem__))
    if 0 < partial.left_out.size() <= NEARLY_ALL_FIT * len(units) and min(bulks) < max(bulks):
        first, score = partial.values(), partial.merit.score
        partial.load(start)
        _seat_in_turn(partial, sorted(units, key=bulks.__getitem__, reverse=True))
        if partial.merit.score < score:
            partial.load(first)


def _seat_in_turn(partial: PartialAssignment, units: list[int]) -> None:
    """Ends once nothing has fitted for as long as all that fitted took, to leave the time to a search."""
    first_fit, clock = FirstFit(partial), partial.clock
    began = last_fit = clock.work
    for unit in _by_importance(partial, units):
        first_fit.gives_up(unit, QUICK_TRIES)
        if partial.is_assigned(unit):
            last_fit = clock.work
        elif clock.work - last_fit > LEAST_VAIN_WORK + last_fit - began:
            break


def _by_importance(partial: PartialAssignment, units: list[int]) -> list[int]:
    """Those with a pin, then the heaviest. Equals keep their order."""
    units = sorted(units, key=cython.cast(list, partial.variables.unit_weights).__getitem__, reverse=True)
    if partial.incumbent.required_count:
        units.sort(key=cython.cast(list, partial.incumbent.required).__getitem__, reverse=True)
    return units


def _bulks(partial: PartialAssignment) -> list[float]:
    """For each unit, the number of its constraints, where a box or a task counts for its size."""
    variables, rule = partial.variables, cython.declare(Rule)
    bulks = cython.declare(vector[cython.double])
    bulks.resize(variables.unit_count)
    for variable in range(variables.count):
        bulks[variables.unit_of[variable]] += partial.problem.constraints_on[variable].size()
    for rule in partial.rules:
        for slot, bulk in enumerate(rule.bulks() or ()):
            bulks[variables.unit_of[rule.scope[slot]]] += bulk - 1
    return bulks


def keep_what_fits(partial: PartialAssignment, wanted: vector[cython.int]) -> dict[int, int]:
    """Assign the units whose variables all have a wanted value, the heaviest first.

    Returns, for each variable that was refused, the constraint in its way.
    """
    variables = partial.variables
    refused = {}
    unit: cython.int
    for unit in sorted(partial.units_left_out(), key=variables.weight, reverse=True):
        members = variables.variables_in([unit])
        whole = True
        for member in members:
            whole = whole and wanted[member] >= 0
        if not whole:
            continue
        partial.begin(unit, 0)
        for member in members:
            if not partial.enter(member, wanted[member]):
                refused[member] = partial.blocker
                partial.undo()
                break
        else:
            partial.commit(unit)
    return refused


@cython.final
@cython.cclass
class FirstFit:
    partial: PartialAssignment
    offsets: vector[cython.int]  # for each member: the index to try first
    steps: vector[cython.int]  # and how many it has tried
    last_fit: vector[cython.int]
    false_stretches: FalseStretches
    mute_variable: cython.int  # the last one about which a constraint could tell nothing, and that constraint
    mute_constraint: cython.int

    def __init__(self, partial: PartialAssignment) -> None:
        self.partial, self.false_stretches = partial, FalseStretches(partial)
        self.mute_variable = -1

    def gives_up(self, unit: cython.int, tries: int64_t) -> bool:
        """Assign the unit if it fits. True if that is still unknown after `tries` values."""
        partial = self.partial
        members, size = partial.variables.members(unit), partial.variables.unit_size(unit)
        if not partial.pay():
            return False
        partial.begin(unit, 0)
        self.choose_offsets(members, size)
        if size > 1:
            for member in members[:size]:
                if not self.fits_alone(member):
                    return False
        self.steps.assign(size, 0)
        depth: cython.int = 0
        while 0 <= depth < size:
            variable = members[depth]
            count = partial.workspace.scales[variable].count
            if self.steps[depth] == count:
                self.steps[depth] = 0
                depth -= 1
                if depth >= 0:
                    partial.take(members[depth])
                continue
            tries -= 1
            if tries < 0 or not partial.pay():
                partial.undo()
                return True
            index = self.nth_index(variable, (self.offsets[depth] + self.steps[depth]) % count)
            self.steps[depth] += 1
            if partial.enter(variable, index):
                depth += 1
            elif count >= WIDE:
                self.steps[depth] = min(self.steps[depth] + self.blocked_after(variable, index), count)
        if depth == size:
            partial.commit(unit)
            for depth in range(size):
                self.last_fit[depth] = self.offsets[depth] + self.steps[depth] - 1
        else:  # the next may be at the start of a chain, and need the room that lies before
            self.last_fit.assign(size, 0)
        return False

    @cython.cfunc
    def choose_offsets(self, members: cython.p_int, size: cython.int) -> cython.void:
        combinations: cython.double = 1
        for member in members[:size]:
            combinations *= self.partial.workspace.scales[member].count
        self.last_fit.resize(size)
        self.offsets.assign(size, 0)
        if combinations > FEW_COMBINATIONS:
            for depth in range(size):
                self.offsets[depth] = (
                    self.last_fit[depth] % self.partial.workspace.scales[members[depth]].count
                )

    @cython.cfunc
    def nth_index(self, variable: cython.int, place: cython.int) -> cython.int:
        listed = self.partial.workspace.scales[variable].listed
        return place if listed == cython.NULL else listed[place]

    @cython.cfunc
    def fits_alone(self, variable: cython.int) -> cython.bint:
        index: cython.int = 0
        count = self.partial.workspace.scales[variable].count
        while index < count:
            if self.partial.enter(variable, index):
                self.partial.take(variable)
                return True
            if not self.partial.pay():
                break
            index += 1 + (self.blocked_after(variable, index) if count >= WIDE else 0)
        return False

    @cython.ccall
    def blocked_after(self, variable: cython.int, index: cython.int) -> cython.int:
        """How many of the values that follow a refused one are known to be refused as well."""
        partial = self.partial
        scale = partial.workspace.scales + variable
        if scale.listed != cython.NULL:
            return 0
        if partial.incumbent.pins[variable] not in (-1, index):
            pin = partial.incumbent.pins[variable]
            return (pin if pin > index else scale.count) - index - 1
        if variable == self.mute_variable and partial.blocker == self.mute_constraint:
            return 0
        partial.chosen[variable], value = index, None
        for use in partial.uses[variable]:
            rule = cython.cast(Rule, use.rule)
            if rule.constraint == partial.blocker:
                value = rule.next_to_try(use.slot)
                if value is None:
                    value = self.false_stretches.end(rule.constraint, variable)
                break
        partial.chosen[variable] = -1
        partial.workspace.work += 30 + partial.uses[variable].size()
        if value is None:
            self.mute_variable, self.mute_constraint = variable, partial.blocker
            return 0
        return max(index_at_least(scale, min(value, INT64_MAX)) - index - 1, 0)


@cython.final
@cython.cclass
class FalseStretches:
    """Finds by interval arithmetic how far an expression stays false as one of its variables rises."""

    partial: PartialAssignment
    declared: Domains
    known: dict[int, tuple[Intervals, list[int]] | None]  # by constraint
    by_tree: dict[int, Intervals]
    scope: vector[cython.int]

    def __init__(self, partial: PartialAssignment) -> None:
        self.partial, self.known, self.by_tree = partial, {}, {}

    def _read(self, number: int) -> tuple[Intervals, list[int]] | None:
        constraint, variables = self.partial.problem.instance.constraints[number], self.partial.variables
        if constraint.type != "expr":
            return None
        if self.declared is None:
            self.declared = Domains(variables, self.partial.clock)
        scope, tree = variables.numbers(constraint.scope()), constraint.tree
        if id(tree) not in self.by_tree:
            self.by_tree[id(tree)] = Intervals(Program(tree, len(scope), variables))
        return self.by_tree[id(tree)], scope

    def end(self, constraint: int, variable: cython.int) -> int | None:
        """The first value after the one in the workspace for which the constraint might hold."""
        if constraint not in self.known:
            self.known[constraint] = self._read(constraint)
        if self.known[constraint] is None:
            return None
        intervals: Intervals
        intervals, self.scope = self.known[constraint]
        intervals.scope = self.scope.data()
        workspace, own = cython.address(self.partial.workspace), intervals.box.data()
        for slot in range(self.scope.size()):
            if workspace.chosen[self.scope[slot]] < 0:
                return None
            value = value_in(workspace, self.scope[slot])
            intervals.box[slot] = Interval(value, value)
            if self.scope[slot] == variable:
                own += slot
        first: int64_t = own.low + 1
        last: int64_t = workspace.scales[variable].last
        stride: int64_t = SHORTEST_STRIDE
        while stride >= SHORTEST_STRIDE and first <= last:
            own[0] = Interval(first, min(first + stride - 1, last))
            if intervals.judge(self.declared) == NEVER:
                first, stride = first + stride, 2 * stride
            else:
                stride //= 2
        return first
