"""The constraints that hold figures within limits: linear, count, distinct, runs and agenda."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from solver.learning.encoding.linear import Linear, constant, total
from solver.learning.encoding.rule import Rule
from solver.learning.encoding.tasks import Task, cover_by_slot
from solver.learning.encoding.variables import Builder
from solver.learning.literals import FALSE, TRUE, TooLargeError, negation
from solver.model import constraints as model

LONGEST_DAY = 10_000
MOST_IN_STRETCHES = 300_000  # places in all the windows of one constraint, or in all the runs that it forbids


def _afford(places: int) -> None:
    """Overlapping stretches are written out one by one, which takes the square of the constraint's size."""
    if places > MOST_IN_STRETCHES:
        raise TooLargeError


def compare_range(rule: Rule, lowest: Linear, highest: Linear, op: str, rhs: int) -> None:
    """Some total from `lowest` to `highest` compares with `rhs`."""
    builder = rule.builder
    if op == "!=":
        rule.forbid(builder.nonpositive(-lowest + rhs), builder.nonpositive(highest - rhs))
    if op in ("<", "<=", "=="):
        rule.limit(lowest - rhs + (op == "<"))
    if op in (">", ">=", "=="):
        rule.limit(-highest + rhs + (op == ">"))


def add_linear(builder: Builder, constraint: model.Linear, rule: Rule) -> None:
    terms, op, rhs = constraint.terms(), constraint.op, constraint.rhs
    if builder.is_complete and not rule.is_soft and op in ("==", "!="):
        difference = total(builder.term(name) * factor for name, factor in terms.items()) - rhs
        (builder.require_zero if op == "==" else builder.require_nonzero)(difference, rule.when)
        return
    if not builder.is_complete and constraint.violation({}, builder.instance.domains):
        rule.only_when(builder.any_present(constraint.variables))

    def extreme(sign: int) -> Linear:
        return total(
            builder.filled(n, builder.span(n)[factor * sign > 0]) * factor for n, factor in terms.items()
        )

    lowest = constant(0) if op[0] == ">" else extreme(-1)
    compare_range(rule, lowest, constant(0) if op[0] == "<" else extreme(1), op, rhs)


def add_count(builder: Builder, constraint: model.Count, rule: Rule) -> Iterator[None]:
    names, sizes = constraint.unrolled()
    if constraint.window:
        _afford(
            sum(end - first for first, end, _, _ in constraint.windows(builder.instance.domains)) - len(names)
        )
    if not builder.is_complete and constraint.violation({}, builder.instance.domains):
        rule.only_when(builder.any_present(names))
    codes_by_worth = defaultdict(set)
    for value, worth in constraint.worth().items():
        codes_by_worth[worth].add(builder.code(value))
    largest = constraint.largest_value_size()
    loads, hopes = [], []
    for name, size in zip(names, sizes or [1] * len(names), strict=True):
        load = total(
            builder.number(builder.takes(name, codes)) * worth for worth, codes in codes_by_worth.items()
        )
        loads.append(load * size)
        if constraint.min:
            hopes.append(_with_blank(builder, name, codes_by_worth, load, largest) * size)
        yield
    for first, end, least, most in constraint.windows(builder.instance.domains):
        if most is not None:
            rule.limit(total(loads[first:end]) - most)
        if least:
            rule.limit(-total(hopes[first:end]) + least)
        yield


def _with_blank(
    builder: Builder, name: str, codes: dict[int, set[int]], load: Linear, largest: int
) -> Linear:
    """A variable's load if a blank counts for the largest. It is one term, which propagates better."""
    blank = negation(builder.presence(name))
    if blank == FALSE:
        return load
    if len(codes) == 1:
        return builder.number(builder.any_of((builder.takes(name, codes[largest]), blank))) * largest
    cases = [(builder.takes(name, members), worth) for worth, members in codes.items()] + [(blank, largest)]
    return builder.select_constant([*cases, (negation(builder.any_of(literal for literal, _ in cases)), 0)])


def add_distinct(builder: Builder, constraint: model.Distinct, rule: Rule) -> None:
    names = list(dict.fromkeys(constraint.variables))
    if not builder.is_complete and constraint.violation({}, builder.instance.domains):
        rule.only_when(builder.any_present(names))
    if sum(len(builder.declared[builder.positions[name]]) for name in names) <= 50 * len(names) ** 2:
        holders = defaultdict(list)
        for name in names:
            for value, literal in builder.column(name).items():
                holders[value].append(literal)
        used = builder.count(map(builder.any_of, holders.values()))
    else:  # count the variables that are the first with their value
        firsts = []
        for place, name in enumerate(names):
            repeats = [
                builder.all_present([other], builder.equals(builder.term(name) - builder.term(other), 0))
                for other in names[:place]
            ]
            firsts.append(builder.all_of([builder.presence(name), *map(negation, repeats)]))
        used = builder.count(firsts)
    if constraint.max is not None:
        rule.limit(used - constraint.max)
    if constraint.min:
        blanks = builder.count(negation(builder.presence(name)) for name in names)
        rule.limit(-used - blanks + constraint.min)


