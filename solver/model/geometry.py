"""Find or count the overlapping blocks among many, without trying every pair."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations, pairwise
from typing import NamedTuple

_FEW = 8


class Block(NamedTuple):
    """From `low` up to, but not including, `high` on each axis. Never empty."""

    low: Sequence[int]
    high: Sequence[int]
    number: int


Pair = tuple[Block, Block]


def find_overlap(blocks: list[Block]) -> Pair | None:
    if len(blocks) <= _FEW:
        return _try_pairs(blocks)
    if len(blocks[0].low) == 1:
        return next(
            ((one, other) for one, other in pairwise(sorted(blocks)) if one.high[0] > other.low[0]), None
        )
    return _sweep(blocks) if len(blocks[0].low) <= 2 else _divide(blocks)


def count_overlaps(blocks: list[Block]) -> int:
    """Sweep the first axis. Of the blocks met at once, those apart on the last are counted by bisection."""
    if blocks and len(blocks[0].low) > 2 and find_overlap(blocks) is None:
        return 0
    met: list[tuple[int, Block]] = []
    lows: list[int] = []
    highs: list[int] = []
    count = 0
    for block in sorted(blocks):
        while met and met[0][0] <= block.low[0]:
            _, passed = heappop(met)
            del lows[bisect_left(lows, passed.low[-1])], highs[bisect_left(highs, passed.high[-1])]
        if len(block.low) > 2:
            count += sum(_overlap(block, other) for _, other in met)
        else:
            count += bisect_left(lows, block.high[-1]) - bisect_right(highs, block.low[-1])
        heappush(met, (block.high[0], block))
        insort(lows, block.low[-1])
        insort(highs, block.high[-1])
    return count


def _overlap(first: Block, second: Block) -> bool:
    sides = zip(first.low, first.high, second.low, second.high, strict=True)
    return all(low < other_high and other_low < high for low, high, other_low, other_high in sides)


def _try_pairs(blocks: list[Block]) -> Pair | None:
    return next((pair for pair in combinations(blocks, 2) if _overlap(*pair)), None)


def _sweep(blocks: list[Block]) -> Pair | None:
    """Sweep the first axis. The blocks met at once are disjoint on the last, so only neighbours can clash."""
    events = [(block.high[0], False, index) for index, block in enumerate(blocks)]
    events += [(block.low[0], True, index) for index, block in enumerate(blocks)]
    lows: list[int] = []
    met: list[Block] = []
    for _, opens, index in sorted(events):
        block = blocks[index]
        place = bisect_left(lows, block.low[-1])
        if not opens:
            del lows[place], met[place]
            continue
        if place and met[place - 1].high[-1] > block.low[-1]:
            return met[place - 1], block
        if place < len(met) and lows[place] < block.high[-1]:
            return met[place], block
        lows.insert(place, block.low[-1])
        met.insert(place, block)
    return None


def _divide(blocks: list[Block]) -> Pair | None:
    """Cut space in two for as long as that leaves fewer pairs to try. A block on a cut goes to both sides."""
    regions = [blocks]
    while regions:
        region = regions.pop()
        if len(region) > _FEW:
            halves = min(_cuts(region), key=_pairs_left)
            if _pairs_left(halves) < len(region) ** 2:
                regions += halves
                continue
        if pair := _try_pairs(region):
            return pair
    return None


def _cuts(region: list[Block]) -> Iterator[tuple[list[Block], list[Block]]]:
    for axis in range(len(region[0].low)):
        lows = sorted([block.low[axis] for block in region])
        middle = lows[len(lows) // 2]
        cut = middle if middle > lows[0] else next((low for low in lows if low > middle), middle)
        yield [b for b in region if b.low[axis] < cut], [b for b in region if b.high[axis] > cut]


def _pairs_left(halves: tuple[list[Block], list[Block]]) -> int:
    return len(halves[0]) ** 2 + len(halves[1]) ** 2
