"""What fairviz adds to Streamlit's web server, before any page is drawn."""

import asyncio
import logging
import threading
import webbrowser
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import JSONResponse, PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fairviz.errors import FairvizError
from fairviz.notes import TERMINAL, Note, Option, render
from fairviz.ui import streamlit_internals

# The lines are short, to fit Streamlit's dialog.
_REFUSAL = """\
This fairviz server does not answer to the name
in your address ({host}).

It accepts only the names that it was started
with, so that other web sites cannot reach it
through your browser. If you run the server, start
it again with that name, without the port:

    fairviz serve {ours} NAME

or

    streamlit run app.py {streamlits} {value}

docs/hosting.md explains both.
"""


def _is_unexpected(record: logging.LogRecord) -> bool:
    """A refused download is explained on the page, and its message may quote a visitor's data."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error and error.__cause__, FairvizError)


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    streamlit_internals.stop_address_lookups()
    logging.getLogger(streamlit_internals.DOWNLOAD_LOGGER).addFilter(_is_unexpected)
    # `streamlit run` opens a browser for a plain script, but not for an `st.App`.
    if not st.get_option("server.headless"):
        threading.Timer(0.5, webbrowser.open, [_own_url()]).start()
    yield


def _own_url() -> str:
    address = st.get_option("server.address")
    address = "localhost" if address in (None, "", "0.0.0.0", "::") else address
    host = f"[{address}]" if ":" in address else address
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    port, base = st.get_option("server.port"), st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{port}/{base}"


def _refusal(host: str, option: str = "server.allowedHosts", value: str = "NAME") -> str:
    """The `option` and its `value` are those that `streamlit run` needs."""
    flags = {"ours": Option("allow_host"), "streamlits": Option(option)}
    return render(Note(_REFUSAL, host=host[:100], value=value, **flags), TERMINAL)


class ExplainRefusal:
    """Streamlit refuses only the page's socket, which leaves the page loading for ever.

    A refused Host is explained in place of the page. A proxy that rewrites Host hides the
    visitor's name until the socket's Origin gives it. The page then polls the health check, and
    shows what that answers.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._refused_origins = deque[str](maxlen=32)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] == "websocket":
            send = self._noting_refusal(Headers(scope=scope).get("origin"), send)
        elif scope["type"] == "http":
            answer = self._explanation(scope["path"], Headers(scope=scope)) or answer
        await answer(scope, receive, send)

    def _explanation(self, path: str, headers: Headers) -> ASGIApp | None:
        host = headers.get("host", "")
        is_page = "text/html" in headers.get("accept", "")
        # Pages only: a monitor's health check may come under any name.
        if is_page and not streamlit_internals.is_host_allowed(host):
            return PlainTextResponse(_refusal(host), 403)
        origin = "/".join(headers.get("referer", "").split("/")[:3])
        if path.endswith("/_stcore/health") and origin in self._refused_origins:
            name = origin.partition("://")[2]
            option = () if name == host else ("server.corsAllowedOrigins", "http://NAME")
            # The page shows an answer only if it is JSON, and its status is not 403.
            return JSONResponse(_refusal(name, *option), 421)
        return None

    def _noting_refusal(self, origin: str | None, send: Send) -> Send:
        is_first = True

        async def noting(message: Message) -> None:
            nonlocal is_first
            if is_first and origin:
                if origin in self._refused_origins:
                    self._refused_origins.remove(origin)
                if message["type"] != "websocket.accept":
                    self._refused_origins.append(origin)
            is_first = False
            await send(message)

        return noting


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
