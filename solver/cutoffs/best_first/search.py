"""Best-first search (Mann and Szép, section 4): several exact searches take turns in one tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf, log2

from solver.context import Context
from solver.cp.search.driver import Pause, Search
from solver.cutoffs.best_first.resumable import Bookmark, Resumable
from solver.exact.enumeration import search_round

# To go first, a search with twice another's turns must have fixed this much more of the variables.
PATIENCE = 0.05
# No searches are created while this many finished ones wait for the initial search to reach them.
MOST_WAITING = 10_000


@dataclass(eq=False)
class Fork:
    """A node whose branches are shared out. Conflict sets here have a bit for each depth."""

    parent: "Fork | None"
    approach: list[Bookmark]  # the decisions that lead to it
    branches: "list[Fork | Strand]"  # left to right; those merged are gone
    conflict: int = 0

    def strands(self) -> Iterator["Strand"]:
        pending: list[Fork | Strand] = [self]
        while pending:
            branch = pending.pop()
            if isinstance(branch, Strand):
                yield branch
            else:
                pending += reversed(branch.branches)


@dataclass(eq=False)
class Strand:
    """One search. It owns some of its fork's values, and no other search enters their subtrees."""

    fork: Fork
    bookmarks: list[Bookmark] = field(default_factory=list)
    verdict: tuple[int, bool] | None = None
    turns: int = 0
    reach: float = 0.0  # the largest share of the variables that it had fixed in its last turn

    def fitness(self) -> float:
        return self.reach - PATIENCE * log2(self.turns) if self.turns else inf

    def spare_depth(self) -> float:
        """The depth of its highest node with a value to give away."""
        for place, bookmark in enumerate(self.bookmarks):
            if bookmark.untried_count() > self._needs(bookmark):
                return len(self.fork.approach) + place
        return inf

    def _needs(self, bookmark: Bookmark) -> int:
        return int(bookmark is self.bookmarks[-1])

    def split(self) -> "Strand":
        """Start a new search on the spare values of that node."""
        while self.bookmarks[0].untried_count() <= self._needs(self.bookmarks[0]):
            passed, above = self.bookmarks.pop(0), self.fork
            above.conflict |= passed.conflict_bits()
            self.fork = Fork(above, [*above.approach, passed], [self])
            above.branches[above.branches.index(self)] = self.fork
        strand = Strand(self.fork, [self.bookmarks[0].give_away(self._needs(self.bookmarks[0]))])
        self.fork.branches.insert(self.fork.branches.index(self) + 1, strand)
        return strand


class BestFirst:
    """The leftmost search is the initial one. Only it climbs above its start node and meets others."""

    def __init__(
        self, context: Context, search: Search, policy: Resumable, searches: int, failures: int
    ) -> None:
        self.context, self.search, self.policy = context, search, policy
        self.searches, self.failures = searches, failures
        self.initial = Strand(Fork(None, [], []))
        self.initial.fork.branches.append(self.initial)
        self.running = [self.initial]
        self.waiting = 0

    def run(self) -> Pause:
        """ROUND_ENDED means that the whole tree was searched."""
        strand, policy, clock = self.initial, self.policy, self.context.clock
        while True:
            policy.begin_turn(self.failures)
            pause = search_round(self.context, self.search, may_repeat=False)
            if pause != Pause.ROUND_ENDED or not clock.try_spend(2000 + 100 * len(self.running)):
                return pause if pause == Pause.SOLUTION else Pause.INTERRUPTED
            strand.turns += 1
            strand.reach = policy.most_fixed / max(self.context.variables.count, 1)
            strand.verdict = policy.verdict()
            if strand.verdict is not None:
                self.running.remove(strand)
                self.waiting += 1
                if not self._merge():
                    return pause
            elif len(self.running) == self.searches and self._fittest() is strand:
                continue
            else:
                strand.bookmarks = policy.put_aside()
            self._add_search()
            strand = self._fittest()
            policy.take_up(strand.fork.approach, strand.bookmarks)

    def _fittest(self) -> Strand:
        return max(self.running, key=Strand.fitness)

    def _add_search(self) -> None:
        """Branch off as near the root as can be, where a wrong decision costs most."""
        if len(self.running) < self.searches and self.waiting < MOST_WAITING:
            donor = min(self.running, key=Strand.spare_depth)
            if donor.spare_depth() < inf:
                self.running.append(donor.split())

    def _merge(self) -> bool:
        """Merge a finished initial search into the next, which takes over. False at the end of the tree."""
        while self.initial.verdict is not None:
            (conflict, jumps), fork = self.initial.verdict, self.initial.fork
            self.waiting -= 1
            while True:
                del fork.branches[0]
                if jumps:
                    self._drop(fork)
                else:
                    conflict = fork.conflict = fork.conflict | conflict
                if fork.branches:
                    break
                if fork.parent is None:
                    return False
                fork = fork.parent
                decision = 1 << len(fork.approach)
                conflict, jumps = conflict & ~decision, not conflict & decision
            self.initial = next(fork.strands())
        return True

    def _drop(self, fork: Fork) -> None:
        """The initial search jumps over these, so their work was of no use."""
        for strand in fork.strands():
            if strand.verdict is None:
                self.running.remove(strand)
            else:
                self.waiting -= 1
        fork.branches.clear()
