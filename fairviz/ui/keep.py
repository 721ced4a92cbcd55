"""What the server holds for each tab, and the clock by which it lets go."""

import copy
import math
import os
import secrets
import threading
import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, is_dataclass
from typing import Any

from fairviz.errors import FairvizError
from fairviz.run.execution.cache import size_of

MINUTES_VARIABLE = "FAIRVIZ_KEEP_MINUTES"
USUAL_MINUTES = 30.0
KEPT_BYTES = 500 * 2**20
# A tab that is back within this time has only lost its connection, or is being reloaded.
RECONNECT_SECONDS = 60.0


def keep_minutes() -> float:
    text = os.environ.get(MINUTES_VARIABLE) or str(USUAL_MINUTES)
    try:
        if 0 < (minutes := float(text)) < math.inf:
            return minutes
    except ValueError:
        pass
    raise FairvizError(f"{MINUTES_VARIABLE} is {text!r}. Set it to a number of minutes above 0.")


@dataclass(eq=False)
class Tab:
    """`token` is all that the browser knows. `data` is empty until the visitor has given any."""

    session: str
    visitor: str
    token: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    data: dict[str, Any] = field(default_factory=dict)
    is_unwanted: bool = False
    closed_at: float | None = None
    # Known once Streamlit's session has been ended.
    size: int | None = None


class Keep:
    """`end` closes a tab's session, and `release` drops whatever else was made from its data."""

    def __init__(
        self,
        seconds: float,
        *,
        is_open: Callable[[Tab], bool],
        end: Callable[[Tab], None],
        release: Callable[[Tab], None],
        max_bytes: int = KEPT_BYTES,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.seconds = seconds
        self.is_open = is_open
        self._end, self._release, self._max_bytes, self._clock = end, release, max_bytes, clock
        self._tabs: list[Tab] = []
        self.lock = threading.RLock()

    def add(self, tab: Tab) -> None:
        with self.lock:
            self._tabs.append(tab)

    def find(self, tokens: Collection[str]) -> list[Tab]:
        """The tabs that hold data under these tokens, oldest first."""
        with self.lock:
            return [tab for tab in self._tabs if tab.data and tab.token in tokens]

    def drop(self, tab: Tab) -> None:
        with self.lock:
            if tab not in self._tabs:
                return
            self._tabs.remove(tab)
            self._end(tab)
            self._release(tab)
            tab.data = {}

    def sweep(self) -> None:
        """Drop what has been closed for too long, and then the oldest of what is too much."""
        with self.lock:
            now = self._clock()
            for tab in list(self._tabs):
                if self.is_open(tab):
                    tab.closed_at = None
                elif tab.closed_at is None:
                    tab.closed_at = now
                elif now - tab.closed_at >= self.seconds or tab.is_unwanted:
                    self.drop(tab)
                elif now - tab.closed_at >= RECONNECT_SECONDS and tab.size is None:
                    self._end(tab)
                    tab.size = size_of(tab.data)
                    if not tab.data or tab.size > self._max_bytes:
                        self.drop(tab)
            resting = sorted((t for t in self._tabs if t.size), key=lambda t: t.closed_at or 0)
            while sum(tab.size or 0 for tab in resting) > self._max_bytes:
                self.drop(resting.pop(0))


def _is_record(value: Any) -> bool:
    """Whether it is a dataclass's instance that can be changed."""
    kind: Any = type(value)
    return (
        is_dataclass(value) and not isinstance(value, type) and not kind.__dataclass_params__.frozen
    )


def fork(value: Any) -> Any:
    """A copy that another tab may change. Graphs, files and other frozen things are shared."""
    if type(value) is dict:
        return {key: fork(member) for key, member in value.items()}
    if type(value) is list:
        return list(value)
    if _is_record(value):
        value = copy.copy(value)
        vars(value).update(fork(vars(value)))
    return value


def parts(value: Any) -> Iterator[Any]:
    """The members of nested dictionaries and records, and of the tuples among them."""
    if isinstance(value, dict) or _is_record(value):
        for member in list((value if isinstance(value, dict) else vars(value)).values()):
            yield from parts(member)
    else:
        yield from value if isinstance(value, tuple) else [value]
