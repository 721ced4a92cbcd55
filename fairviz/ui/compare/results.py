"""The comparison as a sentence, a table, a plot and pictures."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from fairviz.comparison.figures import embedding_panels, methods_plot, panel_table
from fairviz.comparison.pictures import MOST_POINTS, Picture
from fairviz.comparison.results import SHOWN_METRICS, Comparison, Outcome
from fairviz.embedding.projection import PROJECTIONS
from fairviz.evaluation.catalogue import METRICS
from fairviz.evaluation.intervals import show_estimate
from fairviz.execution.worker import Failure
from fairviz.ui import state
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain

_ABOUT_PLOT = (
    "Each point is a method, by its number in the table; the bars are 95% intervals. A star marks "
    "a method that no other beats on both fairness and accuracy, going by the means. A DI above 1 "
    "counts as unfair too: it favours links across groups."
)


def show(comparison: Comparison, pictures: Mapping[str, object], *, unfinished: str) -> None:
    """`unfinished` is the word for a method that has neither results nor an error."""
    with st.container(border=True, key="compare-verdict"):
        if len(comparison.ranked) < 2 and any(map(_is_unfinished, comparison.outcomes)):
            st.markdown("The finding appears here once two methods have finished.")
        else:
            st.markdown(comparison.verdict()[1])
    with st.container(key="status-compare-notes"):
        for note in comparison.notes():
            st.warning(note)
    _table(comparison, unfinished)
    st.subheader("Fairness against accuracy", anchor=False)
    show_chart(methods_plot(comparison), key="methods", data=comparison.table(), about=_ABOUT_PLOT)
    _gallery(comparison, pictures, unfinished)


def _is_unfinished(one: Outcome) -> bool:
    return one.metrics is None and one.error is None


def _table(comparison: Comparison, unfinished: str) -> None:
    rows, front = [], comparison.front
    for number, one in enumerate(comparison.outcomes, start=1):
        notes = [*["★ best trade-off"] * (one.name in front), *one.flags]
        if one.metrics is None:
            cells = ["–"] * len(SHOWN_METRICS)
            notes = [f"**Failed:** {plain(one.error)}" if one.error else unfinished]
        else:
            cells = [_cell(show_estimate(name, one.metrics[name])) for name in SHOWN_METRICS]
        rows.append([f"**{number}**\u00a0\u00a0{one.title}", *cells, ", ".join(notes)])
    metrics = [METRICS[name] for name in SHOWN_METRICS]
    heads = [f"{metric.title}  \n{metric.term}, ideal {metric.ideal:g}" for metric in metrics]
    with st.container(key="compare-table", gap="xsmall"):
        st.table(pd.DataFrame(rows, columns=["Method", *heads, "Notes"]), hide_index=True)
        settings = comparison.settings
        basis = f"Means over {settings.splits} splits, with 95% intervals"
        st.caption(
            f"{basis if settings.splits > 1 else 'One split'}. The Laplacian repair and "
            f"the number of random links use λ = {settings.lam:g}. "
            "★ No other method is both fairer and more accurate.",
            help="\n".join(f"- **{metric.title}**: {metric.meaning}" for metric in metrics),
        )


def _cell(text: str) -> str:
    """The mean in bold, and an interval that never breaks across lines."""
    mean, _, rest = text.partition(" ")
    if rest.startswith("("):
        rest = rest.replace(" ", "\u00a0")
    return f"**{mean}** {rest}"


def _gallery(comparison: Comparison, pictures: Mapping[str, object], unfinished: str) -> None:
    graph, projection = state.current_graph(), PROJECTIONS[state.visit().projection]
    st.subheader("What each model sees", anchor=False)
    sampled = f", for a sample of at most {MOST_POINTS}" if graph.node_count > MOST_POINTS else ""
    st.markdown(
        f"Each mark is a node{sampled}. Where the groups lie apart, the model can tell them apart."
    )
    panels: dict[str, Picture | str] = {}
    ready = {}
    for number, one in enumerate(comparison.outcomes, start=1):
        title, found = f"<b>{number}</b> {one.title}", pictures[one.name]
        if one.same_as is not None:
            continue
        if isinstance(found, Picture):
            panels[title] = ready[one.name] = found
        else:
            panels[title] = "Failed" if isinstance(found, Failure) else unfinished
    show_chart(
        embedding_panels(graph, panels),
        key="embeddings",
        data=panel_table(graph, ready),
        about=f"Each method's embedding of the first split, in the view “{projection}”. "
        "Methods with the same model share a scale. Two dimensions can hide a separation: the "
        "table's group leakage measures it in all of them.",
    )
