"""A cache with a bound on its memory, in which concurrent callers share one computation."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Hashable, Mapping
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

Result = TypeVar("Result")

MISSING = object()
# The bound on the cached steps of one process.
STEP_BYTES = 600 * 2**20
_KEY_BYTES = 1_000


def size_of(value: Any, seen: set[int] | None = None) -> int:
    """Roughly the bytes that `value` keeps alive."""
    seen = set() if seen is None else seen
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return size_of(value.base, seen) if isinstance(value.base, np.ndarray) else value.nbytes
    if isinstance(value, Mapping):
        members = [*value.keys(), *value.values()]
    elif isinstance(value, list | tuple | set):
        members = list(value)
    else:
        members = [] if isinstance(value, type) else list(getattr(value, "__dict__", {}).values())
    return sys.getsizeof(value) + sum(size_of(member, seen) for member in members)


def entry_bytes(value: Any) -> int:
    """What `value` counts towards a cache's bound."""
    return size_of(value) + _KEY_BYTES


class Cache:
    """Drops what was used longest ago. Keys must hold the graph's digest, never its name."""

    def __init__(self, max_bytes: int) -> None:
        self.max_bytes = max_bytes
        self.bytes = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._under_way: set[Hashable] = set()
        self._changed = threading.Condition()

    def peek(self, key: Hashable) -> Any:
        """The value, or `MISSING`."""
        with self._changed:
            if key not in self._entries:
                return MISSING
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def drop(self, key: Hashable) -> None:
        with self._changed:
            self.bytes -= self._entries.pop(key, (None, 0))[1]

    def clear(self) -> None:
        with self._changed:
            self._entries.clear()
            self.bytes = 0

    def bytes_of(self, keys: Collection[Hashable]) -> int:
        with self._changed:
            return sum(self._entries[key][1] for key in keys if key in self._entries)

    def put(self, key: Hashable, value: Any, pinned: Collection[Hashable] = ()) -> bool:
        """Keep the value if it fits beside the `pinned` keys' values; says whether it was kept."""
        size = entry_bytes(value)
        with self._changed:
            self.drop(key)
            if size + self.bytes_of(pinned) > self.max_bytes:
                return False
            while self.bytes + size > self.max_bytes:
                self.drop(next(old for old in self._entries if old not in pinned))
            self._entries[key] = (value, size)
            self.bytes += size
            return True

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        with self._changed:
            self._changed.wait_for(lambda: key not in self._under_way)
            if (cached := self.peek(key)) is not MISSING:
                return cast(Result, cached)
            self._under_way.add(key)
        try:
            value = compute()
            self.put(key, value)
            return value
        finally:
            with self._changed:
                self._under_way.discard(key)
                self._changed.notify_all()


@cache
def process_cache() -> Cache:
    """The cache of a worker process, which outlives any one job."""
    return Cache(STEP_BYTES)
