"""Allowed rows on small domains, arc consistent: the rows that fit are read a group at a time."""

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.core.bits import bit, bits_from, bits_up_to, count_bits, lowest_bit, words_for
from cython.cimports.solver.core.domains import Domains
from cython.cimports.solver.core.random import Random, random_below
from cython.cimports.solver.cp.propagator import Propagator
from cython.cimports.solver.cp.structures.tuples import Tuples

MOST_GROUPS = cython.declare(cython.int, 1024)
GROUPS_PER_WORD = cython.declare(
    cython.int, 12
)  # with more for each word of a compact table, that is quicker
FEW_GROUPS = cython.declare(cython.int, 12)  # so few that reading all beats looking up which fit

LOW_BITS = cython.declare(uint64_t, 0x0101010101010101)  # of each byte
DIAGONAL = cython.declare(uint64_t, 0x8040201008040201)
GATHER = cython.declare(uint64_t, 0x0102040810204080)  # multiplying by it moves the low bits to the top byte

Group = cython.struct(key=uint64_t, cells=uint64_t)
Field = cython.struct(mask=uint64_t, shift=cython.int, column=cython.int)  # a column's bits in a key


@cython.cfunc
@cython.inline
def nonzero_bytes(word: uint64_t) -> uint64_t:
    """The low bit of each byte that is not zero."""
    return (((word & LOW_BITS * 127) + LOW_BITS * 127) | word) >> 7 & LOW_BITS


@cython.final
@cython.cclass
class PackedRows:
    """A group holds the rows that differ in the inner columns only.

    Its key has a bit for its value in each other column, and its cells have a bit for each row: at the
    index of the `inner` column, plus 8 times that of the `paired` one, if both have at most 8 values.
    """

    tuples: Tuples
    groups: vector[Group]
    fields: vector[Field]
    nibbles: cython.int  # in a key
    # For each word of groups, nibble of the key and set of values in it: the groups that need no other there.
    fitting: vector[uint64_t]
    inner: cython.int
    paired: cython.int  # or -1
    is_usable = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, tuples: Tuples) -> None:
        self.tuples = tuples
        sizes: list[int] = tuples.sizes
        widest = sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)
        narrow = [column for column in widest if sizes[column] <= 8]
        self.inner, self.paired = widest[0], -1
        if len(narrow) > 1 and sizes[narrow[0]] * sizes[narrow[1]] >= sizes[widest[0]]:
            self.inner, self.paired = narrow[0], narrow[1]
        shift = 0
        for column, size in enumerate(sizes):
            if column != self.inner and column != self.paired:
                self.fields.push_back(Field(bits_up_to(size - 1), shift, column))
                shift += size
        fits = min(sizes) > 0 and max(sizes) <= 64 and shift <= 64 and tuples.wild_rows.empty()
        self.is_usable = fits and self.gather()
        self.nibbles = (shift + 3) // 4
        if self.is_usable and self.groups.size() > cython.cast(cython.size_t, FEW_GROUPS):
            self.index_groups()

    @cython.cfunc
    def gather(self) -> cython.bint:
        """False if there are too many groups."""
        most: cython.size_t = min(max(64, GROUPS_PER_WORD * words_for(self.tuples.count)), MOST_GROUPS)
        places = cython.declare(unordered_map[uint64_t, cython.int])
        for number in range(self.tuples.count):
            row = self.tuples.row(number)
            key: uint64_t = 0
            for field in self.fields:
                key |= bit(field.shift + row[field.column])
            if not places.count(key):
                if self.groups.size() == most:
                    return False
                places[key] = self.groups.size()
                self.groups.push_back(Group(key, 0))
            group = cython.address(self.groups[places[key]])
            group.cells |= bit(row[self.inner] + (8 * row[self.paired] if self.paired >= 0 else 0))
        return True

    @cython.cfunc
    def index_groups(self) -> cython.void:
        count: cython.int = self.groups.size()
        # Shuffled, the first few groups tend to support every value.
        random: Random = Random(0)
        for place in range(count - 1, 0, -1):
            other = random_below(cython.address(random), place + 1)
            self.groups[place], self.groups[other] = self.groups[other], self.groups[place]
        self.fitting.resize(words_for(count) * self.nibbles * 16)
        for number in range(count):
            for nibble in range(self.nibbles):
                sets = self.fitting.data() + ((number >> 6) * self.nibbles + nibble) * 16
                for values in range(16):
                    if not self.groups[number].key >> 4 * nibble & 15 & ~values:
                        sets[values] |= bit(number)


