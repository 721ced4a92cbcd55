"""What every page shares: navigation, the address, notices and the style sheet."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.resources import ROOT
from fairviz.run.execution.scheduler import shared_scheduler
from fairviz.run.settings import SETTINGS, Settings
from fairviz.ui import address, own_data, state
from fairviz.ui.text import plain

# A page's name is its script in pages/ and its address. They have no icons, which Streamlit would
# fetch from the web.
PAGES = {
    "explore": "Explore",
    "data": "Data",
    "trade-off": "Trade-off",
    "compare": "Compare",
    "audit": "Audit",
    "learn": "Learn",
}
_HERE = Path(__file__).parent
_navigated: ContextVar[bool] = ContextVar("navigated", default=False)


def _script(name: str) -> Path:
    return ROOT / "pages" / f"{name}.py"


def run() -> None:
    """Draw the page that the address names."""
    pages = [
        st.Page(_script(name), title=title, default=name == "explore")
        for name, title in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.set_page_config(f"{page.title} · fairviz", str(_HERE / "icon.svg"), layout="wide")
    st.logo(str(_HERE / "logo.svg"), size="medium")
    st.html(_HERE / "style.css")

    here = state.visit()
    if here.page is None:
        address.restore()
    elif here.page != page.title:
        shared_scheduler().leave(here.name)
    address.follow_history()
    here.page = page.title
    own_data.attend()
    here = state.visit()  # it may have been restored
    # Always there, so that a notice does not move the page's other elements to new places.
    notices = st.container(key="notices")
    token = _navigated.set(True)
    try:
        page.run()
    finally:
        _navigated.reset(token)
    address.record()
    while here.notices:
        notices.warning(plain(here.notices.pop(0)), icon=":material/info:")


def show(draw: Callable[[], None]) -> None:
    """What a page's script calls. On a fresh server a deep link runs that script without app.py."""
    if not _navigated.get():
        run()
        return
    try:
        draw()
    except FairvizError as error:
        st.error(plain(error._note))


def go_to(name: str) -> None:
    st.switch_page(_script(name))


def open_in_explore(settings: Settings) -> None:
    state.change_settings(**{name: getattr(settings, name) for name in SETTINGS})
    go_to("explore")
