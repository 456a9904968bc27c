"""The rules for no_overlap and cumulative. A task is a box of one dimension."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.problem import Problem
from cython.cimports.solver.partial.rules.rule import EVERY, NONE, Culprits, Rule, Workspace, value_in

from solver.model.constraints import Cumulative, NoOverlap

# A variable with its declared bounds; or -1, with a constant for both.
Operand = cython.struct(variable=cython.int, least=int64_t, most=int64_t)
Patch = cython.struct(corner=cython.pointer[int64_t], width=cython.int, height=cython.int)
Span = cython.struct(start=int64_t, end=int64_t)
# A box is filed under the cell of its origin only, so a search reaches back by the longest box.
Axis = cython.struct(first=int64_t, longest=int64_t, shift=cython.int)
POINTS_PER_BOX = 256
LARGEST_PAINTED = 1024


@cython.cfunc
def read_operand(problem: Problem, operand: str | int) -> Operand:
    if not isinstance(operand, str):
        return Operand(-1, operand, operand)
    variable = problem.variables.number(operand)
    return Operand(
        variable, problem.variables.scales[variable].first, problem.variables.scales[variable].last
    )


@cython.cfunc
@cython.inline
def operand_value(workspace: cython.pointer[Workspace], operand: Operand) -> int64_t:
    return operand.least if operand.variable < 0 else value_in(workspace, operand.variable)


@cython.cclass
class BoxRule(Rule):
    """Files the placed boxes in a hashed grid on the first two dimensions. A subclass says what collides."""

    dimensions: cython.int
    fields: vector[Operand]  # for each box: origins, sizes, and a task's demand
    stride: cython.int
    boxes_of: vector[vector[cython.int]]  # each slot
    unassigned: vector[cython.int]  # of each box's variables
    spans: vector[Span]
    solid: vector[cython.char]  # placed, and of some size
    axes: vector[Axis]
    columns: uint64_t
    buckets: vector[cython.int]
    chain: vector[cython.int]
    near: vector[cython.int]
    loads: vector[int64_t]  # the load on each point, where the area is small enough; it spares most searches
    height: int64_t
    hopeless: cython.bint  # the boxes without variables collide, so nothing can be assigned

    def __init__(self, problem: Problem, number: int, boxes: list[list[str | int]], dimensions: int) -> None:
        super().__init__(problem, number)
        self.dimensions, self.stride = dimensions, len(boxes[0]) if boxes else 0
        self.boxes_of.resize(self.scope.size())
        slots = self.slots()
        self.unassigned.resize(len(boxes))
        box: cython.int
        for box in range(len(boxes)):
            for operand in cython.cast(list, boxes[box]):
                self.fields.push_back(read_operand(problem, operand))
                if self.fields.back().variable >= 0:
                    slot: cython.int = slots[self.fields.back().variable]
                    if self.boxes_of[slot].empty() or self.boxes_of[slot].back() != box:
                        self.boxes_of[slot].push_back(box)
                        self.unassigned[box] += 1
        self.spans.resize(len(boxes) * dimensions)
        self.solid.resize(len(boxes))
        self.chain.resize(len(boxes))
        self.buckets.assign(cython.cast(cython.size_t, 8 << len(boxes).bit_length()), -1)
        if boxes:
            self._lay_grid()

    def _lay_grid(self) -> None:
        self.axes.assign(2, Axis(0, 1, 0))
        extents = [1, 1]
        for dimension in range(0 if self.fields.empty() else min(self.dimensions, 2)):
            axis = cython.address(self.axes[dimension])
            axis.first = last = self.fields[dimension].least
            for box in range(self.chain.size()):
                fields = self.fields.data() + box * self.stride + dimension
                axis.first = min(axis.first, fields[0].least)
                last = max(last, fields[0].most)
                axis.longest = max(axis.longest, fields[self.dimensions].most)
            axis.shift = cython.cast(object, axis.longest).bit_length() - 1
            if dimension == 0:
                self.columns = (((last - axis.first) >> axis.shift) + 2) | 1
            extents[dimension] = last - axis.first + axis.longest
        largest = cython.cast(object, self.axes[0].longest) * self.axes[1].longest
        if (
            self.dimensions <= 2
            and largest <= LARGEST_PAINTED
            and extents[0] * extents[1] <= POINTS_PER_BOX * (self.chain.size() + 16)
        ):
            self.height = extents[1]
            self.loads.resize(extents[0] * extents[1])

    def bulks(self) -> list[float] | None:
        bulks = []
        for slot in range(self.scope.size()):
            total: cython.double = 0
            for box in self.boxes_of[slot]:
                bulk: cython.double = 1
                for field in range(box * self.stride + self.dimensions, (box + 1) * self.stride):
                    bulk *= self.fields[field].least
                total += bulk
            bulks.append(total)
        return bulks

    def next_to_try(self, slot: cython.int) -> int | None:
        """Known when the variable is one box's origin on one axis, and nothing else."""
        if self.hopeless:
            return INT64_MAX
        if self.boxes_of[slot].size() != 1:
            return None
        box = self.boxes_of[slot][0]
        axis: cython.int = -1
        for field in range(self.stride):
            if self.fields[box * self.stride + field].variable == self.scope[slot]:
                axis = field if axis < 0 else self.stride
        if axis >= self.dimensions or self.unassigned[box] != 1 or not self.measure(box):
            return None
        self.find_near(box, 0)
        return self.end_of_obstacle(box, axis)

    @cython.cfunc
    def end_of_obstacle(self, box: cython.int, axis: cython.int) -> int64_t:
        """Where, among the boxes in `near`, the last thing in the box's way ends."""
        end = self.spans[box * self.dimensions + axis].start
        for other in self.near:
            end = max(end, self.spans[other * self.dimensions + axis].end)
        return end

    @cython.cfunc
    def attach(self, workspace: cython.pointer[Workspace]) -> cython.void:
        self.workspace = workspace
        culprits = cython.declare(vector[cython.int])
        for box in range(self.chain.size()):
            if self.unassigned[box] == 0 and self.measure(box):
                self.hopeless |= self.collides(box, cython.address(culprits), NONE)
                self.file(box)

    @cython.cfunc
    def measure(self, box: cython.int) -> cython.bint:
        """Read the box from the workspace. False when it has no size."""
        fields = self.fields.data() + box * self.stride
        for dimension in range(self.dimensions):
            start = operand_value(self.workspace, fields[dimension])
            size = operand_value(self.workspace, fields[self.dimensions + dimension])
            if size == 0:
                return False
            self.spans[box * self.dimensions + dimension] = Span(start, start + size)
        return True

    @cython.cfunc
    @cython.final
    def cell(self, dimension: cython.int, place: int64_t) -> int64_t:
        return (place - self.axes[dimension].first) >> self.axes[dimension].shift

    @cython.cfunc
    @cython.final
    def bucket(self, column: int64_t, row: int64_t) -> cython.p_int:
        return self.buckets.data() + ((row * self.columns + column) & (self.buckets.size() - 1))

    @cython.cfunc
    @cython.final
    def home(self, box: cython.int) -> cython.p_int:
        spans = self.spans.data() + box * self.dimensions
        return self.bucket(
            self.cell(0, spans[0].start), self.cell(1, spans[1].start) if self.dimensions > 1 else 0
        )

    @cython.cfunc
    @cython.final
    def file(self, box: cython.int) -> cython.void:
        head = self.home(box)
        self.chain[box], head[0] = head[0], box
        self.solid[box] = True
        self.paint(box, self.demand(box))

    @cython.cfunc
    @cython.final
    def unfile(self, box: cython.int) -> cython.void:
        if self.solid[box]:
            link = self.home(box)
            while link[0] != box:
                link = self.chain.data() + link[0]
            link[0] = self.chain[box]
            self.solid[box] = False
            self.paint(box, -self.demand(box))

    @cython.cfunc
    @cython.final
    def patch(self, box: cython.int) -> Patch:
        spans = self.spans.data() + box * self.dimensions
        patch: Patch = Patch(
            self.loads.data() + (spans[0].start - self.axes[0].first) * self.height,
            spans[0].end - spans[0].start,
            1,
        )
        if self.dimensions > 1:
            patch.corner += spans[1].start - self.axes[1].first
            patch.height = spans[1].end - spans[1].start
        return patch

    @cython.cfunc
    @cython.final
    def paint(self, box: cython.int, load: int64_t) -> cython.void:
        if self.loads.empty():
            return
        patch = self.patch(box)
        self.workspace.work += patch.width * patch.height
        for column in range(patch.width):
            for row in range(patch.height):
                patch.corner[column * self.height + row] += load

    @cython.cfunc
    @cython.final
    def has_room(self, box: cython.int) -> cython.bint:
        patch, room = self.patch(box), self.room(box)
        for column in range(patch.width):
            self.workspace.work += 1 + patch.height
            for row in range(patch.height):
                if patch.corner[column * self.height + row] > room:
                    return False
        return True

    @cython.cfunc
    def demand(self, box: cython.int) -> int64_t:
        return 1

    @cython.cfunc
    def room(self, box: cython.int) -> int64_t:
        """The load that the others may have where this box lies."""
        return 0

    @cython.cfunc
    @cython.final
    def find_near(self, box: cython.int, most: cython.size_t) -> cython.void:
        """Put up to `most` filed boxes that overlap this one in `near`."""
        spans = self.spans.data() + box * self.dimensions
        first_row: int64_t = 0
        last_row: int64_t = 0
        if self.dimensions > 1:
            first_row = self.cell(1, spans[1].start - self.axes[1].longest + 1)
            last_row = self.cell(1, spans[1].end - 1)
        self.near.clear()
        for row in range(first_row, last_row + 1):
            for column in range(
                self.cell(0, spans[0].start - self.axes[0].longest + 1), self.cell(0, spans[0].end - 1) + 1
            ):
                other: cython.int = self.bucket(column, row)[0]
                self.workspace.work += 3
                while other >= 0:
                    self.workspace.work += 4
                    if overlap(spans, self.spans.data() + other * self.dimensions, self.dimensions):
                        self.near.push_back(other)
                        if self.near.size() == most:
                            return
                    other = self.chain[other]

    @cython.cfunc
    @cython.final
    def blame(self, box: cython.int, culprits: Culprits) -> cython.void:
        for field in range(box * self.stride, (box + 1) * self.stride):
            if self.fields[field].variable >= 0:
                culprits.push_back(self.fields[field].variable)

    @cython.cfunc
    def collides(self, box: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        return False

    @cython.cfunc
    def put(self, slot: cython.int) -> cython.void:
        for box in self.boxes_of[slot]:
            self.unassigned[box] -= 1
            if self.unassigned[box] == 0 and self.measure(box):
                self.file(box)

    @cython.cfunc
    def take(self, slot: cython.int) -> cython.void:
        for box in self.boxes_of[slot]:
            self.unassigned[box] += 1
            self.unfile(box)

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        if self.hopeless:
            return True
        # One variable can complete several boxes, which must be tried against each other too.
        several: cython.bint = self.boxes_of[slot].size() > 1
        found: cython.bint = False
        for box in self.boxes_of[slot]:
            if self.unassigned[box] == 1 and (wanted == EVERY or not found) and self.measure(box):
                if not self.loads.empty() and self.has_room(box):
                    pass
                elif (wanted == NONE and not self.loads.empty()) or self.collides(box, culprits, wanted):
                    found = True
                    if wanted != NONE:
                        self.blame(box, culprits)
                if several:
                    self.file(box)
        if several:
            for box in self.boxes_of[slot]:
                self.unfile(box)
        return found


@cython.cfunc
@cython.inline
def overlap(one: cython.pointer[Span], other: cython.pointer[Span], dimensions: cython.int) -> cython.bint:
    for dimension in range(dimensions):
        if one[dimension].end <= other[dimension].start or other[dimension].end <= one[dimension].start:
            return False
    return True


@cython.final
@cython.cclass
class NoOverlapRule(BoxRule):
    def __init__(self, problem: Problem, number: int, constraint: NoOverlap) -> None:
        boxes = [box.origin + box.size for box in constraint.boxes]
        super().__init__(problem, number, boxes, len(constraint.boxes[0].origin))

    @cython.cfunc
    def collides(self, box: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        self.find_near(box, 0 if wanted == EVERY else 1)
        for other in self.near:
            self.blame(other, culprits)
        return not self.near.empty()


@cython.final
@cython.cclass
class CumulativeRule(BoxRule):
    capacity: Operand
    steps: vector[pair[int64_t, int64_t]]

    def __init__(self, problem: Problem, number: int, constraint: Cumulative) -> None:
        super().__init__(problem, number, [[t.start, t.duration, t.demand] for t in constraint.tasks], 1)
        self.capacity = read_operand(problem, constraint.capacity)

    @cython.cfunc
    def demand(self, box: cython.int) -> int64_t:
        return operand_value(self.workspace, self.fields[3 * box + 2])

    @cython.cfunc
    def room(self, box: cython.int) -> int64_t:
        capacity = (
            value_in(self.workspace, self.capacity.variable)
            if self.has_set_capacity()
            else self.capacity.most
        )
        return max(capacity, 0) - self.demand(box)

    @cython.cfunc
    def has_set_capacity(self) -> cython.bint:
        return self.capacity.variable >= 0 and self.workspace.chosen[self.capacity.variable] >= 0

    @cython.cfunc
    def collides(self, box: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        """Sweep the task's time, and blame those that run at an overloaded moment."""
        room = self.room(box)
        self.find_near(box, 0)
        self.steps.clear()
        load: int64_t = 0
        start, end = self.spans[box].start, self.spans[box].end
        for other in self.near:
            if self.spans[other].start <= start:
                load += self.demand(other)
            else:
                self.steps.push_back(pair[int64_t, int64_t](self.spans[other].start, self.demand(other)))
            if self.spans[other].end < end:
                self.steps.push_back(pair[int64_t, int64_t](self.spans[other].end, -self.demand(other)))
        self.workspace.work += 16 * self.near.size()
        found: cython.bint = load > room
        if found:
            self.blame_running(start, culprits)
        if wanted == EVERY or not found:
            sort(self.steps.begin(), self.steps.end())
            for step in self.steps:
                load += step.second
                if load > room and step.second > 0:
                    self.blame_running(step.first, culprits)
                    found = True
                    if wanted != EVERY:
                        break
        if found and self.has_set_capacity():
            culprits.push_back(self.capacity.variable)
        return found

    @cython.cfunc
    def end_of_obstacle(self, box: cython.int, axis: cython.int) -> int64_t:
        end, room = self.spans[box].start, self.room(box)
        if self.fields[3 * box].variable == self.capacity.variable:
            return end
        if room < 0:
            return INT64_MAX
        self.steps.clear()
        for other in self.near:
            self.steps.push_back(pair[int64_t, int64_t](self.spans[other].start, self.demand(other)))
            self.steps.push_back(pair[int64_t, int64_t](self.spans[other].end, -self.demand(other)))
        self.workspace.work += 32 * self.near.size()
        sort(self.steps.begin(), self.steps.end())
        load: int64_t = 0
        for step in self.steps:
            if load > room:
                end = max(end, step.first)
            load += step.second
        return end

    @cython.cfunc
    def blame_running(self, moment: int64_t, culprits: Culprits) -> cython.void:
        for other in self.near:
            if self.spans[other].start <= moment < self.spans[other].end and self.demand(other):
                self.blame(other, culprits)

    @cython.cfunc
    def clashes(self, slot: cython.int, culprits: Culprits, wanted: cython.int) -> cython.bint:
        found: cython.bint = BoxRule.clashes(self, slot, culprits, wanted)
        if self.scope[slot] == self.capacity.variable and not self.hopeless:
            for task in range(self.chain.size()):
                if self.solid[task] and (wanted == EVERY or not found):
                    self.unfile(task)
                    if self.collides(task, culprits, wanted):
                        self.blame(task, culprits)
                        found = True
                    self.file(task)
        return found
