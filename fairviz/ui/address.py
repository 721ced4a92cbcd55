"""The page's address, which restores the view of a sample or a generated graph."""

from collections.abc import Collection
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.fixes.limits import Limits
from fairviz.fixes.registry import WITH_LIMITS
from fairviz.fixes.settings import AUTO, RepairSettings
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.notes import Note
from fairviz.run.checks import check_repairable
from fairviz.run.holdout import suited
from fairviz.run.settings import SETTINGS
from fairviz.samples import is_sample, load_sample
from fairviz.setting import declared
from fairviz.studyfile import launch
from fairviz.ui import saving, state, streamlit_internals
from fairviz.ui.fallback import with_known_columns

# An address leaves these out, so changing one would change what old addresses show.
_USUAL = {
    "graph": state.LANDING_SAMPLE,
    "fix": state.LANDING_SETTINGS.fix,  # before the settings that a fix has its own defaults for
    **asdict(state.LANDING_SETTINGS),
    "projection": state.LANDING_PROJECTION,
}
# What an address that names any repair setting means by leaving these out.
_IMPLIED = {"lam": 0.1, "strength": 1.0}
_REPAIR = declared(RepairSettings).keys()
# Each key of an address, and what it sets.
_KEYS = {
    key: name for name in _USUAL for key in (SETTINGS[name].names if name in SETTINGS else [name])
}


def names_a_view() -> bool:
    """Whether the address names a sample or a setting. That of a visitor's own data never does."""
    return bool(_KEYS.keys() & set(st.query_params))


def restore() -> None:
    """Take what is usable from the address, and give notice of the rest."""
    if launch.opened is not None and not names_a_view():
        saving.use_study(*launch.opened)
    else:
        _open({key: st.query_params[key] for key in _KEYS if key in st.query_params})


def follow_history() -> None:
    """Back and Forward restore their address's view, but never in place of a visitor's own data.

    An address that merely differs proves nothing: a late message carries an earlier one.
    """
    with st.container(key="history"):
        st.html(_history_script(), unsafe_allow_javascript=True)
    if streamlit_internals.is_history_navigation() and state.visit().recipe is not None:
        restore()


@cache
def _history_script() -> str:
    return f"<script>{Path(__file__).with_name('history.js').read_text('utf-8')}</script>"


def _open(given: dict[str, str]) -> None:
    """A key that cannot be used counts as absent, so it implies nothing for the others."""
    here = state.visit()
    here.settings, here.projection = state.LANDING_SETTINGS, state.LANDING_PROJECTION
    if _REPAIR & given.keys():
        here.settings = replace(here.settings, lam=_IMPLIED["lam"], strength=_IMPLIED["strength"])
    implied = {"graph": state.LANDING_SAMPLE}
    if declared(Limits).keys() & given.keys():
        implied["fix"] = WITH_LIMITS.name
    for key, text in (implied | given).items():
        try:
            _apply(_KEYS[key], text, given)
        except (ValueError, KeyError) as error:
            # The reason quotes the text, so that of a long one is left out.
            why = error._note if isinstance(error, FairvizError) and len(text) <= 60 else ""
            notice = f"The address has {key}={text[:60]}, which cannot be used and is left out."
            here.notices.append(Note.joined([notice, why]))
            left_out = {key} if key in given else declared(Limits).keys()
            _open({other: given[other] for other in given if other not in left_out})
            return


def _apply(name: str, text: str, named: Collection[str]) -> None:
    here = state.visit()
    if name == "graph":
        # Only ever a sample: an address must not make the server read a path.
        if not is_sample(text):
            raise FairvizError("There is no sample of that name.")
        if text != here.recipe:
            state.set_graph(load_sample(text), recipe=text)
    elif name == "projection":
        if text not in PROJECTIONS:
            raise FairvizError(f"Choose one of {', '.join(PROJECTIONS)}.")
        here.projection = text
    else:
        value = SETTINGS[name].parse(text)
        if SETTINGS[name].is_repeatable:
            value = st.query_params.get_all(name)
        if name == "keep_even" and value and "strength" in named and here.settings.strength != AUTO:
            raise FairvizError("It finds the strength by itself, and the address sets one.")
        settings = state.with_fix(here.settings, value) if name == "fix" else here.settings
        settings = replace(settings, **{name: value})
        if SETTINGS[name].is_repeatable:  # one that cannot be used leaves the others
            settings = with_known_columns(here.graph, settings, here.notices)
        check_repairable(here.graph, settings)
        here.settings = suited(here.graph, settings)


def record() -> None:
    """Write what differs from the landing view. Other keys in the address belong to the pages."""
    here = state.visit()
    view = {"graph": here.recipe, **asdict(here.settings), "projection": here.projection}
    present = {name: st.query_params.get_all(name) for name in st.query_params}
    wanted = {name: text for name, text in present.items() if name not in _KEYS}
    if here.recipe is not None:
        usual = {**_USUAL, **here.settings.fixer.defaults}
        named = {name for name, value in view.items() if value != usual[name]}
        if named & _REPAIR:
            named |= _IMPLIED.keys()
        wanted |= {
            name: list(value) if isinstance(value, tuple) else [str(value)]
            for name, value in view.items()
            if name in named
        }
    if wanted != present:
        st.query_params.from_dict(wanted)
