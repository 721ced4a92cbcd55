"""Every use of Streamlit's private modules, which can move in any minor release.

Each function imports what it needs when called. If that is gone, the function has a fallback, and
the server's log says once what is lost. The dashboard is served either way.
"""

import logging
from collections.abc import Callable
from functools import cache, wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import streamlit as st

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator as Container
else:
    Container = Any  # what `st.container` returns

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

DOWNLOAD_LOGGER = "streamlit.runtime.backend_operation_handler"
_LATE_RELEASE = "uploads and downloads may stay in memory for longer"


@cache
def _warn_once(loss: str) -> None:
    text = "Streamlit %s lacks a part that fairviz uses, so %s. Try an earlier Streamlit."
    logging.getLogger("fairviz").warning(text, st.__version__, loss)


def _or_else(
    fallback: Any, loss: str
) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @wraps(function)
        def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            try:
                return function(*arguments, **keywords)
            except (ImportError, AttributeError, TypeError):
                _warn_once(loss)
                return fallback

        return guarded

    return decorate


def _script_context() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx()


def _runtime() -> Any:
    """None without a server, as in a test of a page."""
    from streamlit import runtime

    is_served = runtime.exists() and type(runtime.get_instance()) is runtime.Runtime
    return runtime.get_instance() if is_served else None


@_or_else(None, "a visitor's data does not survive a reload, and there is no Forget my data")
def browser_session() -> str | None:
    """The id of the running page's session, if a browser is attached and it can be ended later."""
    context, server = _script_context(), _runtime()
    if context is None or server is None:
        return None
    # Data must not be kept if `is_connected` or `end_session` would then fail to let it go.
    _ = server.is_active_session, server.close_session, server.stopped.get_loop
    return str(context.session_id)


@_or_else(False, "an open tab's data may expire")
def is_connected(session: str) -> bool:
    return bool(_runtime().is_active_session(session))


@_or_else(None, _LATE_RELEASE)
def end_session(session: str) -> None:
    """Streamlit itself lets go of a closed session and its files only when another closes."""
    server = _runtime()
    server.stopped.get_loop().call_soon_threadsafe(server.close_session, session)
    # It holds 128 closed sessions. One that was evicted is unknown to `close_session`.
    server.uploaded_file_mgr.remove_session_files(session)
    server.media_file_mgr.clear_session_refs(session)
    server.dataframe_source_mgr.clear_all_for_session(session)


@_or_else(None, _LATE_RELEASE)
def remove_upload(file_id: str) -> None:
    """Of the running page's session."""
    context = _script_context()
    context.uploaded_file_mgr.remove_file(context.session_id, file_id)


@_or_else(None, _LATE_RELEASE)
def remove_unused_downloads() -> None:
    """A download goes at the second call after its page has dropped it."""
    _runtime().media_file_mgr.remove_orphaned_files()


@_or_else(False, "Back and Forward do not restore the settings")
def is_history_navigation() -> bool:
    """Whether the browser's Back or Forward button caused this run."""
    context = _script_context()
    return context is not None and bool(context.is_history_navigation)


@_or_else(True, "a refused host name is explained only once the page has failed to connect")
def is_host_allowed(host: str) -> bool:
    """Only for explaining a refusal. Streamlit enforces the list of names by itself."""
    from streamlit.web.server.starlette import starlette_websocket

    return starlette_websocket.is_host_allowed(host)


@_or_else(None, "it may ask a web service for this machine's address")
def stop_address_lookups() -> None:
    """Streamlit would look up this machine's addresses whenever a foreign page connects."""
    from streamlit import net_util

    for lookup in (net_util.get_external_ip, net_util.get_internal_ip):
        setattr(net_util, lookup.__name__, lambda: None)
