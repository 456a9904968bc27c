"""Answer whether some of the constraints, or some of the units, have a solution on their own."""

from solver.context import Context
from solver.core.statistics import Statistics
from solver.exact.prover import Prover
from solver.learning.encoding.encoding import Encoding
from solver.model.options import Options

WORK_TO_BUILD = 3_000  # for each constraint of a part
WORK_PER_ASSUMPTION = 30
ANY_NUMBER = 2**60


def context_of_part(context: Context, numbers: list[int]) -> Context:
    """These constraints and their variables, on their own but for the pins. Raises OutOfTimeError."""
    context.clock.spend_or_raise(WORK_TO_BUILD * len(numbers))
    part = context.instance.part(numbers)
    pins = {name: value for name, value in (context.options.pinned or {}).items() if name in part.positions}
    return Context(part, Options.model_construct(pinned=pins), context.clock, "strong")


class LearningRefuter:
    """Each member has a literal, which is assumed. What is learnt from one question serves the next."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.core: list[int] = []

    def literal(self, member: int) -> int:
        raise NotImplementedError

    def build(self, work: int) -> bool:
        return self.encoding.build(self.encoding.engine.clock.work + work)

    def solve(self, assumptions: list[int], work: int, conflicts: int = ANY_NUMBER) -> bool | None:
        engine, literals = self.encoding.engine, list(map(self.literal, assumptions))
        engine.clock.try_spend(WORK_PER_ASSUMPTION * len(literals) + (work if engine.is_stalled else 0))
        verdict: bool | None = engine.solve(literals, work, conflicts)
        if verdict is False:
            used = set(engine.core)
            self.core = [member for member, x in zip(assumptions, literals, strict=True) if x in used]
        return verdict


class ConstraintRefuter(LearningRefuter):
    """The members are these constraints."""

    def __init__(self, context: Context, numbers: list[int]) -> None:
        super().__init__(Encoding(context_of_part(context, numbers), is_complete=True))
        self.places = {number: place for place, number in enumerate(numbers)}
        self.encoding.plan(with_selectors=True)

    def literal(self, member: int) -> int:
        return self.encoding.selectors[self.places[member]]


class UnitRefuter(LearningRefuter):
    """The members are units, which are to be assigned while any others may be blank."""

    def __init__(self, context: Context) -> None:
        super().__init__(Encoding(context, is_complete=False, statistics=Statistics()))
        self.encoding.keeps_pinned = False
        self.encoding.plan()

    def literal(self, member: int) -> int:
        return self.encoding.builder.unit_presence(member)


class PartRefuter:
    """The members are constraints. It builds each question in the bitset engine, which takes any number."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.core: list[int] = []

    def solve(self, assumptions: list[int], work: int, conflicts: int = ANY_NUMBER) -> bool | None:
        alone, self.core = context_of_part(self.context, assumptions), assumptions
        return Prover(alone, alone.statistics, alone.incumbent).decide(
            range(alone.variables.unit_count), work
        )
