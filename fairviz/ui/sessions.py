"""The server's one `Keep`, tied to Streamlit's sessions, the scheduler and a real timer."""

import gc
import threading
import time
import traceback
from functools import cache

from fairviz.io.cleaning.vocabulary import words_of
from fairviz.run.execution.scheduler import shared_scheduler
from fairviz.ui import streamlit_internals
from fairviz.ui.keep import Keep, Tab, keep_minutes

# A script that was told to stop holds its session a little longer, so clearing up is repeated.
_CLEAR_UP_SECONDS = (1, 3, 10)
_clear_up_at: list[float] = []
_making = threading.Lock()


def shared_keep() -> Keep:
    with _making:
        return _make_keep()


@cache
def _make_keep() -> Keep:
    keep = Keep(60 * keep_minutes(), is_open=_is_open, end=_end, release=_release)
    threading.Thread(target=_keep_time, args=(keep,), daemon=True).start()
    return keep


def _is_open(tab: Tab) -> bool:
    return streamlit_internals.is_connected(tab.session)


def _end(tab: Tab) -> None:
    streamlit_internals.end_session(tab.session)


def _release(tab: Tab) -> None:
    if tab.data:
        shared_scheduler().forget(tab.visitor)
        words_of.cache_clear()  # it has seen the names of columns
        _clear_up_at[:] = [time.monotonic() + seconds for seconds in _CLEAR_UP_SECONDS]


def _keep_time(keep: Keep) -> None:
    while True:
        time.sleep(1)
        try:
            keep.sweep()
            if _clear_up_at and _clear_up_at[0] <= time.monotonic():
                del _clear_up_at[0]
                streamlit_internals.remove_unused_downloads()
                gc.collect()  # a quiet server never does so by itself
        except Exception:
            traceback.print_exc()  # the next visitor's data must still expire
