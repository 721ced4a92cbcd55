"""A visitor's own data: bringing it back after a reload, and forgetting it when asked.

The browser stores a random token for each tab that holds data. `own_data.js` sends them once, as
a greeting. That script loads later than the page would, so it also leaves a cookie, which says only
that there are tokens. The page waits for a greeting if that is set, and a first visit never waits.
"""

import copy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from fairviz.io import Document
from fairviz.run.execution.scheduler import shared_scheduler
from fairviz.studyfile import launch
from fairviz.ui import address, state, streamlit_internals
from fairviz.ui.keep import Tab, fork, parts
from fairviz.ui.sessions import shared_keep
from fairviz.ui.text import plain

# The parts of the session, beside the visit, that hold a visitor's files.
_WITH_FILES = ("data-drafts", "audit-state")
_KEY = "own-data-tokens"
_COOKIE = "fairviz-has-data"
_MOST_TOKENS = 100


@dataclass
class _Arrival:
    """How this session began, and what has been agreed with its browser since."""

    tab: Tab
    is_link: bool
    notices: list[str]
    has_cookie: bool
    is_greeted: bool = False
    # The token of data that a sample's link has covered. The Back button leads to it again.
    covered: str = ""
    dead: list[str] = field(default_factory=list)
    # Shown until the page or the graph changes: a notice would go with the next rerun.
    news: str = ""
    news_for: object = None

    @property
    def is_waiting(self) -> bool:
        return self.has_cookie and not self.is_greeted


def attend() -> None:
    """Runs before the page, once the address has been read. Ends the run if a greeting is due."""
    if (session := streamlit_internals.browser_session()) is None:
        return
    if "own-data" not in st.session_state:
        here = state.visit()
        tab = Tab(session, here.name)
        has_cookie = any(name.startswith(_COOKIE) for name in st.context.cookies)
        is_link = address.names_a_view()
        st.session_state["own-data"] = _Arrival(tab, is_link, list(here.notices), has_cookie)
        shared_keep().add(tab)
    arrival: _Arrival = st.session_state["own-data"]
    greeting: Any = (st.session_state.get(_KEY) or {}).get("greeting")
    # After a lost connection the browser repeats what it told the session before.
    is_mine = isinstance(greeting, dict) and greeting.get("to") == arrival.tab.visitor
    if is_mine and not arrival.is_greeted:
        _greet(arrival, greeting)
    _hold(arrival.tab)
    _draw(arrival)
    if arrival.is_waiting:
        st.caption("Looking for your data…")
        st.stop()


def _hold(tab: Tab) -> None:
    here = state.visit()
    rest = {key: st.session_state[key] for key in _WITH_FILES if key in st.session_state}
    if tab.data or here.recipe is None or any(isinstance(part, Document) for part in parts(rest)):
        shared_scheduler().keep_track(tab.visitor)
        tab.data = {"visit": here, **rest}


def _greet(arrival: _Arrival, greeting: dict[str, Any]) -> None:
    """`mine` is this tab's token: None in a new tab, and empty in one that held nothing."""
    keep, mine, stored = shared_keep(), greeting.get("mine"), greeting.get("all")
    listed = stored[-_MOST_TOKENS:] if isinstance(stored, list) else []
    tokens = [token for token in (*listed, mine) if token and isinstance(token, str)]
    tabs, news = keep.find(tokens), ""
    if greeting.get("forget"):
        for tab in tabs:
            keep.drop(tab)
        news = "Your data is forgotten. The server no longer keeps your files or your graph."
        if launch.opened:
            news = "Your data is forgotten. The study that the server opened stays until it stops."
    elif mine:
        own = [tab for tab in tabs if tab.token == mine]
        if not (own and _restore(arrival, own[-1], is_same_tab=True)):
            news = (
                "The data that you had loaded in this tab is no longer on the server. The tab was "
                f"away for over {_duration()}, the server restarted or ran short of room, or you "
                "asked to forget it. Upload your files or your saved study again on the Data page."
            )
    elif mine is None and not arrival.is_link and not launch.opened:
        own = [tab for tab in tabs if _has_own_graph(tab.data)]
        if own and _restore(arrival, own[-1], is_same_tab=False):
            news = f"This is {state.current_graph().name}, which you loaded in this browser before."
    here = state.visit()
    here.notices = list(dict.fromkeys([*arrival.notices, *here.notices]))
    alive = {tab.token for tab in keep.find(tokens)} | {arrival.tab.token}
    arrival.dead = [token for token in tokens if token not in alive]
    arrival.news, arrival.news_for = news, (here.page, here.graph_token)
    arrival.is_greeted = True


def _has_own_graph(data: dict[str, Any]) -> bool:
    return "visit" in data and data["visit"].recipe is None


def _restore(arrival: _Arrival, old: Tab, *, is_same_tab: bool) -> bool:
    """Give this session a copy of what `old` holds. False if that has just expired."""
    keep, tab, here = shared_keep(), arrival.tab, state.visit()
    with keep.lock:
        if not (data := fork(old.data)):
            return False
        if arrival.is_link and _has_own_graph(data):
            arrival.covered = old.token
            return True
        shared_scheduler().keep_track(tab.visitor, like=old.visitor)
        if _has_own_graph(data):
            visit: state.Visit = data["visit"]
            visit.name, visit.page, visit.notices = here.name, here.page, []
            visit.results = copy.copy(visit.results)
            vars(visit.results).update(fork(vars(visit.results)))
        else:
            data["visit"] = here  # the address has all there is to say about a sample
        tab.data = data
        # A tab that is still open has been duplicated, and each goes its own way.
        if is_same_tab and not keep.is_open(old):
            tab.token = old.token
            keep.drop(old)
    st.session_state.update(data)
    return True


def _duration() -> str:
    minutes = shared_keep().seconds / 60
    return f"{minutes:g} minute{'s' * (minutes != 1)}"


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text("utf-8")


def _draw(arrival: _Arrival) -> None:
    here, tab = state.visit(), arrival.tab
    st.html(Path(__file__).with_suffix(".css"))
    messenger = st.components.v2.component("fairviz_own_data", js=_script())
    with st.container(key="own-data-messenger"):
        messenger(
            key=_KEY,
            data={
                "visitor": tab.visitor,
                "base": st.get_option("server.baseUrlPath").strip("/"),
                "cookie": _COOKIE,
                "waiting": arrival.is_waiting,
                "greeted": arrival.is_greeted,
                "token": tab.token if tab.data else arrival.covered,
                "dead": arrival.dead,
                "forget": tab.is_unwanted,
            },
            on_greeting_change=lambda: None,
        )
    with st.container(key="status-own-data", horizontal=True, horizontal_alignment="right"):
        if arrival.news and arrival.news_for == (here.page, here.graph_token):
            st.info(plain(arrival.news), icon=":material/info:")
        if tab.data or arrival.covered:
            with st.popover("Forget my data", type="tertiary", icon=":material/delete:"):
                st.markdown(
                    "The server keeps your files and settings in memory, for this browser alone, "
                    f"for up to {_duration()} after the tab closes. You can remove them now, from "
                    "every tab of this browser. Save your study first if you want to keep it."
                )
                st.button("Forget it now", type="primary", on_click=_forget, args=(arrival,))


def _forget(arrival: _Arrival) -> None:
    """The browser is told to reload. This tab's data goes even if it never comes back."""
    arrival.tab.is_unwanted = True
