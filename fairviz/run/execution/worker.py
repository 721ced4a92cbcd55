"""A worker process, and the handle by which the server talks to it over its standard streams.

`multiprocessing` is of no use here: its children would run the dashboard's script again, and it
cannot cancel one job. This module imports little, so workers can start early.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, ClassVar, cast

from fairviz.cancel import Cancelled, cancel_when

_CANCEL = "cancel"
# Each worker has one core to itself, and figures do not then depend on the number of threads.
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",  # Apple's Accelerate, which NumPy's wheels use on macOS
    "NUMBA_NUM_THREADS": "1",
}


@dataclass(frozen=True)
class Failure:
    """Why a job gave no result. Bad input would fail again, so it is not `retryable`."""

    message: str
    retryable: bool = True


@dataclass(frozen=True)
class Stopped:
    """The work was cancelled."""


class Worker:
    """One child process, which does one job at a time."""

    _early: ClassVar[list["Worker"]] = []

    @classmethod
    def start_early(cls) -> None:
        """Start the landing page's two workers now, so that their imports overlap the server's."""
        cls._early += [cls(), cls()]

    @classmethod
    def take(cls) -> "Worker":
        try:
            return cls._early.pop()
        except IndexError:
            return cls()

    def __init__(self) -> None:
        # The child must find this very package, also when it is run from a checkout.
        paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from fairviz.run.execution.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._sending = threading.Lock()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: Any) -> Any:
        """The `Job`'s result, a `Failure` or `Stopped`."""
        try:
            self._send(pickle.dumps(job))
            # Pickle is safe here: both ends of the pipe are our own processes.
            return pickle.load(self._replies)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.close()
            return Failure(
                "The process that was computing this stopped unexpectedly, most likely for lack "
                "of memory. Try again; if it keeps stopping, use a smaller graph."
            )

    def cancel(self) -> None:
        with suppress(OSError, ValueError):
            self._send(_CANCEL)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in (self._requests, self._replies):
            with suppress(OSError):
                stream.close()

    def _send(self, message: bytes | str) -> None:
        with self._sending:
            pickle.dump(message, self._requests)
            self._requests.flush()


def serve() -> None:
    """The child's side. It ends when the server closes the pipe, or dies."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(2)  # the page comes first
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library's stray print must not enter them
    # On Windows, NumPy hangs as it loads if a thread is waiting on standard input itself.
    incoming = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    requests: SimpleQueue[tuple[bytes, threading.Event]] = SimpleQueue()

    def listen() -> None:
        unwanted = threading.Event()
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                message = pickle.load(incoming)
                if message == _CANCEL:
                    unwanted.set()
                else:
                    unwanted = threading.Event()
                    requests.put((message, unwanted))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    _load()
    while True:
        replies.write(_attempt(*requests.get()))
        replies.flush()


def _load() -> None:
    """What a page's first figures need. Those are at λ = 0, which spares the solver's kernels."""
    gc.disable()  # all that is loaded here stays, so looking for garbage in it is wasted time
    from fairviz.imports import import_pot
    from fairviz.run.warm_up import warm_up

    # POT loads these for methods that fairviz never calls, and they are most of its import.
    import_pot(without=("sklearn", "networkx"))
    warm_up(lam=0.0)
    gc.freeze()
    gc.enable()


def _attempt(request: bytes, unwanted: threading.Event) -> bytes:
    from fairviz.run.execution.cache import process_cache

    try:
        with cancel_when(unwanted.is_set):
            return pickle.dumps(pickle.loads(request).attempt(process_cache()))
    except Cancelled:
        return pickle.dumps(Stopped())
