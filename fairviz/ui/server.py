"""What fairviz adds to Streamlit's web server, before any page is drawn."""

import asyncio
import logging
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import net_util
from streamlit.web.server import server_util
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from fairviz.errors import FairvizError
from fairviz.notes import TERMINAL, Note, Option, render

_REFUSAL = """\
This fairviz server does not answer to the name in your address ({host}).

It accepts only the names that it was started with, so that other web sites cannot reach it
through your browser. If you run the server, start it again with that name, without the port:

    fairviz serve {ours} NAME

or

    streamlit run app.py {streamlits} NAME

docs/hosting.md explains both.
"""


def _is_unexpected(record: logging.LogRecord) -> bool:
    """A refused download is explained on the page, and its message may quote a visitor's data."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error and error.__cause__, FairvizError)


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Streamlit would ask a web service for this machine's address whenever a foreign page connects.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    logging.getLogger("streamlit.runtime.backend_operation_handler").addFilter(_is_unexpected)
    # `streamlit run` opens a browser for a plain script, but not for an `st.App`.
    if not st.get_option("server.headless"):
        address = server_util.get_display_address(st.get_option("server.address") or "localhost")
        threading.Timer(0.5, webbrowser.open, [server_util.get_url(address)]).start()
    yield


class ExplainRefusal:
    """Streamlit refuses only the page's connection, which leaves the page loading for ever."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            host = headers.get("host", "")
            # Pages only: a health check may come under any name.
            if "text/html" in headers.get("accept", "") and not is_host_allowed(host):
                flags = {"ours": Option("allow_host"), "streamlits": Option("server.allowedHosts")}
                refusal = Note(_REFUSAL, host=host[:100], **flags)
                answer = PlainTextResponse(render(refusal, TERMINAL), 403)
        await answer(scope, receive, send)


class LoadEarly:
    """Imports the landing page's code while the first browser is still loading Streamlit's."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._loading = threading.Thread(target=self._load, daemon=True)
        self._loading.start()

    @staticmethod
    def _load() -> None:
        import_module("fairviz.ui.shell")
        import_module("fairviz.ui.explore.page")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # No page may run meanwhile, or it could meet a library that is half loaded.
        if scope["type"] == "websocket" and self._loading.is_alive():
            await asyncio.to_thread(self._loading.join)
        await self._app(scope, receive, send)
