"""The scheduler's records: what each visitor has asked for, and what each worker is doing."""

import time
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from fairviz.run.execution.job import Job
from fairviz.run.execution.worker import Failure, Worker


@dataclass
class Request:
    """While it is open, the results of its `keys` are pinned in the cache."""

    keys: frozenset[Hashable]
    pending: dict[Hashable, Job]
    asked_at: float


@dataclass(eq=False)
class Download:
    """The topic of one call of `wait`."""

    started_at: float = field(default_factory=time.monotonic)
    is_stopped: bool = False


class Pressed(str):
    """The topic of work that a button started, which goes before what a page does unasked."""


@dataclass
class Visitor:
    requests: dict[Hashable, Request] = field(default_factory=dict)
    # Not in the shared cache: the same jobs may well fit as part of another request.
    refused: dict[frozenset[Hashable], Failure] = field(default_factory=dict)
    runs: Counter[Hashable] = field(default_factory=Counter)
    seconds_used: float = 0.0

    def downloads(self) -> dict[Any, Request]:
        return {t: request for t, request in self.requests.items() if isinstance(t, Download)}

    def jobs(self) -> dict[Hashable, Job]:
        """What is still to do, downloads first."""
        pressed = {t: request for t, request in self.requests.items() if isinstance(t, Pressed)}
        requests = (self.downloads() | pressed | self.requests).values()
        return {key: job for request in requests for key, job in request.pending.items()}

    def pinned(self) -> set[Hashable]:
        return {key for request in self.requests.values() for key in request.keys}

    def refuse(self, request: Request, failure: Failure) -> None:
        self.refused[request.keys] = failure
        request.keys, request.pending = frozenset(), {}


@dataclass
class Slot:
    worker: Worker | None = None
    job: Job | None = None
    visitor: Hashable = None
    cancelled_at: float | None = None
    is_stopped: bool = False
    # Its worker may hold steps of forgotten data, and empties its cache before the next job.
    is_stale: bool = False
    is_emptying: bool = False
    is_forgotten: bool = False
