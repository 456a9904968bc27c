"""What local search expects of a constraint or a part of the objective, and the values that they read."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.core.variables import Scale, Variables


@cython.final
@cython.cclass
class Signals:
    """The current value of each signal, and the trail that takes a move back.

    A signal is a variable, a constant or the output of a term. The variables come first, and begin blank.
    """

    def __init__(self, variables: Variables, has_blanks: bool, seed: int) -> None:
        self.variables, self.has_blanks = variables, has_blanks
        self.scales = variables.scales.data()
        self.values.assign(variables.count, BLANK)
        self.indices.assign(variables.count, -1)
        self.order.resize(variables.count)
        self.changes.resize(variables.count)
        self.random.state = seed % 2**64

    def new(self, constant: int | None = None) -> int:
        self.values.push_back(BLANK if constant is None else constant)
        return self.values.size() - 1

    @cython.cfunc
    def grow_trail(self) -> cython.void:
        self.trail.resize(2 * self.trail.size() + 256)


@cython.cclass
class Term:
    """An incremental function of some signals: the amount of a constraint, or a value that others read.

    inputs     its signals, by slot. One may occur twice.
    blanks     how many of the slots are blank. It is up to date when `measure` is called.
    sleeps_at  with so many blanks, the amount is 0 and the output is blank, whatever `measure` says.
    is_capped  any amount above 0 counts as 1, as for a soft constraint that is either broken or not.

    It begins as if every input were blank. Its state is changed through `signals.write` alone, so that a
    refused move leaves no trace.
    """

    def __init__(self, signals: Signals, inputs: list[int]) -> None:
        self.signals, self.inputs = signals, inputs
        self.changed.resize(len(inputs))
        self.sleeps_at = 1

    @cython.cfunc
    def measure(self) -> int64_t:
        """Its value, now that the slots in `changed[:changed_count]` have new values."""
        return 0

    @cython.cfunc
    def culprit(self) -> cython.int:
        """A slot, at random, among those whose change might lower the amount."""
        return random_below(cython.address(self.signals.random), self.inputs.size())

    @cython.cfunc
    def suggest(self, slot: cython.int) -> int64_t:
        """A promising value for this slot, at random; or BLANK."""
        return BLANK


@cython.final
@cython.cclass
class Alphabet:
    """Numbers some values from 0, in rising order. Any other value has the letter -1."""

    def __init__(self, codes: list[int]) -> None:
        self.codes = codes
        self.scale = Scale(len(codes), 0, -1, self.codes.data(), cython.NULL, cython.NULL)
        if not codes:
            return
        self.scale.first, self.scale.last = codes[0], codes[-1]
        if codes[-1] - codes[0] < 8 * len(codes) + 256:
            self.lookup.assign(cython.cast(cython.size_t, codes[-1] - codes[0] + 1), -1)
            for letter in range(self.codes.size()):
                self.lookup[self.codes[letter] - self.scale.first] = letter
            self.scale.lookup = self.lookup.data()
