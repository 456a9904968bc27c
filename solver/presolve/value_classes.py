"""Splits the integers into the classes that some given sets cannot tell apart."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import count

Intervals = tuple[tuple[int, int], ...]  # a set of integers: rising, disjoint and half-open


def intervals_of(values: Iterable[int], width: int = 1) -> Intervals:
    """What is covered by a stretch of `width` that may begin at any of the values."""
    if isinstance(values, range) and values.step == 1:
        return ((values.start, values.stop - 1 + width),) if values else ()
    found: list[tuple[int, int]] = []
    for value in sorted(values):
        begin = found.pop()[0] if found and value <= found[-1][1] else value
        found.append((begin, value + width))
    return tuple(found)


class ValueClasses:
    """Partition refinement. Two integers are in one class when each set holds both or neither.

    `steps` says how long `refine` will take, so that a caller can decide against it.
    """

    def __init__(self, sets: Iterable[Intervals]) -> None:
        self._sets = list(dict.fromkeys(sets))
        self._edges = sorted({edge for intervals in self._sets for pair in intervals for edge in pair})
        self._places = {edge: place for place, edge in enumerate(self._edges)}
        self._labels = [0] * len(self._edges)  # the class of the segment that begins at each edge
        self._within: dict[Intervals, list[int]] = {}
        self.steps = sum(len(self._segments(*pair)) for intervals in self._sets for pair in intervals)
        self.sizes: dict[int, int] = {}
        self.lowest: dict[int, int] = {}
        self.highest: dict[int, int] = {}

    def _segments(self, begin: int, end: int) -> range:
        return range(self._places[begin], self._places[end])

    def refine(self) -> None:
        labels, numbers = self._labels, count(1)
        for intervals in self._sets:
            split: dict[int, int] = {}
            for pair in intervals:
                for segment in self._segments(*pair):
                    labels[segment] = split.setdefault(labels[segment], next(numbers))
        for label, begin, end in zip(labels, self._edges, self._edges[1:], strict=False):
            self.sizes[label] = self.sizes.get(label, 0) + end - begin
            self.lowest.setdefault(label, begin)
            self.highest[label] = end - 1

    def members(self, labels: Iterable[int]) -> list[Intervals]:
        """The integers of each of these classes."""
        found: dict[int, list[tuple[int, int]]] = {label: [] for label in labels}
        for label, begin, end in zip(self._labels, self._edges, self._edges[1:], strict=False):
            if label in found:
                found[label].append((begin, end))
        return list(map(tuple, found.values()))

    def meeting(self, begin: int, end: int) -> Sequence[int]:
        """The classes of the integers from `begin` up to `end`, which lie in one of the given sets."""
        return self._labels[bisect_right(self._edges, begin) - 1 : bisect_left(self._edges, end)]

    def within(self, intervals: Intervals) -> Sequence[int]:
        """The classes that make up one of the given sets."""
        if intervals not in self._within:
            labels = (self._labels[segment] for pair in intervals for segment in self._segments(*pair))
            self._within[intervals] = list(dict.fromkeys(labels))
        return self._within[intervals]
