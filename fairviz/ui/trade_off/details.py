"""One level down: every measure against λ, and the theory. Nothing is drawn until it is opened."""

from collections.abc import Sequence

import streamlit as st

from fairviz.features.plots.trade_off import metric_curve
from fairviz.features.trade_off.answer import subject
from fairviz.features.trade_off.summary import on_splits
from fairviz.measure.catalogue import metrics_for
from fairviz.run.cautions import blind_spot
from fairviz.run.tables import metrics_table
from fairviz.teaching.theory.findings import refusal
from fairviz.ui import background, state, theory
from fairviz.ui.text import plain
from fairviz.ui.trade_off.measuring import Measured
from fairviz.ui.trade_off.opening import clickable_chart

_OF_THE_PAPER = (
    "di", "auc", "consistency", "assortativity", "rb", "ber", "parity_difference", "di_held_out",
)  # fmt: skip
# This is what another figure is read against, and says nothing by itself.
_UNDRAWN = ("chance_margin",)
_ACROSS = 3


def show(measured: Measured) -> None:
    graph = state.current_graph()
    names = [name for name in metrics_for(graph) if name not in _UNDRAWN]
    with st.expander("More measures against λ", key="more-measures", on_change="rerun") as more:
        if more.open:
            _curves([name for name in names if name not in _OF_THE_PAPER], measured)
            st.caption(
                "Cost and roughness describe the matching, whatever the strength. At a "
                "low strength, little of that reaches the suggestions. Links are added to each "
                "split's training graph, so their number differs from that of the whole graph."
            )
    with st.expander("The paper's measures", key="paper-measures", on_change="rerun") as paper:
        if paper.open:
            text = "The paper judges pairs and the graph, not lists."
            if "di" in names:
                text += (
                    " Its DI counts pairs that are linked already, so it can look fair when the "
                    "suggestions are not. Assortativity is that of each split's training graph, "
                    "and so differs a little from the whole graph's."
                )
            st.markdown(text)
            for caution in blind_spot(measured.curve[0].before.estimates):
                st.warning(plain(caution.text))
            _curves([name for name in _OF_THE_PAPER if name in names], measured)
    if refusal(graph):
        background.cancel("theory")
        return
    title = "Does the paper's theory hold on this graph?"
    with st.expander(title, key="theory", on_change="rerun") as checks:
        if checks.open:
            _theory(measured)
        else:
            background.cancel("theory")


def _curves(names: Sequence[str], measured: Measured) -> None:
    curve, along, table = measured.curve, measured.along, metrics_table(measured.curve)
    current = along.lam if along == state.current_settings() else None
    drawn = [name for name in names if any(at.after.leading[name].mean is not None for at in curve)]
    metrics = metrics_for(state.current_graph())
    _say_which_fix(measured)
    served = [metrics[name].term for name in drawn if name in curve[0].after.served.estimates]
    of_lists = (
        f"These are of the served lists: {', '.join(served)}. The others" if served else "All"
    )
    st.caption(f"{of_lists} are {on_splits(along)}.")
    for start in range(0, len(drawn), _ACROSS):
        for column, name in zip(st.columns(_ACROSS), drawn[start : start + _ACROSS], strict=False):
            with column:
                figure = metric_curve(name, metrics[name], curve, measured.stops, current)
                data = table[table["metric"].isin((name, f"served_{name}"))]
                clickable_chart(figure, along, key=name, data=data, about=metrics[name].meaning)
    by_reason: dict[str | None, list[str]] = {}
    for name in (name for name in names if name not in drawn):
        by_reason.setdefault(curve[0].after.leading[name].reason, []).append(metrics[name].term)
    for reason, terms in by_reason.items():
        st.caption(plain(f"Undefined, because {reason}: {', '.join(terms)}."))


def _say_which_fix(measured: Measured) -> None:
    if measured.along != state.current_settings():
        st.caption(f"This is for {subject(measured.along)}, since your choice of fix has no λ.")


def _theory(measured: Measured) -> None:
    if (predictor := measured.along.model).has_vectors:
        _say_which_fix(measured)
        theory.show(measured.along)
    else:
        st.markdown(
            f"The theorem is about predicted links, and {predictor.title} only ranks: it gives no "
            "probability of a link. Choose a model that does, such as Spectral."
        )
