"""The page's address, which restores the view of a sample or a generated graph."""

from dataclasses import asdict, replace

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.fixes.settings import RepairSettings
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.notes import Note
from fairviz.run.checks import check_repairable
from fairviz.run.settings import SETTINGS
from fairviz.samples import is_sample, load_sample
from fairviz.setting import declared
from fairviz.studyfile import launch
from fairviz.ui import saving, state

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
    if _REPAIR & set(st.query_params):
        state.change_settings(**_IMPLIED)
    for key, name in _KEYS.items():
        if key not in st.query_params:
            continue
        text = st.query_params[key]
        try:
            _apply(name, text)
        except (ValueError, KeyError) as error:
            # The reason quotes the text, so that of a long one is left out.
            why = error._note if isinstance(error, FairvizError) and len(text) <= 60 else ""
            notice = f"The address has {key}={text[:60]}, which cannot be used, so the usual value"
            state.visit().notices.append(Note.joined([f"{notice} applies.", why]))


def _apply(name: str, text: str) -> None:
    here = state.visit()
    if name == "graph":
        # Only ever a sample: an address must not make the server read a path.
        if not is_sample(text):
            raise FairvizError("There is no sample of that name.")
        state.set_graph(load_sample(text), recipe=text)
    elif name == "projection":
        if text not in PROJECTIONS:
            raise FairvizError(f"Choose one of {', '.join(PROJECTIONS)}.")
        here.projection = text
    else:
        value = SETTINGS[name].parse(text)
        if SETTINGS[name].is_repeatable:
            value = st.query_params.get_all(name)
        settings = state.with_fix(here.settings, value) if name == "fix" else here.settings
        settings = replace(settings, **{name: value})
        check_repairable(here.graph, settings)
        here.settings = settings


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
