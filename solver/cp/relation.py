"""The pairs that a binary constraint allows, as bit rows in both directions."""

import cython
from cython.cimports.solver.core.bits import count_bits, lowest_bit, set_bit, words_for


@cython.final
@cython.cclass
class Relation:
    """Starts empty: `allow` the pairs, then `seal`. Constraints with the same pairs share one."""

    def __init__(self, first_count: cython.int, second_count: cython.int) -> None:
        forward_words: cython.size_t = first_count * words_for(second_count)
        self.storage.resize(forward_words + second_count * words_for(first_count))
        words = self.storage.data()
        self.forward = Rows(words, words_for(second_count), first_count, second_count, 0)
        self.backward = Rows(words + forward_words, words_for(first_count), second_count, first_count, 0)

    @cython.cfunc
    def seal(self) -> cython.void:
        for first in range(self.forward.sources):
            for word in range(self.forward.width):
                bits = self.forward.words[first * self.forward.width + word]
                while bits:
                    set_bit(self.backward.words + (64 * word + lowest_bit(bits)) * self.backward.width, first)
                    bits &= bits - 1
        self.forward.harmless = most_conflicts(self.backward)
        self.backward.harmless = most_conflicts(self.forward)


@cython.cfunc
def most_conflicts(rows: Rows) -> cython.int:
    most: cython.int = 0
    for source in range(rows.sources):
        conflicts = rows.targets
        for word in range(rows.width):
            conflicts -= count_bits(rows.words[source * rows.width + word])
        most = max(most, conflicts)
    return most
