"""The sidebar: which graph is loaded, and the settings that all pages share."""

from collections.abc import Collection, Sequence
from typing import Any

import streamlit as st

from fairviz.fixes.limits import Limits
from fairviz.fixes.registry import FIXES
from fairviz.fixes.settings import AUTO, RepairSettings
from fairviz.graph import Graph
from fairviz.measure.wording import in_words_of
from fairviz.models.blend.features import usable_columns
from fairviz.models.embedding import EmbedOptions
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.models.registry import PREDICTORS
from fairviz.run.execution.job import score_job
from fairviz.run.settings import GIVEN, SETTINGS, Settings
from fairviz.run.trial import Trial
from fairviz.samples.catalogue import title_of
from fairviz.setting import Setting, declared
from fairviz.ui import background, holdout, saving, shell, state
from fairviz.ui.controls import bound
from fairviz.ui.rules import panel
from fairviz.ui.text import plain

# These stand in the open. Every other setting is under "Advanced".
_FIRST = ("fix", "lam", "strength", "predictor", "features")
_SLIDER_STEPS = {"strength": 0.01, "floor": 0.05}
_STEPS = {"lam": 0.01, "p": 0.25, "q": 0.25}
# A setting that does nothing, or cannot be used, while another is on.
_RULED_OUT_BY = {
    "floor": "published_cut",
    "two_sided": "published_cut",
    "published_cut": "two_sided",
}


def show(*, without: Collection[str] = (), measured: Sequence[Settings] | None = None) -> None:
    """`without` names the settings that do nothing on this page, or that it sets itself.

    `measured` is for a page that chooses its own predictors and fixes.
    """
    hidden = {*without, *_unused([state.current_settings()] if measured is None else measured)}
    with st.sidebar:
        _graph_summary()
        panel.show()
        for name in _FIRST:
            if name not in hidden:
                _control(SETTINGS[name])
        if is_open := holdout.is_pressing():
            holdout.show()
        with st.expander("Advanced"):
            if "projection" not in hidden:
                _projection()
            for name, declaration in SETTINGS.items():
                if name == "split" and not is_open:
                    holdout.show()
                elif name not in (*_FIRST, *hidden):
                    _control(declaration)


def _unused(measured: Sequence[Settings]) -> set[str]:
    """What the graph ignores, and what all of these fixes and predictors do."""
    settings, unused = state.current_settings(), {"eligible", "split", *declared(Limits)}
    unused |= {name for name, other in _RULED_OUT_BY.items() if getattr(settings, other)}
    if settings.split == GIVEN:
        unused.add("splits")
    if len(state.current_graph().groups) < 3:
        unused.add("group_weights")
    if not state.current_graph().kind.is_symmetric:
        unused |= {"two_sided", "p", "q"}
    repairs = [one.fixer for one in measured if one.fixer.uses_transport]
    if not repairs:
        unused |= declared(RepairSettings).keys()
    if all(fix.aims_at_goal for fix in repairs):  # these are fitted afresh at each λ anyway
        unused.add("keep_even")
    read = {name for one in measured for name in one.model.options}
    unused |= declared(EmbedOptions).keys() - read
    if settings.features:  # so that they can be taken off
        unused.discard("features")
    return unused


def _graph_summary() -> None:
    graph = state.current_graph()
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{plain(title_of(graph.name))}**")
        by = "" if graph.group_by == "group" else f" by {plain(graph.group_by)}"
        st.caption(f"{_size(graph)}, {len(graph.groups)} groups{by}")
        if st.button("Change graph", icon=":material/upload_file:", width="stretch"):
            shell.go_to("data")
        saving.save_button()


def _size(graph: Graph) -> str:
    if graph.kind.has_items:
        return (
            f"{graph.first_item:,} people, {graph.item_count:,} items, {graph.edge_count:,} links"
        )
    links = "links" if graph.kind.is_symmetric else "directed links"
    return f"{graph.node_count:,} nodes, {graph.edge_count:,} {links}"


def _control(declaration: Setting) -> None:
    """The widget that shows one setting and changes it."""
    name, settings = declaration.name, state.current_settings()
    key, graph = f"setting-{name}", state.current_graph()
    value = getattr(settings, name)
    shared: dict[str, Any] = {
        "label": in_words_of(graph.kind, declaration.label),
        "help": in_words_of(graph.kind, declaration.help),
        **bound(
            key,
            lambda: getattr(state.current_settings(), name),
            lambda chosen: state.change_settings(**{name: chosen}),
        ),
    }
    if (choices := declaration.choices) is not None:
        if name == "fix":
            offered = {
                key for key, fix in FIXES.items() if not (fix.refusal(graph) or fix.is_rival)
            }
            choices = {key: fix for key, fix in FIXES.items() if key in offered or key == value}
        elif name == "predictor":
            choices = {key: one for key, one in PREDICTORS.items() if not one.refusal(graph)}
        titles = {
            choice: entry if isinstance(entry, str) else entry.title
            for choice, entry in choices.items()
        }
        described = [entry for entry in choices.values() if not isinstance(entry, str)]
        shared["help"] += "".join(
            f"\n- **{one.title}**: {one.describe(graph.kind)}" for one in described
        )
        if name == "predictor":
            shared["help"] += "".join(f"\n- {p.missing}" for p in PREDICTORS.values() if p.missing)
        index = list(titles).index(value)
        st.selectbox(options=titles, index=index, format_func=titles.__getitem__, **shared)
    elif name == "features":
        columns = dict.fromkeys([*usable_columns(graph, settings.protect), *value])
        st.multiselect(options=list(columns), default=list(value), placeholder="None", **shared)
    elif declaration.within is None:
        st.toggle(value=value, **shared)
    elif name in _SLIDER_STEPS:
        if declaration.words:
            automatic = bound(
                f"{key}-auto",
                lambda: state.current_settings().strength == AUTO,
                lambda is_on: state.change_settings(
                    strength=AUTO if is_on else _automatic_strength()
                ),
            )
            st.toggle("Automatic strength", value == AUTO, help=declaration.help, **automatic)
        if value != AUTO:
            shared |= {"value": float(value), "step": _SLIDER_STEPS[name]}
            st.slider(min_value=0.0, max_value=max(1.0, value), **shared)
    else:
        least, most = map(declaration.kind, declaration.within)
        if declaration.kind is float:
            shared |= {"step": _STEPS.get(name), "format": "%g"}
        if declaration.default is None:
            shared |= {"placeholder": "The model's own"}
        st.number_input(min_value=least, max_value=most, value=value, **shared)


def _automatic_strength() -> float:
    """Where the slider starts: at that of the served lists if a page has it, or else halfway."""
    (served,) = background.peek([score_job(state.current_graph(), Trial(state.current_settings()))])
    strength = served.strength if background.is_ready(served) else None
    return 0.5 if strength is None else round(float(strength), 2)


def _projection() -> None:
    here = state.visit()
    st.selectbox(
        "Picture of the embedding",
        PROJECTIONS,
        format_func=PROJECTIONS.__getitem__,
        index=list(PROJECTIONS).index(here.projection),
        **bound(
            "projection",
            lambda: state.visit().projection,
            lambda chosen: setattr(state.visit(), "projection", chosen),
        ),
        help="How the model's many dimensions are flattened to two. The first choice looks "
        "along the direction in which the groups differ most. PCA shows the largest structure; "
        "UMAP and t-SNE show clusters, and take longer (UMAP a minute more at its very "
        "first use). No metric depends on it.",
    )
