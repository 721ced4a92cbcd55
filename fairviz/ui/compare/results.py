"""The comparison as a sentence, a table, a plot and pictures."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd
import streamlit as st

from fairviz.features.compare.figures import embedding_panels, methods_plot, panel_table
from fairviz.features.compare.pictures import MOST_POINTS, Picture
from fairviz.features.compare.results import (
    PAPER_METRICS,
    Comparison,
    fairness_in_words,
    worst_figure,
)
from fairviz.features.compare.row import Row
from fairviz.measure.catalogue import METRICS, metrics_for
from fairviz.measure.served_wording import (
    BAND_MEANS,
    CELL_MEANS,
    TOLERANCE_MEANS,
    band_cell,
    tolerance_cell,
)
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.run.execution.worker import Failure
from fairviz.run.holdout import tested_on
from fairviz.ui import shell, state
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain
from fairviz.wording import quoted

_ABOUT_PLOT = (
    "Each point is a choice, by its number in the table below, and ★ marks the answer. Its height "
    "is whichever of the figures that the goal weighs is furthest from 1. One above 1 is drawn as "
    "its reciprocal, since 2 is as unfair as 0.5."
)
_GROUPS_NEEDED = {"never": "never", "training": "in training", "serving": "when serving"}
_COLOURS = {"within": "green", "outside": "red", "inconclusive": "gray"}


def show(
    comparison: Comparison, pictures: Mapping[str, object], command: str, *, unfinished: str
) -> None:
    """`unfinished` is the word for a method that has neither results nor an error."""
    text, chart = st.container(border=True).columns(2, gap="medium")
    with text, st.container(key="compare-verdict", gap="xsmall"):
        if len(comparison.ranked) < 2 and any(map(_is_unfinished, comparison.shown)):
            st.markdown("The answer appears here once two choices have been measured.")
        else:
            st.markdown(f"**{plain(comparison.verdict)}**")
            notes = [f"- {plain(note)}" for note in (*comparison.qualifiers, *comparison.notes())]
            _offer_explore(comparison)
            if notes:
                st.caption("\n".join(notes))
    with chart:
        figure = methods_plot(comparison)
        show_chart(figure, key="methods", data=comparison.table(), about=_ABOUT_PLOT)
    _table(comparison, unfinished)
    where = "" if state.visit().recipe else ", in the folder that holds your files"
    with st.container(key="compare-command", gap="xsmall"):
        st.caption(f"This command repeats the table{where}:")
        st.code(command, language=None, wrap_lines=True)
    _details(comparison)
    if pictures:
        _gallery(comparison, pictures, unfinished)


def _offer_explore(comparison: Comparison) -> None:
    row = st.container(horizontal=True, gap="xsmall")
    for one in comparison.named:
        label, key = f"Open {one.title} in Explore", f"compare-open-{one.name}"
        if row.button(label, key, icon=":material/open_in_new:"):
            shell.open_in_explore(one.measured.settings)


def _is_unfinished(one: Row) -> bool:
    return one.measurement is None and one.error is None


def _numbered(number: int, one: Row) -> str:
    return f"**{number}**\u00a0\u00a0{one.title}"


def _table(comparison: Comparison, unfinished: str) -> None:
    settings, criterion, starred = comparison.settings, comparison.criterion, comparison.starred
    means = {"recall_ratio": "Recall ratio"} if criterion.compares_items else {}
    cell = ["Worst cell"] if comparison.has_cells else []
    parity = criterion.name[0].upper() + criterion.name[1:]
    heads = [parity, *cell, "Goal", "Tolerance", "Worst band", "Agreement", "Recall"]
    heads += means.values()
    lines = []
    for number, one in enumerate(comparison.shown, start=1):
        if one.measurement is None:
            cells = ["–"] * len(heads)
            notes = [f"**Failed:** {plain(one.error)}" if one.error else unfinished]
        else:
            cells = [
                _cell(one, criterion.metric),
                *(f"**{worst_figure(one)}**" for _ in cell),
                ":green[✓\u00a0reached]" if one.verdict.reached else ":red[✗\u00a0missed]",
                f":{_COLOURS[one.verdict.outcome]}[{tolerance_cell(one.verdict)}]",
                _band(one),
                _cell(one, "agreement"),
                _cell(one, "recall_at_k"),
                *(_cell(one, name, interval=False) for name in means),
            ]
            # A band that is outside has a column of its own.
            notes = [*(f":orange[{text}]" for text in one.warnings(without="band")), *one.flags]
        title = _numbered(number, one) + ("\u00a0★" if one.name in starred else "")
        lines.append([title, *cells, _GROUPS_NEEDED[one.method.groups_needed], "; ".join(notes)])
    with st.container(key="compare-table", gap="xsmall"):
        table = pd.DataFrame(lines, columns=["Choice", *heads, "Needs groups", "Notes"])
        st.table(table if any(table["Notes"]) else table.drop(columns="Notes"), hide_index=True)
        legend = [
            f"★ marks the answer. The columns up to Agreement are of the lists of {settings.top_k} "
            f"that people would get, and recall is tested on {tested_on(settings)}. "
            "Brackets hold 95% intervals.",
            f"{criterion.goal} {TOLERANCE_MEANS}",
            *(CELL_MEANS for _ in cell),
            f"{BAND_MEANS} Agreement is the share of suggestions that like people have in common.",
        ]
        explained = (criterion.metric, "agreement", "recall_at_k", *means)
        st.caption(" ".join(legend), help=_meanings(explained))


def _band(one: Row) -> str:
    band = one.served.worst_band
    return f":orange[{band_cell(band)}]" if band and band.is_outside() else band_cell(band)


def _details(comparison: Comparison) -> None:
    measured = [(n, one) for n, one in enumerate(comparison.shown, start=1) if one.measurement]
    with st.expander("Each row's fairness and warnings, in words"):
        lines = []
        for number, one in measured:
            said = [
                fairness_in_words(one),
                *_by_group(one),
                *(caution.text for caution in one.cautions),
            ]
            lines.append(f"**{number}\u00a0\u00a0{one.title}.** {plain(' '.join(said))}")
        st.markdown("\n\n".join(lines))
    with st.expander("The paper's figures"), st.container(key="compare-paper", gap="xsmall"):
        names = [name for name in PAPER_METRICS if name in metrics_for(state.current_graph())]
        rows = [[_numbered(n, one), *(_cell(one, m) for m in names)] for n, one in measured]
        heads = [f"{METRICS[name].title}  \n{METRICS[name].term}" for name in names]
        st.table(pd.DataFrame(rows, columns=["Choice", *heads]), hide_index=True)
        st.caption(
            "These are taken on splits, over pairs of nodes and not lists, so re-ranking leaves "
            "them as they were. Group leakage is best at 0.5, not below, and needs vectors. The DI "
            "and consistency need a model that gives probabilities.",
            help=_meanings(names),
        )


def _by_group(one: Row) -> Iterator[str]:
    """How well each group of people is served by lists of items."""
    if (groups := one.measured.groups).ndcg:
        for term, figures in (("Recall", groups.recall), ("NDCG", groups.ndcg)):
            means = [
                f"{v.mean:.2f} for {quoted(n)}" for n, v in figures.items() if v.mean is not None
            ]
            if means:
                yield f"{term} is {', '.join(means[:8])}{', …' if means[8:] else ''}."


def _meanings(names: Sequence[str]) -> str:
    metrics = metrics_for(state.current_graph())
    return "\n".join(f"- **{metrics[name].term}**: {metrics[name].meaning}" for name in names)


def _cell(one: Row, metric: str, *, interval: bool = True) -> str:
    """The mean in bold, and an interval that never breaks across lines."""
    estimate, show = one.measured.leading[metric], METRICS[metric].show
    if estimate.mean is None:
        lacks_vectors = metric == "rb" and not one.method.model.has_vectors
        return "no\u00a0vectors" if lacks_vectors else "undefined"
    mean, low, high = f"**{show(estimate.mean)}**", estimate.low, estimate.high
    if not interval or low is None or high is None or low == high:
        return mean
    return f"{mean} :small[({show(low)}\u00a0to\u00a0{show(high)})]"


def _gallery(comparison: Comparison, pictures: Mapping[str, object], unfinished: str) -> None:
    graph, projection = state.current_graph(), PROJECTIONS[state.visit().projection]
    st.subheader("What each embedding holds", anchor=False)
    is_sampled = graph.node_count - graph.item_count > MOST_POINTS
    sampled = f", for a sample of at most {MOST_POINTS}" if is_sampled else ""
    st.markdown(
        f"Each mark is a {graph.kind.words.owner}{sampled}. Where the groups lie apart, the model "
        "can tell them apart."
    )
    panels: dict[str, Picture | str] = {}
    ready = {}
    for number, one in enumerate(comparison.shown, start=1):
        if one.name not in pictures:
            continue
        title, picture = f"<b>{number}</b> {one.title}", pictures[one.name]
        if isinstance(picture, Picture):
            panels[title] = ready[one.name] = picture
        else:
            panels[title] = "Failed" if isinstance(picture, Failure) else unfinished
    show_chart(
        embedding_panels(graph, panels),
        key="embeddings",
        data=panel_table(graph, ready),
        about=f"The embedding of the first split, in the view “{projection}”. "
        "Those of one predictor share a scale. Two dimensions can hide a separation: the "
        "group leakage among the paper's figures measures it in all of them.",
    )
