"""agenda: the shape of one person's week. Forward checking on the rule for partial assignments."""

import cython
from cython.cimports.libc.stdint import INT64_MAX, int64_t, uint64_t
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit, lowest_bit, words_for
from cython.cimports.solver.core.domains import FIXED, Domains
from cython.cimports.solver.core.variables import Variables
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.expressions.arithmetic import Wide, ceiling_divide, modulo

from solver.model import constraints as model

MEASURES = ("days", "gaps", "isolated", "load", "stretch")
DAYS = cython.declare(cython.int, 0)
GAPS = cython.declare(cython.int, 1)
ISOLATED = cython.declare(cython.int, 2)
LOAD = cython.declare(cython.int, 3)
STRETCH = cython.declare(cython.int, 4)

MOST_STEPS = cython.declare(int64_t, 20_000)  # for trying each value of a variable against each busy stretch

# `unplaced` is the most slots that the task may still cover: 0 once it is placed.
Task = cython.struct(start=cython.int, duration=cython.int, unplaced=int64_t)


@cython.final
@cython.cclass
class Agenda(Propagator):
    """The placed tasks may miss the limits by an allowance: as much as the others could still mend."""

    variables: Variables
    tasks: vector[Task]
    day_length: int64_t
    measure: cython.int
    per_day: cython.bint
    least: int64_t
    most: int64_t

    busy: vector[pair[int64_t, int64_t]]  # the stretches that the placed tasks cover, in order
    trial: vector[pair[int64_t, int64_t]]
    # Of the unplaced tasks: how many there are, and the most slots and days that they can cover.
    spare_tasks: int64_t
    spare_slots: Wide
    spare_days: Wide
    # Of the stretches measured last: the figure over all days, and the distances from the limits.
    total: Wide
    excess: Wide
    lack: Wide
    # Tasks of one length and one declared domain fit at the same starts, so each start is tried once.
    tried_for: pair[int64_t, cython.int]
    tried: vector[uint64_t]
    refused: vector[uint64_t]

    def __init__(self, variables: Variables, constraint: model.Agenda) -> None:
        self.variables, self.day_length, self.per_day = variables, constraint.day_length, constraint.per_day
        self.measure, self.least = MEASURES.index(constraint.measure), constraint.min or 0
        self.most = INT64_MAX if constraint.max is None else constraint.max
        self.binds_early, self.slow, self.wakes_on = True, True, FIXED
        numbered = [variables.numbers(task.terms()) for task in constraint.tasks]
        self.scope = list(dict.fromkeys([term for task in numbered for term in task]))
        alike = [(duration, variables.kinds[start], start) for start, duration in numbered]
        for duration, _, start in sorted(alike):
            self.tasks.push_back(Task(start, duration, 0))

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        self.clear()
        for number in range(self.tasks.size()):
            task = cython.address(self.tasks[number])
            if domains.is_fixed(task.start) and domains.is_fixed(task.duration):
                self.place(task, domains.minimum(task.start), domains.minimum(task.duration))
            elif self.is_present(domains, task[0]):
                self.put_off(task, domains.maximum(task.duration))
            else:
                self.put_off(task, domains.scales[task.duration].last)
        if not self.holds() or not domains.clock.spend(20 * self.tasks.size()):
            return False
        has_all_its_days: cython.bint = self.measure == DAYS and self.total == self.most
        self.tried_for.first = -1
        for other in self.tasks:
            if not other.unplaced or not self.is_present(domains, other):
                continue
            varied = other.start if domains.size(other.duration) == 1 else other.duration
            is_last: cython.bint = varied == other.start or domains.size(other.start) == 1
            if is_last and domains.scales[varied].count <= MOST_STEPS // (self.busy.size() + 1):
                if not self.try_each_value(domains, other, varied):
                    return False
            elif has_all_its_days and not self.keep_to_busy_days(domains, other):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def is_present(self, domains: Domains, task: Task) -> cython.bint:
        return not domains.is_absent(task.start) and not domains.is_absent(task.duration)

    @cython.cfunc
    def try_each_value(self, domains: Domains, task: Task, variable: cython.int) -> cython.bint:
        """Remove the values with which the task would break the rule. Its other variable is fixed."""
        start, duration = domains.minimum(task.start), domains.minimum(task.duration)
        is_shared: cython.bint = variable != task.duration and duration == task.unplaced
        key = pair[int64_t, cython.int](duration if is_shared else -1, self.variables.kinds[variable])
        if not is_shared or key.first != self.tried_for.first or key.second != self.tried_for.second:
            self.tried_for = key
            self.tried.assign(cython.cast(cython.size_t, words_for(domains.scales[variable].count)), 0)
            self.refused = self.tried
        self.allow(task.unplaced, -1)
        word: cython.int
        for word in range(domains.low(variable) >> 6, (domains.high(variable) >> 6) + 1):
            untried: uint64_t = domains.word(variable, word) & ~self.tried[word]
            self.tried[word] |= untried
            while untried:
                value = self.variables.value_of(variable, 64 * word + lowest_bit(untried))
                start = value if variable == task.start else start
                duration = value if variable == task.duration else duration
                if not self.fits(start, start + duration):
                    self.refused[word] |= bit(lowest_bit(untried))
                untried &= untried - 1
                domains.clock.work += 8 * (self.busy.size() + 1)
            if not domains.drop_bits(variable, word, self.refused[word]):
                return False
        self.allow(task.unplaced, 1)
        return domains.clock.spend(4)

    @cython.cfunc
    def keep_to_busy_days(self, domains: Domains, task: Task) -> cython.bint:
        if domains.minimum(task.duration) == 0:
            return True
        free_from: int64_t = -INT64_MAX
        for stretch in self.busy:
            day_start = stretch.first - modulo(stretch.first, self.day_length)
            if not domains.remove_values(task.start, free_from, day_start - 1):
                return False
            free_from = stretch.second + modulo(-stretch.second, self.day_length)
        return domains.clock.spend(8 * self.busy.size()) and domains.remove_values(
            task.start, free_from, INT64_MAX
        )

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        variables = self.variables
        self.clear()
        for number in range(self.tasks.size()):
            task = cython.address(self.tasks[number])
            start: cython.int = chosen[task.start] if task.start < variables.count else 0
            duration: cython.int = chosen[task.duration] if task.duration < variables.count else 0
            if start < 0 or duration < 0:
                self.put_off(task, variables.scales[task.duration].last)
            else:
                self.place(
                    task, variables.value_of(task.start, start), variables.value_of(task.duration, duration)
                )
        return self.holds()

    @cython.cfunc
    def clear(self) -> cython.void:
        self.trial.clear()
        self.spare_tasks = self.spare_slots = self.spare_days = 0

    @cython.cfunc
    def place(self, task: cython.pointer[Task], start: int64_t, duration: int64_t) -> cython.void:
        task.unplaced = 0
        if duration:
            self.trial.push_back(pair[int64_t, int64_t](start, start + duration))

    @cython.cfunc
    def put_off(self, task: cython.pointer[Task], longest: int64_t) -> cython.void:
        task.unplaced = max(longest, 0)
        self.allow(task.unplaced, 1)

    @cython.cfunc
    def allow(self, duration: int64_t, sign: cython.int) -> cython.void:
        if duration:
            self.spare_tasks += sign
            self.spare_slots += sign * duration
            self.spare_days += sign * (ceiling_divide(duration - 1, self.day_length) + 1)

    @cython.cfunc
    def holds(self) -> cython.bint:
        """Merge the tasks that were placed into `busy`, and judge them."""
        sort(self.trial.begin(), self.trial.end())
        self.busy.clear()
        for stretch in self.trial:
            append(cython.address(self.busy), stretch.first, stretch.second)
        return self.judge(cython.address(self.busy))

    @cython.cfunc
    def fits(self, start: int64_t, end: int64_t) -> cython.bint:
        """Whether the rule holds with these slots busy as well."""
        trial = cython.address(self.trial)
        trial.clear()
        for stretch in self.busy:
            if start < end and start <= stretch.first:
                append(trial, start, end)
                end = start
            append(trial, stretch.first, stretch.second)
        if start < end:
            append(trial, start, end)
        return self.judge(trial)

    @cython.cfunc
    def judge(self, stretches: cython.pointer[vector[pair[int64_t, int64_t]]]) -> cython.bint:
        self.total = self.excess = self.lack = 0
        self.measure_days(stretches)
        if self.measure in (DAYS, ISOLATED) or (self.measure == GAPS and not self.per_day):
            self.compare(self.total, 1)
        if self.measure in (GAPS, ISOLATED):
            mendable: Wide = self.spare_slots + (self.spare_tasks if self.measure == ISOLATED else 0)
            return self.excess <= mendable and (self.lack == 0 or self.spare_tasks > 0)
        if self.measure == STRETCH:
            mendable = (self.spare_slots + self.spare_tasks) * max(self.least - 1, 0)
        else:
            mendable = self.spare_days if self.measure == DAYS else self.spare_slots
        return self.excess == 0 and self.lack <= mendable

    @cython.cfunc
    def measure_days(self, stretches: cython.pointer[vector[pair[int64_t, int64_t]]]) -> cython.void:
        """Cut the stretches where days end. Days that are busy throughout are counted in one step."""
        length = self.day_length
        day_end: int64_t = -INT64_MAX
        load: int64_t = 0
        gaps: int64_t = 0
        last_end: int64_t = 0
        for stretch in stretches[0]:
            start = stretch.first
            while start < stretch.second:
                if start >= day_end:
                    self.count_days(load, gaps, 1)
                    load, gaps, last_end = 0, 0, start
                    day_end = start - modulo(start, length) + length
                if day_end - start == length and stretch.second - start >= length:
                    days: int64_t = (stretch.second - start) // length
                    self.count_stretches(length, days)
                    self.count_days(length, 0, days)
                    start = day_end = start + days * length
                    continue
                gaps += start - last_end
                last_end = min(stretch.second, day_end)
                load += last_end - start
                self.count_stretches(last_end - start, 1)
                start = last_end
        self.count_days(load, gaps, 1)

    @cython.cfunc
    @cython.inline
    def count_stretches(self, length: int64_t, times: int64_t) -> cython.void:
        if self.measure == STRETCH:
            self.compare(length, times)
        elif self.measure == ISOLATED and length == 1:
            self.total += times

    @cython.cfunc
    @cython.inline
    def count_days(self, load: int64_t, gaps: int64_t, times: int64_t) -> cython.void:
        if not load:
            return
        if self.measure == LOAD or self.per_day:
            self.compare(gaps if self.per_day else load, times)
        elif self.measure in (DAYS, GAPS):
            self.total += times if self.measure == DAYS else gaps

    @cython.cfunc
    @cython.inline
    def compare(self, figure: Wide, times: int64_t) -> cython.void:
        if figure > self.most:
            self.excess += (figure - self.most) * times
        if figure < self.least:
            self.lack += (self.least - figure) * times


@cython.cfunc
@cython.inline
def append(
    stretches: cython.pointer[vector[pair[int64_t, int64_t]]], start: int64_t, end: int64_t
) -> cython.void:
    """Add a stretch that starts no sooner than the others, joining it to the last if they touch."""
    if stretches.empty() or start > stretches.back().second:
        stretches.push_back(pair[int64_t, int64_t](start, end))
    elif end > stretches.back().second:
        stretches.back().second = end
