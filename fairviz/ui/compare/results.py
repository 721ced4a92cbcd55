"""The comparison as a sentence, a table, a plot and pictures."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import pandas as pd
import streamlit as st

from fairviz.comparison.figures import embedding_panels, methods_plot, panel_table
from fairviz.comparison.outcome import Outcome
from fairviz.comparison.pictures import MOST_POINTS, Picture
from fairviz.comparison.ranking import best_of, best_without_groups
from fairviz.comparison.results import (
    MEETS,
    PAPER_METRICS,
    Comparison,
    figure,
    shortfall,
    worst_figure,
)
from fairviz.embedding.projection import PROJECTIONS
from fairviz.evaluation.catalogue import METRICS, metrics_for
from fairviz.execution.worker import Failure
from fairviz.prediction.registry import PREDICTORS
from fairviz.ui import state
from fairviz.ui.charts import show_chart
from fairviz.ui.text import plain
from fairviz.wording import quoted

_ABOUT_PLOT = "Each point is a choice, by its number in the table, which has the intervals."
_FOLDED = " A worst cell above 1 is drawn as its reciprocal, since 2 is as unfair as 0.5."
_GROUPS_NEEDED = {"never": "never", "training": "in training", "serving": "when serving"}


def show(comparison: Comparison, pictures: Mapping[str, object], *, unfinished: str) -> None:
    """`unfinished` is the word for a method that has neither results nor an error."""
    with st.container(border=True, key="compare-verdict", gap="xsmall"):
        if len(comparison.ranked) < 2 and any(map(_is_unfinished, comparison.shown)):
            st.markdown("The answer appears here once two choices have been measured.")
        else:
            st.markdown(f"**{plain(comparison.verdict)}**")
            notes = (f"- {plain(note)}" for note in (*comparison.qualifiers, *comparison.notes()))
            st.caption("\n".join([comparison.yardstick.tolerance, *notes]))
    _table(comparison, unfinished)
    _details(comparison)
    st.subheader("Fairness against accuracy", anchor=False)
    about = _ABOUT_PLOT + _FOLDED * comparison.yardstick.is_ratio
    show_chart(methods_plot(comparison), key="methods", data=comparison.table(), about=about)
    if pictures:
        _gallery(comparison, pictures, unfinished)


def _is_unfinished(one: Outcome) -> bool:
    return one.metrics is None and one.error is None


def _numbered(number: int, one: Outcome) -> str:
    return f"**{number}**\u00a0\u00a0{one.title}"


def _table(comparison: Comparison, unfinished: str) -> None:
    settings, ranked = comparison.settings, comparison.ranked
    answers = {best.first.name for best in (best_of(ranked), best_without_groups(ranked)) if best}
    columns, legend, explained = _fairness_columns(comparison)
    heads = ["Choice", "Recall", *columns, "Group leakage"]
    rows = []
    for number, one in enumerate(comparison.shown, start=1):
        if one.metrics is None:
            cells = ["–"] * (len(heads) - 1)
            notes = [f"**Failed:** {plain(one.error)}" if one.error else unfinished]
        else:
            fairness = (cell(one) for cell in columns.values())
            cells = [_cell(one, "recall_at_k"), *fairness, _cell(one, "rb", interval=False)]
            notes = [*(f":orange[{warning}]" for warning in one.warnings), *one.flags]
        title = _numbered(number, one) + "\u00a0★" * (one.name in answers)
        rows.append([title, *cells, _GROUPS_NEEDED[one.method.groups_needed], "; ".join(notes)])
    with st.container(key="compare-table", gap="xsmall"):
        table = pd.DataFrame(rows, columns=[*heads, "Needs groups", "Notes"])
        st.table(table if any(table["Notes"]) else table.drop(columns="Notes"), hide_index=True)
        basis = f"means over {settings.splits} splits, with 95% intervals"
        st.caption(
            f"Lists of {settings.top_k}; {basis if settings.splits > 1 else 'one split'}. "
            f"{legend}, and ★ marks the answer. Group leakage is best at 0.5, not below, and "
            "re-ranking leaves it as it was.",
            help=_meanings(("recall_at_k", *explained, "rb")),
        )


def _fairness_columns(
    comparison: Comparison,
) -> tuple[dict[str, Callable[[Outcome], str]], str, tuple[str, ...]]:
    """What fills each column by its head, a legend for them, and the metrics that they show."""
    metric = comparison.yardstick.metric
    if comparison.yardstick.is_ratio:
        legend = (
            "A cell is how often one group's lists show a group, over the overall rate; ✓ meets "
            "the tolerance, whatever the DI"
        )
        return (
            {
                "Worst cell": lambda one: _marked(one, f"**{worst_figure(one)}**"),
                "DI of suggestions": lambda one: _cell(one, metric),
            },
            legend,
            (metric,),
        )
    columns: dict[str, Callable[[Outcome], str]] = {
        "Distance above chance": lambda one: _marked(one, _cell(one, metric)),
        "Even up to": lambda one: _cell(one, "chance_margin", interval=False),
        "Recall ratio": lambda one: _cell(one, "recall_ratio", interval=False),
    }
    legend = "The recall ratio is the smallest group's recall over everybody else's. "
    if comparison.has_cells:
        columns["Worst cell"] = lambda one: f"**{worst_figure(one)}**"
        legend += (
            "A cell is how often one group of people is shown a group of items, over the overall "
            "rate. "
        )
    legend += "✓ meets the tolerance, which the distance alone decides"
    return columns, legend, (metric, "chance_margin", "recall_ratio")


def _details(comparison: Comparison) -> None:
    measured = [(n, one) for n, one in enumerate(comparison.shown, start=1) if one.metrics]
    with st.expander("Each row's fairness and warnings, in words"):
        lines = []
        for number, one in measured:
            said = [shortfall(one), *_by_group(one), *(caution.text for caution in one.cautions)]
            lines.append(f"**{number}\u00a0\u00a0{one.title}.** {plain(' '.join(said))}")
        st.markdown("\n\n".join(lines))
    with st.expander("The paper's figures"), st.container(key="compare-paper", gap="xsmall"):
        names = [name for name in PAPER_METRICS if name in metrics_for(state.current_graph())]
        rows = [[_numbered(n, one), *(_cell(one, m) for m in names)] for n, one in measured]
        heads = [f"{METRICS[name].title}  \n{METRICS[name].term}" for name in names]
        st.table(pd.DataFrame(rows, columns=["Choice", *heads]), hide_index=True)
        st.caption(
            "These judge the model over pairs of nodes and not the lists, so re-ranking leaves "
            "them as they were. All but the AUC need a model that gives probabilities.",
            help=_meanings(names),
        )


def _by_group(one: Outcome) -> Iterator[str]:
    """How well each group of people is served by lists of items."""
    if one.groups and one.groups.ndcg:
        for term, figures in (("Recall", one.groups.recall), ("NDCG", one.groups.ndcg)):
            told = [
                f"{v.mean:.2f} for {quoted(n)}" for n, v in figures.items() if v.mean is not None
            ]
            if told:
                yield f"{term} is {', '.join(told[:8])}{', …' * (len(told) > 8)}."


def _meanings(names: Sequence[str]) -> str:
    metrics = metrics_for(state.current_graph())
    return "\n".join(f"- **{metrics[name].term}**: {metrics[name].meaning}" for name in names)


def _marked(one: Outcome, text: str) -> str:
    if one.meets_tolerance is None:
        return MEETS[None]
    return f"{text}\u00a0" + (":green[✓]" if one.meets_tolerance else ":red[✗]")


def _cell(one: Outcome, metric: str, *, interval: bool = True) -> str:
    """The mean in bold, and an interval that never breaks across lines."""
    if (one.metrics or {})[metric].mean is None:
        lacks_vectors = metric == "rb" and not PREDICTORS[one.method.predictor].has_vectors
        return "no\u00a0vectors" if lacks_vectors else "undefined"
    mean, _, rest = figure(one, metric).replace(" ", "\u00a0").partition("\u00a0")
    return f"**{mean}** :small[{rest}]" if rest and interval else f"**{mean}**"


def _gallery(comparison: Comparison, pictures: Mapping[str, object], unfinished: str) -> None:
    graph, projection = state.current_graph(), PROJECTIONS[state.visit().projection]
    st.subheader("What each embedding holds", anchor=False)
    is_sampled = graph.node_count - graph.item_count > MOST_POINTS
    sampled = f", for a sample of at most {MOST_POINTS}" * is_sampled
    st.markdown(
        f"Each mark is a {graph.kind.words.owner}{sampled}. Where the groups lie apart, the model "
        "can tell them apart."
    )
    panels: dict[str, Picture | str] = {}
    ready = {}
    for number, one in enumerate(comparison.shown, start=1):
        if one.name not in pictures:
            continue
        title, found = f"<b>{number}</b> {one.title}", pictures[one.name]
        if isinstance(found, Picture):
            panels[title] = ready[one.name] = found
        else:
            panels[title] = "Failed" if isinstance(found, Failure) else unfinished
    show_chart(
        embedding_panels(graph, panels),
        key="embeddings",
        data=panel_table(graph, ready),
        about=f"The embedding of the first split, in the view “{projection}”. "
        "Those of one predictor share a scale. Two dimensions can hide a separation: the "
        "table's group leakage measures it in all of them.",
    )
