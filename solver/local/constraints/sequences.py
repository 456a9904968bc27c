"""Constraints on a row of values: regular, table and lex."""

import cython
from cython.cimports.libc.stdint import int64_t, uint64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import words_for
from cython.cimports.solver.core.random import random_below
from cython.cimports.solver.local.term import BLANK, Alphabet, Signals, Term


@cython.final
@cython.cclass
class Automaton:
    """A deterministic automaton that never rejects, but marks the steps at which the word goes wrong.

    A step is twice the next state, plus 1 for a fault. Each state has a step for a blank, then one for a
    value that is no letter, then one for each letter. It starts in state 0.
    """

    alphabet: Alphabet
    steps: vector[cython.int]
    accepts: vector[cython.char]
    width: cython.int

    def __init__(self, alphabet: Alphabet, steps: list[int], accepts: list[bool]) -> None:
        self.alphabet, self.steps, self.accepts = alphabet, steps, accepts
        self.width = len(steps) // len(accepts)


@cython.final
@cython.cclass
class Regular(Term):
    """The number of faults in the word. A change is followed only until the states are as they were."""

    automaton: Automaton
    steps: vector[int64_t]  # the start, then the step taken at each slot
    faults: int64_t

    def __init__(self, signals: Signals, inputs: list[int], automaton: Automaton) -> None:
        super().__init__(signals, inputs)
        self.automaton = automaton
        self.steps.push_back(0)
        for _ in inputs:
            self.steps.push_back(automaton.steps[(self.steps.back() >> 1) * automaton.width])
            self.faults += self.steps.back() & 1

    @cython.cfunc
    def measure(self) -> int64_t:
        table, width = self.automaton.steps.data(), self.automaton.width
        steps, faults = self.steps.data() + 1, self.faults
        count: cython.int = self.inputs.size()
        for first in self.changed.data()[: self.changed_count]:
            for slot in range(first, count):
                value = self.input(slot)
                step = table[
                    (steps[slot - 1] >> 1) * width
                    + (0 if value == BLANK else self.automaton.alphabet.letter(value) + 2)
                ]
                self.signals.work += 2
                if step == steps[slot]:
                    break
                faults += (step & 1) - (steps[slot] & 1)
                self.signals.write(steps + slot, step)
        if faults != self.faults:
            self.signals.write(cython.address(self.faults), faults)
        return faults + (not self.automaton.accepts[steps[count - 1] >> 1])

    @cython.cfunc
    def culprit(self) -> cython.int:
        random = cython.address(self.signals.random)
        count: cython.int = self.inputs.size()
        wanted: cython.int = random_below(random, self.faults)
        self.signals.work += count // 2
        for slot in range(count):
            wanted -= self.steps[slot + 1] & 1
            if wanted < 0:
                return max(slot - random_below(random, 1 + random_below(random, 8)), 0)
        return random_below(random, count)


@cython.final
@cython.cclass
class Supports:
    """For each column of a table: the rows that a wildcard fits, then those that each letter fits."""

    alphabets: list[Alphabet]
    starts: vector[cython.size_t]
    masks: vector[uint64_t]
    width: cython.int

    def __init__(self, rows: list[list[int | None]], columns: int) -> None:
        self.alphabets, self.width = [], words_for(len(rows))
        column: cython.int
        for column in range(columns):
            codes = [row[column] for row in rows]
            alphabet = Alphabet(sorted(set(codes) - {None}))
            self.alphabets.append(alphabet)
            self.starts.push_back(self.masks.size())
            self.masks.resize(self.masks.size() + (alphabet.codes.size() + 1) * self.width)
            masks = self.masks.data() + self.starts[column]
            number: cython.int
            for number, code in enumerate(codes):
                letter: cython.int = 0 if code is None else alphabet.letter(code) + 1
                masks[letter * self.width + (number >> 6)] |= cython.cast(uint64_t, 1) << (number & 63)
            for word in range(self.width, (alphabet.codes.size() + 1) * self.width):
                masks[word] |= masks[word % self.width]


@cython.final
@cython.cclass
class Table(Term):
    """Forbidden rows: 1 if one matches. Allowed rows: how often, from left to right, the matches run out."""

    supports: Supports
    allows: cython.bint
    matching: vector[uint64_t]

    def __init__(self, signals: Signals, inputs: list[int], supports: Supports, allows: bool) -> None:
        super().__init__(signals, inputs)
        self.supports, self.allows = supports, allows
        self.matching.resize(supports.width)

    @cython.cfunc
    def measure(self) -> int64_t:
        if self.blanks >= self.sleeps_at:
            return 0
        width, matching = self.supports.width, self.matching.data()
        faults: int64_t = 0
        afresh: cython.bint = True
        for slot in range(self.inputs.size()):
            value = self.input(slot)
            if value == BLANK and self.allows:
                continue
            letter = cython.cast(Alphabet, self.supports.alphabets[slot]).letter(value)
            mask = self.supports.masks.data() + self.supports.starts[slot] + (letter + 1) * width
            left: uint64_t = 0
            for word in range(width):
                matching[word] = mask[word] if afresh else matching[word] & mask[word]
                left |= matching[word]
            self.signals.work += 2 + width // 2
            afresh = left == 0
            faults += afresh
        return faults if self.allows else faults == 0


@cython.final
@cython.cclass
class Lex(Term):
    """The rows that do not come before the next. The inputs are the rows, one after another."""

    rows: cython.int
    strict: cython.bint

    def __init__(self, signals: Signals, inputs: list[int], rows: int, strict: bool) -> None:
        super().__init__(signals, inputs)
        self.rows, self.strict = rows, strict

    @cython.cfunc
    def measure(self) -> int64_t:
        length: cython.int = self.inputs.size() // self.rows
        faults: int64_t = 0
        for row in range(1, self.rows):
            slot = row * length
            while slot < (row + 1) * length and self.input(slot - length) == self.input(slot):
                slot += 1
            faults += (
                self.strict if slot == (row + 1) * length else self.input(slot - length) > self.input(slot)
            )
            self.signals.work += 2 + slot - row * length
        return faults
