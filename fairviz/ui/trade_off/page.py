"""The answer, fairness against recall, and the map."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fairviz.evaluation.catalogue import METRICS, metrics_for
from fairviz.evaluation.parity import EVEN, is_even
from fairviz.evaluation.yardstick import yardstick_for, yardstick_of
from fairviz.mitigation.registry import FIXES
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.sweep import Evaluation, cautions_of, method_notes
from fairviz.pipeline.tables import metrics_table
from fairviz.plots.trade_off import fairness_against_recall
from fairviz.prediction.registry import PREDICTORS
from fairviz.trade_off.map_figure import describe, map_figure
from fairviz.trade_off.parity_map import map_table, parity_line, reading
from fairviz.ui import sidebar, state
from fairviz.ui.text import plain
from fairviz.ui.trade_off import details
from fairviz.ui.trade_off.measuring import Measured, measure
from fairviz.ui.trade_off.opening import clickable_chart, open_in_explore
from fairviz.wording import counted, quoted

# With more groups than this, the table has only the two at the ends.
_MOST_GROUPS = 4
_TERMS = {
    "di_at_k": "DI of suggestions",
    "distance_above_chance": "Distance above chance",
    "chance_margin": "Most that counts as even",
    "list_distance": "Distance between the groups",
    "chance_distance": "Distance between random groups",
    "recall_at_k": "Recall",
}


def show() -> None:
    sidebar.show(without={"projection"})
    settings = state.current_settings()
    st.header("What does fairness cost?", anchor=False)
    opening = st.container(key="answer")
    with st.container(key="steady"):
        measured = measure(state.current_graph(), settings)
    if measured.answer is None or measured.found is None or not measured.curve:
        opening.info("The answer appears here once it is measured. You can leave and come back.")
        return
    opening.markdown(f"##### {measured.answer}", anchors=False)
    chart, beside = st.columns([5, 3], gap="large")
    with chart:
        _frontier(measured, measured.found, settings)
    with beside:
        _figures(measured.found, FIXES[measured.judged.fix].title)
        _cautions(measured, measured.found)
    _map(measured, settings)
    details.show(measured)


def _frontier(measured: Measured, found: Evaluation, settings: Settings) -> None:
    along, title = measured.along, FIXES[settings.fix].title
    has_lam, is_apart = along == settings, measured.judged != along
    table = metrics_table(measured.curve)
    if is_apart:
        own = metrics_table([found]).query("graph == 'repaired'")
        table = pd.concat([table, own.assign(graph=settings.fix, lam=None)], ignore_index=True)
    figure = fairness_against_recall(
        measured.curve,
        along.lam if has_lam else None,
        f"{FIXES[along.fix].title}, at each λ",
        (title, found) if is_apart else None,
    )
    graph = state.current_graph()
    plotted = (yardstick_for(graph.kind).metric, "recall_at_k")
    about = " ".join(metrics_for(graph)[name].meaning for name in plotted)
    data = table[table["metric"].isin(plotted)]
    clickable_chart(figure, along, key="fairness-recall", data=data, about=about)
    text = (
        f"Each {graph.kind.words.owner} gets {settings.top_k} suggestions, tested on links that "
        "were held out first."
    )
    if settings.splits > 1:
        text += f" Bars are 95% intervals over {settings.splits} splits; hover for the rest."
    if not has_lam:
        cause = f"“{title}” has no λ" if is_apart else "No fix is chosen"
        text += f" **{cause}**, so the curve is the paper's repair at its automatic strength."
    st.caption(f"{text} **Click a point** of the curve to open it in Explore.")


def _figures(found: Evaluation, title: str) -> None:
    def shown(value: float | None) -> str:
        return "–" if value is None else f"{value:.2f}"

    yardstick, stages = yardstick_of(found.before), (found.before, found.after)
    rows = [
        (
            term,
            *("–" if (mean := s[name].mean) is None else METRICS[name].show(mean) for s in stages),
        )
        for name, term in _TERMS.items()
        if name in found.before
    ]
    if not yardstick.is_ratio:
        served = [name for name, one in found.groups[1].recall.items() if one.mean is not None]
        if len(served) > _MOST_GROUPS:
            served.sort(key=lambda name: found.groups[1].recall[name].mean or 0)
            del served[1:-1]
        for term, figures in (("Recall", "recall"), ("NDCG", "ndcg")):
            for name in served:
                values = (getattr(side, figures)[name].mean for side in found.groups)
                rows.append((plain(f"{term} of {quoted(name)}"), *map(shown, values)))
    cells = [side.worst_cell for side in found.groups]
    if has_cells := "least_exposure" in found.before:
        least = "Least exposure of a group" + " of items" * (not yardstick.is_ratio)
        rows.append((least, *(shown(stage["least_exposure"].mean) for stage in stages)))
        rows.append(("Least even pair of groups", *(shown(cell and cell[1]) for cell in cells)))
    st.table(
        pd.DataFrame(rows, columns=[" ", "No fix", title]), hide_index=True, border="horizontal"
    )
    if not has_cells:
        return
    if cells[1] is None:
        st.caption("No pair of groups has enough suggestions to tell.")
    elif found.reached or not yardstick.is_ratio:  # otherwise the warning names the pair
        (owner, target), value = cells[1]
        # Rounding must not put a ratio that the answer calls uneven inside the band.
        digits = 2 if is_even(round(value, 2)) == is_even(value) else 3
        text = (
            f"With the fix, lists of {quoted(owner)} show {quoted(target)} at {value:.{digits}f} "
            f"times the overall rate, where {EVEN[0]:g} to {EVEN[1]:.2f} is even."
        )
        st.caption(plain(text))


def _cautions(measured: Measured, found: Evaluation) -> None:
    """In one box. Those about the paper's figures stand beside these, one level down."""
    cautions = [one for one in (*cautions_of(found), *measured.rivals) if one.metric != "di"]
    if cautions:
        st.warning("\n\n".join(plain(one.text) for one in cautions))
    for kind, _, name in (one.kind.partition(":") for one in cautions):
        if kind == "predictor":
            label, change = f"Use {PREDICTORS[name].title}", {"predictor": name}
            st.button(label, on_click=state.change_settings, kwargs=change)
    for note in method_notes(measured.curve):
        st.caption(note)


