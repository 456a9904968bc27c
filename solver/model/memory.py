"""How much memory the process may still take under `ulimit -v` or `ulimit -d`."""

import mmap
import resource

_LIMITS = {"ulimit -v": resource.RLIMIT_AS, "ulimit -d": resource.RLIMIT_DATA}


def _limits() -> dict[str, int]:
    given = {name: resource.getrlimit(kind)[0] for name, kind in _LIMITS.items()}
    return {name: size for name, size in given.items() if size != resource.RLIM_INFINITY}


def has_room_for(size: int) -> bool:
    """Asks for that many bytes without touching them. With no limit set, the answer is always yes."""
    if size and _limits():
        try:
            mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE).close()
        except (OSError, MemoryError):
            return False
    return True


def describe_limit() -> str:
    """The end of a sentence about running out of memory."""
    return "".join(f"; the limit is {size // 2**20:,} MB ({name})" for name, size in _limits().items())
