"""An index of the constraints that come by the million: bare strings such as "a != b"."""

from array import array

from solver.model.expression.shapes import Shape


class Pairs:
    """Columns over an instance's constraints, so that a loop over all of them need not visit each object.

    A bare pair is a hard expression on two different integer variables. Any may be among the `others`.
    """

    def __init__(self) -> None:
        self.shapes: list[Shape | None] = []  # for each constraint; None for one of the others
        self.ends = array("i")  # for each constraint, the positions of its two variables
        self.others: list[int] = []

    def add_other(self) -> None:
        self.others.append(len(self.shapes))
        self.shapes.append(None)
        self.ends.extend((-1, -1))
