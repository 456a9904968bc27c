"""Moves on the successors of a `circuit`, which keep it whole."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.variables import value_at
from cython.cimports.solver.local.moves.move import Move, Sampler
from cython.cimports.solver.local.state import REFUSED

Node = cython.struct(tour=cython.int, number=cython.int)


@cython.final
@cython.cclass
class Tour:
    """A `circuit`. Its `labels` have a signal for each node, whose value it hands to its successor."""

    successors: vector[cython.int]
    offset: int64_t
    labels: vector[vector[cython.int]]
    order: vector[cython.int]  # the nodes on the circuit
    positions: vector[cython.int]  # in `order`, or -1
    read_at: int64_t  # the commit of which those two are true

    def __init__(self, successors: list[int], offset: int, labels: list[list[int]]) -> None:
        self.successors, self.offset, self.labels, self.read_at = successors, offset, labels, -1


@cython.cclass
class TourMove(Move):
    """Gives a node a new successor, and keeps the circuit whole."""

    tours: list[Tour]
    nodes: vector[Node]
    tour: Tour
    size: cython.int

    def __init__(self, sampler: Sampler, variables: list[int], tours: list[Tour]) -> None:
        super().__init__(sampler, variables)
        self.tours = tours
        self.nodes.assign(self.suits.size(), Node(-1, -1))
        for number in range(len(tours)):
            self.tour = tours[number]
            for node in range(self.tour.successors.size()):
                self.nodes[self.tour.successors[node]] = Node(number, node)

    @cython.cfunc
    @cython.final
    def read(self, tour: Tour) -> cython.bint:
        """Make it the tour in hand. False if its successors form no circuit."""
        self.tour = tour
        count: cython.int = tour.successors.size()
        if tour.read_at != self.state.commits:
            tour.read_at = self.state.commits
            tour.order.clear()
            tour.positions.assign(count, -1)
            node: int64_t = 0
            while node < count and self.signals.values[tour.successors[node]] == node + tour.offset:
                node += 1
            while (
                0 <= node < count
                and tour.positions[node] < 0
                and self.signals.indices[tour.successors[node]] >= 0
            ):
                tour.positions[node] = tour.order.size()
                tour.order.push_back(node)
                node = self.signals.values[tour.successors[node]] - tour.offset
            if tour.order.empty() or node != tour.order[0]:
                tour.order.clear()
            self.signals.work += count
        self.size = tour.order.size()
        return self.size > 0

    @cython.cfunc
    @cython.final
    def after(self, node: cython.int, steps: cython.int) -> cython.int:
        position = self.tour.positions[node] + steps
        return self.tour.order[
            position - self.size
            if position >= self.size
            else position + self.size
            if position < 0
            else position
        ]

    @cython.cfunc
    @cython.final
    def distance(self, node: cython.int, other: cython.int) -> cython.int:
        steps = self.tour.positions[other] - self.tour.positions[node]
        return steps + self.size if steps < 0 else steps

    @cython.cfunc
    @cython.final
    def link(self, node: cython.int, successor: cython.int) -> cython.bint:
        return self.state.assign(self.tour.successors[node], successor + self.tour.offset)

    @cython.cfunc
    @cython.final
    def reverse(self, first: cython.int, length: cython.int) -> cython.bint:
        self.signals.work += 3 * length
        for step in range(1, length):
            if not self.link(self.after(first, step), self.after(first, step - 1)):
                return False
        return True

    @cython.cfunc
    @cython.final
    def stretch(self, first: cython.int, most: cython.int) -> cython.int:
        """A length for a segment: short, or up to a node whose successor is fixed, such as a route's end."""
        if self.below(3):
            return self.short_length(min(most, 6))
        length: cython.int = 0
        while length < most and self.suits[self.tour.successors[self.after(first, length)]]:
            length += 1
        self.signals.work += length // 2
        return length if 0 < length < most else 1 + self.below(most)

    @cython.cfunc
    @cython.final
    def hand_labels_on(self) -> cython.bint:
        count: cython.size_t = self.signals.indices.size()
        links = self.signals.change_count
        for number in range(self.tour.labels.size()):
            labels = self.tour.labels[number].data()
            for change in range(links):
                node = self.nodes[self.signals.changes[change].variable].number
                # A node that takes its own label from an earlier change hands that on in its turn.
                if self.nodes[self.signals.changes[change].variable].tour < 0 or not self.label_from(
                    node, labels, count
                ):
                    return False
        return True

    @cython.cfunc
    @cython.final
    def label_from(self, node: cython.int, labels: cython.p_int, count: cython.size_t) -> cython.bint:
        # A move may change another circuit too, at a node that is not on this one and may point nowhere.
        nodes: cython.int = self.tour.successors.size()
        if node >= nodes:
            return False
        signal: cython.size_t = labels[node]
        label = self.signals.value_now(signal) if signal < count else self.signals.values[signal]
        while True:
            successor: int64_t = self.signals.value_now(self.tour.successors[node])
            if not self.tour.offset <= successor < self.tour.offset + nodes:
                return False
            node = successor - self.tour.offset
            signal = labels[node]
            self.signals.work += 2
            if signal >= count or self.signals.order[signal] or self.signals.values[signal] == label:
                return True
            if not self.state.assign(signal, label):
                return False

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        node = self.nodes[variable].number
        if not self.read(cython.cast(Tour, self.tours[self.nodes[variable].tour])):
            return False
        target: int64_t = value_at(self.signals.scales + variable, index) - self.tour.offset
        if not 0 <= target < cython.cast(int64_t, self.tour.successors.size()):
            return False
        self.signals.work += 8
        return self.connect(node, target, limit) and self.hand_labels_on()

    @cython.cfunc
    def connect(self, node: cython.int, target: cython.int, limit: cython.double) -> cython.bint:
        return False


