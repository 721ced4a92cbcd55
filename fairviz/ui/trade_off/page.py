"""The answer, group fairness against like people and against recall, and the map."""

import pandas as pd
import streamlit as st

from fairviz.criteria.criterion import Criterion
from fairviz.features.explore import readings
from fairviz.features.plots.trade_off import fairness_against
from fairviz.features.trade_off.answer import answer, papers_repair
from fairviz.features.trade_off.like_people import gain_along
from fairviz.features.trade_off.map_figure import describe, map_figure
from fairviz.features.trade_off.parity_map import map_table, parity_line, reading
from fairviz.measure.catalogue import METRICS, metrics_for
from fairviz.measure.served import show_ratio
from fairviz.measure.served_wording import (
    BAND_MEANS,
    CELL_MEANS,
    TOLERANCE_MEANS,
    band_cell,
    tolerance_cell,
)
from fairviz.run.holdout import tested_on
from fairviz.run.measurement import Effect, Measurement, method_notes
from fairviz.run.settings import SETTINGS, Settings
from fairviz.run.tables import metrics_table
from fairviz.ui import shell, sidebar, state
from fairviz.ui.controls import bound
from fairviz.ui.text import plain
from fairviz.ui.trade_off import details, forecast
from fairviz.ui.trade_off.measuring import Measured, measure
from fairviz.ui.trade_off.opening import at_point, clickable_chart
from fairviz.wording import quoted

# With more groups than this, the table has only the two at the ends.
_MOST_GROUPS = 4


def show() -> None:
    sidebar.show(without={"projection", "keep_even"})
    settings = state.current_settings()
    st.header("What does fairness cost?", anchor=False)
    opening = st.container(key="answer")
    with st.container(key="steady"):
        measured = measure(state.current_graph(), settings)
    if (effect := measured.judged) is None or not measured.curve:
        opening.info("The answer appears here once it is measured. You can leave and come back.")
        return
    opening.markdown(f"##### {answer(effect)}", anchors=False)
    chart, beside = st.columns([5, 3], gap="large")
    with chart:
        _frontier("agreement", measured, settings)
        _keep_even(settings)
        st.caption(_about_the_curve(measured, settings))
        _frontier("recall_at_k", measured, settings)
        st.caption(
            f"Fairness and agreement are those of the {settings.top_k} suggestions that each "
            f"{state.current_graph().kind.words.owner} would get. Recall is tested on "
            f"{tested_on(settings)}. Bars are 95% intervals."
        )
    with beside:
        _figures(effect)
        _cautions(measured, effect)
    with st.container():  # above the map, which would push it away as it fills in
        forecast.show()
    _map(measured, settings, effect.before.served.criterion)
    details.show(measured)


def _frontier(metric: str, measured: Measured, settings: Settings) -> None:
    along, others, unfixed = measured.along, measured.others, measured.curve[0].before
    if (reason := unfixed.leading[metric].reason) and unfixed.leading[metric].mean is None:
        st.info(plain(f"There is no picture of {METRICS[metric].term}, since {reason}."))
        return
    tables = [metrics_table(measured.curve)]
    for one in others:
        own, fix = metrics_table([Effect(unfixed, one)]), one.settings.fixer
        lam = one.settings.lam if fix.uses_transport else float("nan")
        tables.append(own.query("graph == 'repaired'").assign(graph=fix.name, lam=lam))
    table, fairness = pd.concat(tables, ignore_index=True), unfixed.served.criterion.metric
    current = along.lam if settings.fixer.uses_transport else None
    clickable_chart(
        fairness_against(metric, unfixed, [at.after for at in measured.curve], others, current),
        along,
        [one.settings for one in (unfixed, *others)],
        key=f"fairness-{METRICS[metric].term}",
        data=table[table["metric"].isin((f"served_{fairness}", "served_agreement", "recall_at_k"))],
        about=" ".join(metrics_for(state.current_graph())[n].meaning for n in (fairness, metric)),
    )


def _keep_even(settings: Settings) -> None:
    """Not for a fix that has no λ, or that is always fitted afresh."""
    if settings.fixer.uses_transport and not settings.fixer.aims_at_goal:
        about = SETTINGS["keep_even"]
        switch = bound(
            "curve-keep-even",
            lambda: state.current_settings().keep_even,
            lambda is_on: state.change_settings(keep_even=is_on),
        )
        st.toggle(about.label, settings.keep_even, help=about.help, **switch)


def _about_the_curve(measured: Measured, settings: Settings) -> str:
    fix, lines = settings.fixer, ["**Click a point** to open it in Explore."]
    if not fix.uses_transport:
        cause = "No fix is chosen" if fix.changes_nothing else f"“{fix.title}” has no λ"
        lines.append(f"{cause}, so the curve is the paper's repair at its automatic strength.")
    if measured.along.fixer.refused_limits(settings):
        lines.append("The curve and the other fixes are measured without your limits.")
    if len(measured.curve) == len(measured.stops) and (gain := gain_along(measured.curve)):
        lines.append(gain.text)
    return " ".join(lines)


