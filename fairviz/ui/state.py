"""What follows a visitor from page to page: the graph and the settings."""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any
from uuid import uuid4

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.fixes.settings import AUTO
from fairviz.graph import Graph
from fairviz.io.study_names import graph_words
from fairviz.run.checks import check_repairable
from fairviz.run.settings import Settings
from fairviz.samples import load_sample
from fairviz.studyfile.session import SessionResults
from fairviz.ui.fallback import dropped_limits, usable_settings, with_known_columns

LANDING_SAMPLE = "workplace"
LANDING_SETTINGS = Settings(lam=0.0, strength=AUTO)
LANDING_PROJECTION = "groups"


@dataclass
class Visit:
    """`recipe` is the sample's name, and None for a visitor's own data, which no address holds."""

    graph: Graph
    recipe: str | None = LANDING_SAMPLE
    command_words: tuple[str, ...] = (LANDING_SAMPLE,)
    settings: Settings = LANDING_SETTINGS
    projection: str = LANDING_PROJECTION
    name: str = field(default_factory=lambda: uuid4().hex)
    # New with every graph: tells apart jobs whose results hold what the digest does not cover.
    graph_token: str = field(default_factory=lambda: uuid4().hex)
    page: str | None = None
    notices: list[str] = field(default_factory=list)
    results: SessionResults = field(init=False)

    def __post_init__(self) -> None:
        self.results = SessionResults(self.graph.digest)


@cache
def _landing_graph() -> Graph:
    return load_sample(LANDING_SAMPLE)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit(_landing_graph())
    here: Visit = st.session_state["visit"]
    return here


def current_graph() -> Graph:
    return visit().graph


def current_settings() -> Settings:
    return visit().settings


def set_graph(
    graph: Graph, *, recipe: str | None = None, command_words: tuple[str, ...] = ()
) -> None:
    """Use this graph on every page. If it cannot be repaired this raises, and the old one stays."""
    check_repairable(graph, Settings())
    here = visit()
    here.settings = with_known_columns(graph, here.settings, here.notices)
    here.settings = usable_settings(graph, here.settings, here.notices)
    try:
        check_repairable(graph, here.settings)
    except FairvizError:
        here.settings = replace(here.settings, two_sided=False, solver="auto")
        here.notices.append("This graph is large, so it gets the one-sided repair in blocks.")
    here.graph, here.recipe, here.graph_token = graph, recipe, uuid4().hex
    here.command_words = graph_words(command_words or (recipe or graph.name,))
    here.results = SessionResults(graph.digest)


def start_at_parity() -> None:
    """For a newly loaded graph, which the last one's λ and strength say nothing about."""
    change_settings(lam=LANDING_SETTINGS.lam, strength=LANDING_SETTINGS.strength)


def with_fix(settings: Settings, fix: str) -> Settings:
    """The settings under another fix, whose own defaults take the place of the last one's."""
    undone = {name: getattr(LANDING_SETTINGS, name) for name in settings.fixer.defaults}
    return settings.under(fix, **{**undone, **Settings(fix=fix).fixer.defaults})


def apply_settings(**changes: Any) -> None:
    """If the changes cannot be used this raises, and the settings stay as they are."""
    here = visit()
    settings, notices = here.settings, []
    if changes.get("strength", AUTO) != AUTO:
        changes = {"keep_even": False, **changes}
    if changes.get("fix", settings.fix) != settings.fix:
        settings = with_fix(settings, changes["fix"])
        notices += dropped_limits(here.settings, settings.fixer)
    settings = usable_settings(here.graph, replace(settings, **changes), notices)
    check_repairable(here.graph, settings)
    here.settings = settings
    here.notices += notices


def change_settings(**changes: Any) -> None:
    """Apply the changes, or keep the settings as they are and tell the visitor why."""
    try:
        apply_settings(**changes)
    except FairvizError as error:
        visit().notices.append(error._note)
