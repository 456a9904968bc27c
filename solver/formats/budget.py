"""What stops a short file from asking for unbounded work."""

from solver.model import limits

# Roughly what a name or a number takes in a list, once written out.
ITEM_BYTES = 8
# Compact lists and decompositions make a translation longer than its source.
GROWTH = 2


class Refusal(ValueError):
    """What is wrong with the element being read. The caller adds its name and line."""


class OverLimit(Refusal):
    """A refusal after which reading on makes no sense."""


class Budget:
    """Counts the approximate bytes of all that the file expands to."""

    def __init__(self) -> None:
        self.limits = limits.current()
        self.left = GROWTH * self.limits.max_body_bytes

    def spend(self, size: int) -> None:
        self.expect(size)
        self.left -= size

    def expect(self, size: int) -> None:
        """Refuse at once, rather than part way through, what is sure to cost this much."""
        if size > self.left:
            limit = GROWTH * self.limits.max_body_bytes
            raise OverLimit(
                f"written out, the instance takes at least {limit - self.left + size:,} bytes; "
                f"the limit is {limit:,} (twice CUTOFF_MAX_BODY_BYTES)"
            )

    def spend_items(self, count: int) -> None:
        self.spend(count * ITEM_BYTES)
