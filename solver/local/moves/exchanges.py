"""Moves on units and on sets of variables that compete for the same values."""

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.variables import value_at
from cython.cimports.solver.local.constraints.occupancy import COUNT_BITS, COUNT_MASK, Occupancy
from cython.cimports.solver.local.moves.move import BEST, Move, Repair, Sampler
from cython.cimports.solver.local.term import BLANK


@cython.final
@cython.cclass
class Insert(Move):
    """Gives values to a unit that is left out, or new ones to all of a unit that is in."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        unit = self.state.variables.unit_of[variable]
        members, size = self.state.variables.members(unit), self.state.variables.unit_size(unit)
        member = variable
        for place in range(-1, size):
            if place >= 0:
                member = members[place]
                site = cython.address(self.state.pairs.sites[member])
                if member == variable or self.state.follows[member] >= 0:
                    continue
                if site.low > site.high:
                    return False
                index = self.sampler.anyhow(member)
                if site.costs != cython.NULL and site.first_edge != site.end_edge and not site.hash_mask:
                    clashes = self.state.pairs.clash_shift
                    cost = self.state.pairs.cost_shift
                    self.state.pairs.shift(member, self.signals.indices[member], index)
                    if self.state.pairs.clash_shift > clashes:
                        index = self.sampler.draw(member, BEST)
                    self.state.pairs.clash_shift, self.state.pairs.cost_shift = clashes, cost
            if self.state.pairs.allows(member, index):
                if index != self.signals.indices[member]:
                    self.state.put(member, index)
            elif self.signals.indices[member] < 0:
                return False
        return True


@cython.final
@cython.cclass
class Remove(Move):
    """Leaves a unit out."""

    repair: Repair

    def __init__(self, sampler: Sampler, variables: list[int]) -> None:
        super().__init__(sampler, variables)
        self.repair = Repair(sampler)

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        return self.repair.evict(variable)


Seat = cython.struct(grid=cython.p_void, slot=cython.int)


@cython.final
@cython.cclass
class Groupings:
    """For each variable: the sets that it is in, and its slots in the grids of `Occupancy` terms."""

    sets: vector[vector[cython.int]]
    sets_of: vector[vector[cython.int]]
    seats: vector[vector[Seat]]

    def __init__(self, count: cython.int, sets: list[Any], grids: list[Occupancy]) -> None:
        self.sets = sets
        self.sets_of.resize(count)
        self.seats.resize(count)
        for number in range(self.sets.size()):
            for variable in self.sets[number]:
                self.sets_of[variable].push_back(number)
        grid: Occupancy
        for grid in grids:
            for slot in range(grid.inputs.size()):
                if grid.inputs[slot] < count:
                    self.seats[grid.inputs[slot]].push_back(Seat(cython.cast(cython.p_void, grid), slot))

    def is_in_set(self, variable: cython.int) -> bool:
        return not self.sets_of[variable].empty()

    def dimensions(self, variable: cython.int) -> int:
        """The most that any grid has in which it is a coordinate."""
        most: cython.int = 0
        for seat in self.seats[variable]:
            most = max(most, cython.cast(Occupancy, seat.grid).dimensions)
        return most


@cython.cclass
class Exchange(Move):
    groupings: Groupings

    def __init__(self, sampler: Sampler, variables: list[int], groupings: Groupings) -> None:
        super().__init__(sampler, variables)
        self.groupings = groupings

    @cython.cfunc
    @cython.final
    def some_set(self, variable: cython.int) -> cython.pointer[vector[cython.int]]:
        numbers = cython.address(self.groupings.sets_of[variable])
        return cython.address(self.groupings.sets[numbers[0][self.below(numbers.size())]])

    @cython.cfunc
    @cython.final
    def occupant(self, seat: Seat) -> cython.int:
        """The first slot of the one other item in the cell to which this slot's item moves, or -1."""
        item = cython.cast(Occupancy, seat.grid).items[seat.slot]
        dimensions = cython.cast(Occupancy, seat.grid).dimensions
        inputs = cython.cast(Occupancy, seat.grid).inputs.data() + item * dimensions
        coordinates = cython.declare(int64_t[4])
        for axis in range(dimensions):
            signal: cython.size_t = inputs[axis]
            coordinates[axis] = (
                self.signals.value_now(signal)
                if signal < self.signals.indices.size()
                else self.signals.values[signal]
            )
        corner = cython.cast(Occupancy, seat.grid).corner(item, coordinates)
        found: int64_t = cython.cast(Occupancy, seat.grid).holders(corner) if corner >= 0 else 0
        self.signals.work += 4
        return (
            (found >> COUNT_BITS) * dimensions
            if found & COUNT_MASK == 1 and found >> COUNT_BITS != item
            else -1
        )


