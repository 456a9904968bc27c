"""Lets one driver serve many searches of the same tree, by putting each aside and replaying its path."""

import cython
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector
from cython.cimports.solver.cp.search.policy import Frame
from cython.cimports.solver.cutoffs.best_first.backjumping import Backjumping
from cython.cimports.solver.cutoffs.best_first.conflict_sets import Conflict


@cython.final
@cython.cclass
class Bookmark:
    """An open node of a search that has been put aside."""

    variable = cython.declare(cython.int, visibility="readonly")
    index = cython.declare(
        cython.int, visibility="readonly"
    )  # the value being searched, unless this is the last node
    untried: vector[cython.int]
    conflict: Conflict

    def untried_count(self) -> int:
        return self.untried.size()

    def give_away(self, kept: cython.int) -> "Bookmark":
        """The same node with all but the first `kept` untried values, which this one then no longer has."""
        rest: Bookmark = Bookmark()
        rest.variable, rest.conflict = self.variable, self.conflict
        rest.untried.assign(self.untried.begin() + kept, self.untried.end())
        self.untried.resize(kept)
        return rest

    def conflict_bits(self) -> int:
        """The conflict set, as a bit for each depth."""
        one: object = 1
        bits = (one << self.conflict.floor) - 1
        for depth in self.conflict.depths:
            bits |= one << depth
        return bits


@cython.final
@cython.cclass
class Resumable(Backjumping):
    """Pauses the driver, through `round_over`, when a turn ends or the search leaves its start node."""

    start_depth: cython.int
    failures_left: int64_t
    most_fixed = cython.declare(cython.int, visibility="readonly")  # in this turn
    left_start: cython.bint

    def begin_turn(self, failures: int64_t) -> None:
        self.failures_left, self.most_fixed, self.round_over = failures, 0, self.left_start
        self.lists_values = True

    @cython.cfunc
    def descend(self, frame: cython.pointer[Frame]) -> int64_t:
        self.most_fixed = max(self.most_fixed, self.domains.fixed_count)
        return Backjumping.descend(self, frame)

    @cython.cfunc
    def failed(self, frame: cython.pointer[Frame]) -> cython.void:
        Backjumping.failed(self, frame)
        self.failures_left -= 1
        self.round_over = self.failures_left <= 0

    @cython.cfunc
    def retreat(self, frame: cython.pointer[Frame]) -> cython.void:
        if cython.cast(cython.int, self.search.frames.size()) <= self.start_depth:
            self.left_start = self.round_over = True
        else:
            Backjumping.retreat(self, frame)

    def verdict(self) -> tuple[int, bool] | None:
        """Once the subtree is finished: its conflict set, and whether that rules out its siblings too."""
        if not self.left_start and not self.search.frames.empty():
            return None
        if self.notes.empty():  # the root was a solution
            return 0, False
        return self._bookmark(self.start_depth).conflict_bits(), bool(self.notes[self.start_depth].jumped)

    def put_aside(self) -> list[Bookmark]:
        """The open nodes from the start node down. The driver cannot go on until `take_up`."""
        bookmarks = []
        depth: cython.int
        for depth in range(cython.cast(cython.int, self.search.frames.size()) - 1, self.start_depth - 1, -1):
            frame: Frame = self.search.frames[depth]
            bookmark: Bookmark = self._bookmark(depth)
            bookmark.index = frame.index
            listed = self.search.value_order.listed.begin()
            bookmark.untried.assign(
                listed + frame.listed_to - (frame.size - frame.tried), listed + frame.listed_to
            )
            bookmarks.append(bookmark)
        return bookmarks[::-1]

    def _bookmark(self, depth: cython.int) -> Bookmark:
        self.explain_domain(depth)
        bookmark: Bookmark = Bookmark()
        bookmark.variable, bookmark.conflict = self.notes[depth].variable, self.notes[depth].conflict
        return bookmark

    def take_up(self, approach: list[Bookmark], bookmarks: list[Bookmark]) -> None:
        """Replay the decisions down to the start node, then the search's own. No node is counted again."""
        search = self.search
        self.domains.pop_to(search.root_level + 1)
        search.frames.clear()
        if self.causes is not None:
            self.causes.forget(self.notes[0].events)
        self.start_depth, self.left_start = len(approach), False
        for bookmark in [*approach, *bookmarks[:-1]]:
            self.reopen(bookmark)
            if not self.replay(cython.address(search.frames.back())):
                self._abandon_branch()
                return
        self.reopen(bookmarks[-1])

    def _abandon_branch(self) -> None:
        """Propagation that depends on its order can refute, on a replay, a decision that once survived it."""
        depth: cython.int = self.search.frames.size() - 1
        if depth < self.start_depth:
            depth, self.left_start = self.start_depth, True
            self.notes.resize(max(self.notes.size(), cython.cast(cython.size_t, depth + 1)))
        note = cython.address(self.notes[depth])
        note.conflict.depths.clear()
        note.conflict.floor, note.explained, note.jumped = depth, True, False
        if self.causes is not None:
            self.causes.read_log()
            self.causes.forget(self.notes[self.search.frames.size() - 1].events)

    @cython.cfunc
    def reopen(self, bookmark: Bookmark) -> cython.void:
        frames = cython.address(self.search.frames)
        frame = cython.declare(Frame)
        frame.policy, frame.budget, frame.left = cython.cast(cython.p_void, self), 0, 0
        frame.variable, frame.index, frame.tried, frame.survived = bookmark.variable, bookmark.index, 0, 0
        frame.listed_from = 0 if frames.empty() else frames.back().listed_to
        self.search.value_order.settle(cython.address(frame), cython.address(bookmark.untried))
        if cython.cast(cython.int, frames.size()) < self.start_depth:
            frame.size = 1  # never tried, but it keeps the driver from climbing on
        self.note_frame(frame.variable)
        note = cython.address(self.notes[frames.size()])
        note.conflict, note.explained = bookmark.conflict, True
        frames.push_back(frame)
        self.domains.clock.work += 100 + bookmark.untried.size()

    @cython.cfunc
    def replay(self, frame: cython.pointer[Frame]) -> cython.bint:
        self.domains.push()
        if self.domains.assign(frame.variable, frame.index) and self.search.network.propagate():
            Backjumping.descend(self, frame)
            return True
        self.domains.pop()
        return False