def add_runs(builder: Builder, constraint: model.Runs, rule: Rule) -> Iterator[None]:
    row, codes = constraint.unrolled(), set(map(builder.code, constraint.values))
    if not builder.is_complete and constraint.violation({}, builder.instance.domains):
        rule.only_when(builder.any_present(row.names))
    taken = [builder.takes(name, codes) for name in row.names]
    members = [TRUE] * row.carried + taken
    repeated = len(row.names) - len(constraint.variables)
    if row.longest is not None:
        _afford((len(members) - row.longest) * row.longest)
        yield from _limit_long_runs(rule, members[max(repeated - row.longest, 0) :], row.longest)
    if constraint.min:
        _afford(len(members) * min(constraint.min, len(members)))
        others = [builder.all_present([n], negation(m)) for n, m in zip(row.names, taken, strict=True)]
        start, end = (FALSE if is_open else TRUE for is_open in (row.open_start, row.open_end))
        stops = [start, *[FALSE] * row.carried, *others, end]
        yield from _limit_short_runs(rule, members, stops, constraint.min, not builder.is_complete, repeated)


def _limit_long_runs(rule: Rule, members: Sequence[int], longest: int) -> Iterator[None]:
    for start in range(len(members) - longest):
        rule.forbid(*members[start : start + longest + 1])
        yield


def _limit_short_runs(
    rule: Rule,
    members: Sequence[int],
    stops: Sequence[int],
    shortest: int,
    has_blanks: bool,
    first_end: int = 0,
) -> Iterator[None]:
    """`stops` says of each place that it ends a run, with one more place at each end.

    Runs that end before `first_end` are passed over, since a cycle repeats them.
    """
    builder = rule.builder
    for start in range(len(members)):
        begun, unbroken = members[start], stops[start]
        for end in range(start + 1, min(start + shortest, len(members) + 1)):
            if has_blanks:
                begun = builder.any_of((begun, members[end - 1]))
            # A stop in between would only make a run shorter still, so a hard rule need not mention it.
            if rule.is_soft:
                unbroken = builder.all_of((unbroken, negation(stops[end])))
            if end >= first_end:
                rule.forbid(unbroken, begun, stops[end + 1], amount=shortest - (end - start))
        yield


def add_agenda(builder: Builder, constraint: model.Agenda, rule: Rule) -> Iterator[None]:
    if constraint.day_length > LONGEST_DAY:
        raise TooLargeError
    if not builder.is_complete and constraint.violation({}, builder.instance.domains):
        rule.only_when(builder.any_present(constraint.scope()))
    tasks = [Task.read(builder, task.start, task.duration) for task in constraint.tasks]
    days: dict[int, list[int]] = defaultdict(lambda: [FALSE] * constraint.day_length)
    for slot, covers in (yield from cover_by_slot(builder, tasks)).items():
        days[slot // constraint.day_length][slot % constraint.day_length] = builder.any_of(
            c for _, c in covers
        )
        yield
    waiting = [
        (negation(builder.all_present(task.terms())), duration)
        for task in constraint.tasks
        if (duration := builder.span(task.duration)[1])
    ]
    waiting = [(literal, duration) for literal, duration in waiting if literal != FALSE]
    for is_max, limit in ((True, constraint.max), (False, constraint.min or None)):
        if limit is None:
            continue
        faults = Rule(builder, True) if waiting else rule
        yield from _limit_days(faults, constraint, list(days.values()), is_max, limit)
        if not waiting:
            continue
        amount = total(faults.amounts)
        allowances = [constraint.allowances([duration])[0 if is_max else 1] for _, duration in waiting]
        everything = builder.bounds(amount)[1]
        mended = total(
            builder.number(literal) * (everything if allowance is None else allowance)
            for (literal, _), allowance in zip(waiting, allowances, strict=True)
        )
        rule.limit(amount - mended)


def _limit_days(
    rule: Rule, constraint: model.Agenda, days: list[list[int]], is_max: bool, limit: int
) -> Iterator[None]:
    builder, measure = rule.builder, constraint.measure
    if measure == "stretch":
        _afford(len(days) * constraint.day_length * min(limit, constraint.day_length))
        for busy in days:
            if is_max:
                yield from _limit_long_runs(rule, busy, limit)
            else:
                yield from _limit_short_runs(rule, busy, [TRUE, *map(negation, busy), TRUE], limit, False)
        return
    figures = []
    for busy in days:
        figures.append(builder.count(_counted_slots(builder, measure, busy)))
        yield
    if measure != "load" and not constraint.per_day:
        rule.limit(total(figures) - limit if is_max else -total(figures) + limit)
        return
    for figure, busy in zip(figures, days, strict=True):
        rule.limit(figure - limit if is_max else builder.number(builder.any_of(busy)) * limit - figure)


def _counted_slots(builder: Builder, measure: str, busy: list[int]) -> list[int]:
    """The literals that add up to a day's figure."""
    if measure == "days":
        return [builder.any_of(busy)]
    if measure == "isolated":
        free = [TRUE, *map(negation, busy), TRUE]
        return [builder.all_of((free[slot], literal, free[slot + 2])) for slot, literal in enumerate(busy)]
    if measure == "gaps":
        begun = list(accumulate(busy, lambda *pair: builder.any_of(pair)))
        goes_on = list(accumulate(reversed(busy), lambda *pair: builder.any_of(pair)))[::-1]
        inner = range(1, len(busy) - 1)
        return [builder.all_of((begun[slot - 1], negation(busy[slot]), goes_on[slot + 1])) for slot in inner]
    return busy