@cython.final
@cython.cclass
class Swap(Exchange):
    """Two variables of one set exchange their values; or their units do, member by member."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        values, peers = self.signals.values.data(), self.some_set(variable)
        wanted = value_at(self.signals.scales + variable, index)
        other = variable
        for _ in range(4):
            peer = peers[0][self.below(peers.size())]
            other = peer if values[peer] != values[variable] and values[peer] != BLANK else other
            if values[other] == wanted:
                break
        self.signals.work += 4
        unit, other_unit = self.state.variables.unit_of[variable], self.state.variables.unit_of[other]
        size = self.state.variables.unit_size(unit)
        if size == 1 or size != self.state.variables.unit_size(other_unit) or self.below(2):
            return self.state.assign(variable, values[other]) and self.state.assign(other, values[variable])
        for place in range(size):
            one, two = (
                self.state.variables.members(unit)[place],
                self.state.variables.members(other_unit)[place],
            )
            if self.state.pairs.allows(two, self.signals.index_for(two, values[one])) and self.state.assign(
                one, values[two]
            ):
                self.state.assign(two, values[one])
        return True


@cython.final
@cython.cclass
class Relocate(Exchange):
    """Moves an item to another cell of its grid, such as a period and room, swapping with its occupant."""

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        if not self.state.change(variable, index):
            return False
        seat = self.groupings.seats[variable][self.below(self.groupings.seats[variable].size())]
        dimensions = cython.cast(Occupancy, seat.grid).dimensions
        inputs = cython.cast(Occupancy, seat.grid).inputs.data()
        own = inputs + cython.cast(Occupancy, seat.grid).items[seat.slot] * dimensions
        count: cython.int = self.signals.indices.size()
        for axis in range(dimensions):
            if own[axis] != variable and own[axis] < count and self.suits[own[axis]] and self.below(2):
                self.state.change(own[axis], self.sampler.anyhow(own[axis]))
        first = self.occupant(seat)
        for axis in range(dimensions if first >= 0 else 0):
            if own[axis] < count and self.signals.order[own[axis]]:
                other = inputs[first + axis]
                if other >= count or not self.state.assign(other, self.signals.values[own[axis]]):
                    return False
        return True


@cython.final
@cython.cclass
class KempeChain(Exchange):
    """A variable takes another value, those that it then clashes with take its old one, and so on.

    It starts from that variable alone, or from all in one of its sets that have the same value.
    """

    longest: cython.int
    takes_set: cython.bint

    def __init__(
        self,
        sampler: Sampler,
        variables: list[int],
        groupings: Groupings,
        longest: int,
        takes_set: bool = False,
    ) -> None:
        super().__init__(sampler, variables, groupings)
        self.longest, self.takes_set = longest, takes_set

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        values, order = self.signals.values.data(), self.signals.order.data()
        here, there = values[variable], value_at(self.signals.scales + variable, index)
        if here == there or not self.state.change(variable, index):
            return False
        if self.takes_set:
            peers, both_ways = self.some_set(variable), self.below(2)
            for peer in peers[0]:
                if not order[peer] and (values[peer] == here or (both_ways and values[peer] == there)):
                    self.state.assign(peer, there if values[peer] == here else here)
            self.signals.work += peers.size() // 2
        done: cython.int = 0
        while done < self.signals.change_count:
            link = self.signals.changes[done].variable
            done += 1
            old, new = values[link], there if values[link] == here else here
            site = cython.address(self.state.pairs.sites[link])
            if not site.hash_mask or site.clashes[self.signals.indices[link]]:
                for rival in self.state.pairs.rivals[link]:
                    if values[rival] == new and not order[rival] and not self.extend(rival, old):
                        return False
                self.signals.work += self.state.pairs.rivals[link].size() // 3
            for seat in self.groupings.seats[link]:
                first = self.occupant(seat)
                if first < 0:
                    continue
                other: cython.size_t = cython.cast(Occupancy, seat.grid).inputs[
                    first + seat.slot % cython.cast(Occupancy, seat.grid).dimensions
                ]
                is_in_the_way = (
                    other < self.signals.order.size() and not order[other] and values[other] == new
                )
                if is_in_the_way and not self.extend(other, old):
                    return False
        return True

    @cython.cfunc
    def extend(self, variable: cython.int, value: int64_t) -> cython.bint:
        return self.signals.change_count < self.longest and self.state.assign(variable, value)


@cython.final
@cython.cclass
class Reassign(Exchange):
    """Takes a value out of use in a set, or brings one in, or both, as when a depot is closed or opened.

    The variables that lose their value take the cheapest that is in use. Any variable takes the new value if
    that is cheaper than its own.
    """

    in_use: vector[int64_t]

    @cython.cfunc
    def propose(self, variable: cython.int, index: cython.int, limit: cython.double) -> cython.bint:
        values, peers = self.signals.values.data(), self.some_set(variable)
        choice = self.below(3)
        closed: int64_t = BLANK if choice == 0 else values[variable]
        opened: int64_t = BLANK if choice == 1 else value_at(self.signals.scales + variable, index)
        if closed == opened:
            return False
        self.in_use.assign(self.signals.scales[variable].count, BLANK)
        for peer in peers[0]:
            place = self.signals.index_for(variable, values[peer])
            if place >= 0 and values[peer] != closed:
                self.in_use[place] = values[peer]
        if opened != BLANK:
            self.in_use[index] = opened
        self.signals.work += 3 * peers.size()
        for peer in peers[0]:
            costs, best = self.state.pairs.sites[peer].costs, self.signals.indices[peer]
            if best < 0 or costs == cython.NULL:
                continue
            if values[peer] == closed:
                best = -1
                for value in self.in_use:
                    place = self.signals.index_for(peer, value)
                    if self.state.pairs.allows(peer, place) and (best < 0 or costs[place] < costs[best]):
                        best = place
                self.signals.work += self.in_use.size()
            else:
                place = self.signals.index_for(peer, opened)
                best = place if self.state.pairs.allows(peer, place) and costs[place] < costs[best] else best
            if not self.state.change(peer, best):
                return False
        return True