@cython.final
@cython.cclass
class PackedTable(Propagator):
    """Keeps no state, so a run writes nothing to the trail but the domains that it narrows."""

    rows: PackedRows
    fields: vector[Field]  # with variables for columns
    inner: cython.int
    paired: cython.int

    def __init__(self, scope: list[int], rows: PackedRows) -> None:
        """The variables in `scope` are distinct."""
        super().__init__(scope)
        self.rows, self.idempotent = rows, True
        self.inner, self.paired = scope[rows.inner], scope[rows.paired] if rows.paired >= 0 else -1
        for field in rows.fields:
            self.fields.push_back(Field(field.mask, field.shift, scope[field.column]))

    @cython.cfunc
    def run(self, domains: Domains) -> cython.bint:
        of = domains.of.data()
        left: Group = Group(0, of[self.inner].bits)
        for field in self.fields:
            left.key |= of[field.column].bits << field.shift
        if self.paired >= 0:
            left.cells *= nonzero_bytes(of[self.paired].bits * LOW_BITS & DIAGONAL)
        domains.clock.work += FEW_GROUPS + self.scope.size()
        found = self.read_all(left) if self.rows.fitting.empty() else self.read_fitting(domains, left)
        if not found.cells:
            return False
        if found.key != left.key:
            for field in self.fields:
                keep(domains, field.column, found.key >> field.shift & field.mask)
        cells = found.cells
        if self.paired >= 0:
            keep(domains, self.paired, nonzero_bytes(cells) * GATHER >> 56)
            cells |= cells >> 32
            cells |= cells >> 16
            cells = (cells | cells >> 8) & 255
        keep(domains, self.inner, cells)
        return True

    @cython.cfunc
    @cython.inline
    def read_all(self, left: Group) -> Group:
        """The union of the rows that fit what is `left` of the domains."""
        found: Group = Group(0, 0)
        for group in self.rows.groups:
            cells: uint64_t = group.cells & left.cells & -cython.cast(uint64_t, group.key & ~left.key == 0)
            found.key |= group.key & -cython.cast(uint64_t, cells != 0)
            found.cells |= cells
        return found

    @cython.cfunc
    @cython.inline
    def read_fitting(self, domains: Domains, left: Group) -> Group:
        """Likewise, but only the groups whose key fits, and only until everything is supported."""
        found: Group = Group(0, 0)
        sets, groups = self.rows.fitting.data(), self.rows.groups.data()
        for _ in range(words_for(self.rows.groups.size())):
            unread: uint64_t = bits_from(0)
            key = left.key
            for _nibble in range(self.rows.nibbles):
                unread &= sets[key & 15]
                sets, key = sets + 16, key >> 4
            domains.clock.work += self.rows.nibbles + count_bits(unread)
            while unread:
                group = groups + lowest_bit(unread)
                cells: uint64_t = group.cells & left.cells
                found.key |= group.key & -cython.cast(uint64_t, cells != 0)
                found.cells |= cells
                if (found.key ^ left.key) | (found.cells ^ left.cells) == 0:
                    return found
                unread &= unread - 1
            groups += 64
        return found

    @cython.cfunc
    def accepts(self, chosen: cython.pointer[cython.const[cython.int]]) -> cython.bint:
        return self.rows.tuples.covers_chosen(self.scope.data(), chosen)


@cython.cfunc
@cython.inline
def keep(domains: Domains, variable: cython.int, bits: uint64_t) -> cython.void:
    if bits != domains.of[variable].bits:
        domains.keep_bits(variable, bits)
