"""The sidebar: which graph is loaded, and the settings that all pages share."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import streamlit as st

from fairviz.embedding import EMBEDDERS
from fairviz.embedding.projection import PROJECTIONS
from fairviz.mitigation.settings import MAX_LAMBDA
from fairviz.pipeline.settings import MAX_SPLITS
from fairviz.samples import CATALOGUE
from fairviz.transport.options import GROUP_WEIGHTS, METRICS, SOLVERS
from fairviz.ui import saving, shell, state
from fairviz.ui.text import plain


def show(*, without: Collection[str] = ()) -> None:
    """`without` names the settings that do nothing on this page, or that it sets itself."""
    with st.sidebar:
        _graph_summary()
        _repair_controls(without)
        _measurement_controls(without)
        with st.expander("Advanced"):
            _advanced_controls(without)


def _graph_summary() -> None:
    graph = state.current_graph()
    sample = CATALOGUE.get(graph.name) if state.visit().recipe else None
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{plain(sample.title if sample else graph.name)}**")
        st.caption(
            f"{graph.node_count:,} nodes, {graph.edge_count:,} links, "
            f"{len(graph.groups)} groups by {plain(graph.group_by)}"
        )
        if st.button("Change graph", icon=":material/upload_file:", width="stretch"):
            shell.go_to("data")
        saving.save_button()


def _control(widget: Callable[..., Any], name: str, label: str, **options: Any) -> None:
    """A widget that shows one setting and changes it."""
    key = f"setting-{name}"
    st.session_state[key] = getattr(state.current_settings(), name)

    def changed() -> None:
        state.change_settings(**{name: st.session_state[key]})

    widget(label, key=key, on_change=changed, **options)


def _choice(name: str, label: str, titles: Mapping[str, str], help: str) -> None:
    _control(st.selectbox, name, label, options=titles, format_func=titles.get, help=help)


def _repair_controls(without: Collection[str]) -> None:
    settings = state.current_settings()
    if "lam" not in without:
        _control(
            st.number_input,
            "lam",
            "λ: group (0) or individual fairness",
            min_value=0.0,
            max_value=MAX_LAMBDA,
            step=0.01,
            format="%g",
            help="At 0 the repair only makes the groups alike. A larger λ also keeps similar "
            "nodes alike, and gives up some group fairness for it. Explore has a slider for it.",
        )
    _control(
        st.slider,
        "strength",
        "Repair strength",
        min_value=0.0,
        max_value=1.0,
        step=0.05,
        help="0 leaves the graph as it is and 1 repairs it fully: (1 − s)·A + s·Ã.",
    )
    _control(
        st.slider,
        "floor",
        "Floor for added links",
        min_value=0.0,
        max_value=max(1.0, settings.floor),
        step=0.05,
        disabled=settings.published_cut,
        help="A borrowed link is added only if it is at least this strong, as a share of the "
        "median link weight. At 0 all are kept: the groups then mix fully at every λ, and the "
        "graph gets far denser.",
    )
    _control(
        st.toggle,
        "two_sided",
        "Repair both ends of each link",
        disabled=settings.published_cut,
        help="Two-sided repair, T·A·Tᵀ. It hides the groups better, and adds many more links.",
    )


def _measurement_controls(without: Collection[str]) -> None:
    if "embedder" not in without:
        about = "\n".join(f"- **{e.title}**: {e.description}" for e in EMBEDDERS.values())
        titles = {name: embedder.title for name, embedder in EMBEDDERS.items()}
        _choice("embedder", "Model that predicts links", titles, f"The embedder.\n\n{about}")
    if "projection" not in without:
        here = state.visit()
        st.session_state["projection"] = here.projection
        st.selectbox(
            "Picture of the embedding",
            PROJECTIONS,
            format_func=PROJECTIONS.__getitem__,
            key="projection",
            on_change=lambda: setattr(here, "projection", st.session_state["projection"]),
            help="How the model's many dimensions are flattened to two. The first choice looks "
            "along the direction in which the groups differ most. PCA shows the largest structure; "
            "UMAP and t-SNE show clusters, and take longer (UMAP a minute more at its very "
            "first use). No metric depends on it.",
        )


def _advanced_controls(without: Collection[str]) -> None:
    settings = state.current_settings()
    _control(
        st.toggle,
        "published_cut",
        "The paper's cut, not the floor",
        disabled=settings.two_sided,
        help="Keeps an unweighted link wherever the repaired value is at least 0.5. With unequal "
        "groups this deletes original links of the smaller one.",
    )
    _choice("metric", "Distance between nodes", METRICS, "The ground cost between their links.")
    _whole_number("neighbours", "Nodes that count as similar", 1, 50, "λ keeps these alike.")
    if len(state.current_graph().groups) > 2:
        _choice("group_weights", "Weight of the groups", GROUP_WEIGHTS, "In their barycenter.")
    _choice("solver", "Solver", SOLVERS, "Automatic is exact unless the graph is too large.")
    _whole_number("splits", "Test splits", 1, MAX_SPLITS, "More give narrower intervals.")
    _whole_number("seed", "Seed", 0, 2**31 - 1, "For the splits, the model and the pictures.")
    _control(
        st.number_input,
        "dimensions",
        "Dimensions of the model",
        min_value=2,
        max_value=512,
        value=None,
        placeholder="The model's own",
    )
    if "embedder" in without or settings.embedder in ("node2vec", "fairwalk"):
        for name, meaning in (
            ("p", "Higher: walks turn back less."),
            ("q", "Higher: they stay near."),
        ):
            limits = {"min_value": 0.01, "max_value": 100.0, "step": 0.25}
            _control(st.number_input, name, f"Random walks' {name}", help=meaning, **limits)


def _whole_number(name: str, label: str, least: int, most: int, help: str) -> None:
    _control(st.number_input, name, label, min_value=least, max_value=most, help=help)