@cython.final
@cython.cclass
class TwoOpt(TourMove):
    """Reverses the path from the node's successor to the target (Croes)."""

    @cython.cfunc
    def cost(self, node: cython.int, successor: cython.int) -> cython.double:
        variable = self.tour.successors[node]
        index = self.signals.index_for(variable, successor + self.tour.offset)
        if index < 0:
            return REFUSED
        return (
            0
            if self.state.pairs.sites[variable].costs == cython.NULL
            else self.state.pairs.sites[variable].costs[index]
        )

    @cython.cfunc
    def connect(self, node: cython.int, target: cython.int, limit: cython.double) -> cython.bint:
        if (
            self.tour.positions[node] < 0
            or self.tour.positions[target] < 0
            or self.distance(node, target) < 2
        ):
            return False
        first, beyond = self.after(node, 1), self.after(target, 1)
        # Reversing takes long, so see first whether the two new links pay, if the rest costs the same.
        rise = (
            self.cost(node, target)
            + self.cost(first, beyond)
            - self.cost(node, first)
            - self.cost(target, beyond)
        )
        if rise > limit and self.below(32):
            return False
        return (
            self.link(node, target)
            and self.link(first, beyond)
            and self.reverse(first, self.distance(node, target))
        )


@cython.final
@cython.cclass
class MoveSegment(TourMove):
    """Brings a segment that begins or ends at the target to just after the node (Or-opt).

    At times the segment that followed the node goes the other way in exchange (Taillard's cross exchange).
    """

    @cython.cfunc
    def connect(self, node: cython.int, target: cython.int, limit: cython.double) -> cython.bint:
        if (
            self.tour.positions[node] < 0
            or self.tour.positions[target] < 0
            or self.distance(node, target) < 2
        ):
            return False
        ahead, choice = self.distance(node, target), self.below(4)
        following = self.after(node, 1)
        if choice == 0:
            length = self.short_length(min(ahead - 1, 6))
            first = self.after(target, 1 - length)
            return (
                self.link(node, target)
                and self.link(first, following)
                and self.link(self.after(first, -1), self.after(target, 1))
                and self.reverse(first, length)
            )
        before = self.after(target, -1)
        last = self.after(target, self.stretch(target, self.size - ahead) - 1)
        beyond = self.after(last, 1)
        if choice == 1 or ahead < 3:
            return self.link(node, target) and self.link(last, following) and self.link(before, beyond)
        given = self.after(node, self.stretch(following, ahead - 2))
        return (
            self.link(node, target)
            and self.link(last, self.after(given, 1))
            and self.link(before, following)
            and self.link(given, beyond)
        )


@cython.final
@cython.cclass
class VisitOrSkip(TourMove):
    """Takes a node off the circuit, or puts one on it, perhaps from another circuit on the same nodes."""

    @cython.cfunc
    def skip(self, node: cython.int) -> cython.bint:
        return (
            self.size > 2 and self.link(self.after(node, -1), self.after(node, 1)) and self.link(node, node)
        )

    @cython.cfunc
    def connect(self, node: cython.int, target: cython.int, limit: cython.double) -> cython.bint:
        if self.tour.positions[node] >= 0 and self.tour.positions[target] >= 0:
            return self.skip(node)
        if self.tour.positions[node] < 0:
            if self.tour.positions[target] < 0:
                target = self.tour.order[self.below(self.size)]
            node, target = self.after(target, -1), node
        following = self.after(node, 1)
        replaces: cython.bint = self.size > 2 and self.below(3) == 0
        if not (
            self.link(node, target) and self.link(target, self.after(node, 2) if replaces else following)
        ):
            return False
        if replaces and not self.link(following, following):
            return False
        own: Tour = self.tour
        other: Tour
        for other in self.tours:
            if other is own or other.successors.size() != own.successors.size():
                continue
            if self.read(other) and other.positions[target] >= 0:
                if not replaces or other.positions[following] >= 0:
                    return self.skip(target) and self.read(own)
                return (
                    self.link(self.after(target, -1), following)
                    and self.link(following, self.after(target, 1))
                    and self.link(target, target)
                    and self.read(own)
                )
        return self.read(own)
