"""Adds to a plan whatever fits without moving anything."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.partial.assignment import PartialAssignment

# A group can have more combinations than anyone could try. All get a quick look before any gets a long one.
QUICK_TRIES = 2_000
MOST_TRIES = 4_000_000
# With more combinations than this, carry on from where the last unit fitted, not from the first value.
FEW_COMBINATIONS = cython.declare(cython.double, 256)


def extend(plan: PartialAssignment) -> None:
    """Make the plan locally maximal, the heaviest units first, unless the clock stops."""
    filler = Filler(plan)
    variables, required = plan.variables, cython.cast(list, plan.incumbent.required)
    units = sorted(plan.units_left_out(), key=lambda unit: (-required[unit], -variables.weight(unit)))
    for tries in (QUICK_TRIES, MOST_TRIES):
        units = [unit for unit in units if filler.gives_up(unit, tries)]
    plan.publish()


def keep_what_fits(plan: PartialAssignment, wanted: vector[cython.int]) -> dict[int, int]:
    """Seat the units whose variables all have a wanted value, the heaviest first.

    Returns, for each variable that was refused, the constraint in its way.
    """
    variables = plan.variables
    refused = {}
    unit: cython.int
    for unit in sorted(plan.units_left_out(), key=variables.weight, reverse=True):
        members = variables.variables_in([unit])
        whole = True
        for member in members:
            whole = whole and wanted[member] >= 0
        if not whole:
            continue
        plan.begin(unit, 0)
        for member in members:
            if not plan.enter(member, wanted[member]):
                refused[member] = plan.blocker
                plan.undo()
                break
        else:
            plan.seat(unit)
    return refused


@cython.final
@cython.cclass
class Filler:
    plan: PartialAssignment
    offsets: vector[cython.int]  # for each member: the index to try first
    steps: vector[cython.int]  # and how many it has tried
    last_fit: vector[cython.int]

    def __init__(self, plan: PartialAssignment) -> None:
        self.plan = plan

    def gives_up(self, unit: cython.int, tries: int64_t) -> bool:
        """Seat the unit if it fits. True if that is still unknown after `tries` values."""
        plan = self.plan
        members, size = plan.variables.members(unit), plan.variables.unit_size(unit)
        if not plan.pay():
            return False
        plan.begin(unit, 0)
        self.choose_offsets(members, size)
        if size > 1:
            for member in members[:size]:
                if not self.fits_alone(member):
                    return False
        self.steps.assign(size, 0)
        depth: cython.int = 0
        while 0 <= depth < size:
            variable = members[depth]
            count = plan.board.scales[variable].count
            if self.steps[depth] == count:
                self.steps[depth] = 0
                depth -= 1
                if depth >= 0:
                    plan.take(members[depth])
                continue
            tries -= 1
            if tries < 0 or not plan.pay():
                plan.undo()
                return True
            index = self.nth_index(variable, (self.offsets[depth] + self.steps[depth]) % count)
            self.steps[depth] += 1
            if plan.enter(variable, index):
                depth += 1
        if depth == size:
            plan.seat(unit)
            for depth in range(size):
                self.last_fit[depth] = self.offsets[depth] + self.steps[depth] - 1
        else:  # the next may be at the start of a chain, and need the room that lies before
            self.last_fit.assign(size, 0)
        return False

    @cython.cfunc
    def choose_offsets(self, members: cython.p_int, size: cython.int) -> cython.void:
        combinations: cython.double = 1
        for member in members[:size]:
            combinations *= self.plan.board.scales[member].count
        self.last_fit.resize(size)
        self.offsets.assign(size, 0)
        if combinations > FEW_COMBINATIONS:
            for depth in range(size):
                self.offsets[depth] = self.last_fit[depth] % self.plan.board.scales[members[depth]].count

    @cython.cfunc
    def nth_index(self, variable: cython.int, place: cython.int) -> cython.int:
        listed = self.plan.board.scales[variable].listed
        return place if listed == cython.NULL else listed[place]

    @cython.cfunc
    def fits_alone(self, variable: cython.int) -> cython.bint:
        for index in range(self.plan.board.scales[variable].count):
            if self.plan.enter(variable, index):
                self.plan.take(variable)
                return True
            if not self.plan.pay():
                break
        return False
