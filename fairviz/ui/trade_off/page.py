"""The answer, fairness against recall, and the map."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fairviz.evaluation.catalogue import METRICS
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

_PLOTTED = ("di_at_k", "recall_at_k")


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
    about = " ".join(METRICS[name].meaning for name in _PLOTTED)
    data = table[table["metric"].isin(_PLOTTED)]
    clickable_chart(figure, along, key="fairness-recall", data=data, about=about)
    text = f"Each node gets {settings.top_k} suggestions, tested on links that were held out first."
    if settings.splits > 1:
        text += f" Bars are 95% intervals over {settings.splits} splits; hover for the rest."
    if not has_lam:
        cause = f"“{title}” has no λ" if is_apart else "No fix is chosen"
        text += f" **{cause}**, so the curve is the paper's repair at its automatic strength."
    st.caption(f"{text} **Click a point** of the curve to open it in Explore.")


def _figures(found: Evaluation, title: str) -> None:
    def shown(value: float | None) -> str:
        return "–" if value is None else f"{value:.2f}"

    terms = {"di_at_k": "DI of suggestions", "recall_at_k": "Recall"}
    terms["least_exposure"] = "Least exposure of a group"
    rows = [
        (term, *(shown(s[n].mean) for s in (found.before, found.after)))
        for n, term in terms.items()
    ]
    cells = [side.worst_cell for side in found.groups]
    rows.append(("Least even pair of groups", *(shown(cell and cell[1]) for cell in cells)))
    st.table(
        pd.DataFrame(rows, columns=[" ", "No fix", title]), hide_index=True, border="horizontal"
    )
    if cells[1] is None:
        st.caption("No pair of groups has enough suggestions to tell.")
    elif found.reached:  # otherwise the warning names the pair
        (owner, target), value = cells[1]
        text = f"With the fix, lists of {quoted(owner)} show {quoted(target)} at {value:.2f} times"
        st.caption(plain(f"{text} the overall rate."))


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
    st.markdown(reading(cells) if measured.is_map_complete else "The map is still filling in.")
    repair, line = replace(settings, fix="repair"), parity_line(cells)
    about = "Each square is the paper's repair at one λ and strength. " + METRICS["di_at_k"].meaning
    clickable_chart(map_figure(cells), repair, key="parity-map", data=map_table(cells), about=about)
    notes = [
        "This is the paper's repair, whichever fix is chosen." * (settings.fix != "repair"),
        f"It is a coarse map from {counted(measured.map_splits, 'split')}, so Explore can differ.",
        "The purple line is parity, interpolated between the squares." * bool(line),
        "⚠ marks a setting that costs a group its exposure." * any(c.costs_exposure for c in cells),
        "**Click a square** to open it in Explore.",
    ]
    st.caption(" ".join(filter(None, notes)))
    choices = {(lam, at): f"λ = {lam:g}, strength {at:g}: near parity" for lam, at in line.items()}
    choices |= {(cell.lam, cell.strength): describe(cell) for cell in cells if cell.strength}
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