def _map(measured: Measured, settings: Settings) -> None:
    st.subheader("Where does the repair reach parity?", anchor=False)
    if not (cells := measured.cells):
        st.caption("The map fills in here after the curve.")
        return
    yardstick = yardstick_for(state.current_graph().kind)
    is_complete = measured.is_map_complete
    st.markdown(reading(cells, yardstick) if is_complete else "The map is still filling in.")
    repair, line = replace(settings, fix="repair"), parity_line(cells, yardstick)
    about = "Each square is the paper's repair at one λ and strength. "
    about += METRICS[yardstick.metric].meaning
    figure, table = map_figure(cells, yardstick), map_table(cells, yardstick)
    clickable_chart(figure, repair, key="parity-map", data=table, about=about)
    notes = [
        "This is the paper's repair, whichever fix is chosen." * (settings.fix != "repair"),
        f"It is a coarse map from {counted(measured.map_splits, 'split')}, so Explore can differ.",
        "The purple line is parity, interpolated between the squares." * bool(line),
        "Parity here means a distance within the margin of chance. The automatic strength aims "
        "nearer to 0, and so can be higher." * (not yardstick.is_ratio),
        "⚠ marks a setting that costs a group its exposure." * any(c.costs_exposure for c in cells),
        "**Click a square** to open it in Explore.",
    ]
    st.caption(" ".join(filter(None, notes)))
    choices = {(lam, at): f"λ = {lam:g}, strength {at:g}: near parity" for lam, at in line.items()}
    choices |= {
        (cell.lam, cell.strength): describe(cell, yardstick) for cell in cells if cell.strength
    }
    chosen = st.selectbox(
        "Or open a setting of the map in Explore",
        choices,
        index=None,
        format_func=choices.__getitem__,
        key="map-setting",
        width=520,
    )
    if chosen is not None:
        open_in_explore(repair, *chosen)