def _column(side: Measurement, groups: list[str]) -> dict[str, str]:
    def shown(value: float | None) -> str:
        return "–" if value is None else f"{value:.2f}"

    served, figures = side.served, side.leading
    term, metric, worst = served.criterion.term, served.criterion.metric, served.groups.worst_cell
    column = {term[0].upper() + term[1:]: shown(served.parity.mean)}
    column["Its 95% interval"] = (
        readings.figure(METRICS[metric], served.parity).get("interval") or "–"
    )
    if "least_exposure" in figures:
        of = "a group of items" if served.criterion.compares_items else "a group"
        column[f"Least exposure of {of}"] = shown(figures["least_exposure"].mean)
        column["Worst cell"] = show_ratio(worst[1]) if worst else "too few"
    column["Goal"] = "reached" if served.verdict.reached else "missed"
    column["Tolerance"] = tolerance_cell(served.verdict)
    column["Worst band"] = band_cell(served.worst_band)
    column["Agreement"] = shown(figures["agreement"].mean)
    column["Recall, on splits"] = shown(figures["recall_at_k"].mean)
    for term, by_group in (("Recall", side.groups.recall), ("NDCG", side.groups.ndcg)):
        column |= {
            plain(f"{term} of {quoted(name)}"): shown(by_group[name].mean) for name in groups
        }
    return column


def _figures(effect: Effect) -> None:
    served, recalls, groups = effect.after.served, effect.after.groups.recall, []
    if served.criterion.compares_items:
        groups = [name for name, recall in recalls.items() if recall.mean is not None]
    if len(groups) > _MOST_GROUPS:
        groups.sort(key=lambda name: recalls[name].mean or 0)
        del groups[1:-1]
    before, after = (_column(side, groups) for side in effect.sides)
    rows = [(name, before[name], after[name]) for name in before]
    table = pd.DataFrame(rows, columns=[" ", "No fix", effect.after.settings.fixer.title])
    st.table(table, hide_index=True, border="horizontal")
    text = served.criterion.goal
    if not served.verdict.reached and all(one.kind != "unreached" for one in effect.cautions):
        text += f" With the fix, {served.shortfall}."
    terms = [*([CELL_MEANS] if served.groups.cells else []), TOLERANCE_MEANS]
    st.caption(plain(f"{text} {BAND_MEANS}"), help="\n\n".join(terms))


def _cautions(measured: Measured, effect: Effect) -> None:
    """In one box. Those about the paper's figures stand beside these, one level down."""
    cautions = [one for one in (*effect.cautions, *measured.rivals) if one.metric != "di"]
    if cautions:
        st.warning("\n\n".join(plain(one.text) for one in cautions))
    for model in filter(None, (one.better for one in cautions)):
        change = {"predictor": model.name}
        st.button(f"Use {model.title}", on_click=state.change_settings, kwargs=change)
    for note in method_notes([stop.after for stop in measured.curve]):
        st.caption(note)


def _map(measured: Measured, settings: Settings, criterion: Criterion) -> None:
    st.subheader("Where does the repair reach parity?", anchor=False)
    if not (squares := measured.squares):
        st.caption("The map fills in here after the curve.")
        return
    is_complete = measured.is_map_complete
    st.markdown(reading(squares, criterion) if is_complete else "The map is still filling in.")
    repair, line = papers_repair(settings), parity_line(squares, criterion)
    about = "Each square is the paper's repair at one λ and strength. "
    about += metrics_for(state.current_graph())[criterion.metric].meaning
    figure, table = map_figure(squares, criterion), map_table(squares, criterion)
    clickable_chart(figure, repair, key="parity-map", data=table, about=about)
    notes = {
        "This is the paper's repair, whichever fix is chosen.": repair != settings,
        "Its recall is from one split, so Explore's can differ.": settings.splits > 1,
        "Parity lies between the squares on either side of the purple line.": bool(line),
        "✓ marks a setting that reaches the goal.": any(one.reached for one in squares),
        "⚠ marks a setting that costs a group its exposure.": any(
            s.costs_exposure for s in squares
        ),
        "**Click a square** to open it in Explore.": True,
    }
    st.caption(" ".join(note for note, applies in notes.items() if applies))
    choices = {(lam, at): f"λ = {lam:g}, strength {at:g}: near parity" for lam, at in line.items()}
    choices |= {(s.lam, s.strength): describe(s, criterion) for s in squares if s.strength}
    chosen = st.selectbox(
        "Or open a setting of the map in Explore",
        choices,
        index=None,
        format_func=choices.__getitem__,
        key="map-setting",
        width=520,
    )
    if chosen is not None:
        shell.open_in_explore(at_point(repair, *chosen))
