"""A section that checks the paper's theorem on the current graph and settings."""

import pandas as pd
import streamlit as st

from fairviz.io.export import table_bytes
from fairviz.measure.catalogue import METRICS
from fairviz.measure.intervals import show_estimate
from fairviz.run.settings import Settings
from fairviz.teaching.theory import wording as words
from fairviz.teaching.theory.findings import STAGES, Contrast, Theory, theory_jobs, theory_of
from fairviz.ui import background, state
from fairviz.ui.text import plain

_MEANINGS = {
    "pair_di": METRICS["di"].meaning,
    "node_di": "How often a link is predicted for a node of the least favoured group, divided by "
    "the same for the most favoured. It ignores who is at the "
    "link's other end.",
}
_QUESTIONS = {
    "pair_di": "Are links predicted as often across groups as within, over all pairs?",
    "node_di": "Are as many links predicted for each group, to anyone?",
}
_MARKS = {True: ":green[✓]", False: ":red[✗]", None: "–"}
_HELP = """
**Theorem 1** says that if A1 and A2 hold, pair-level DI is at most node-level DI. It is an upper
bound: it can show that a predictor is unfair, never that it is fair.

**Corollary 1** restates that bound for the balanced error rate: how often one would be wrong in
guessing that a pair spans the sides whenever no link is predicted for it.

Its second part gives the lowest error rate that *any* predictor can have. That depends on a
distance which one graph does not reveal, but as printed it is never under a quarter. So a lower
rate contradicts the printed formula, though not the one at which the paper's proof arrives.
"""


def show(settings: Settings | None = None) -> None:
    """For these settings, by default the visitor's."""
    graph, settings = state.current_graph(), settings or state.current_settings()
    st.markdown(
        "The repair works on nodes, but fairness is judged on pairs. The paper's theorem ties the "
        "two together under two assumptions. Here they are checked on the model's own predictions.",
        help=_HELP,
    )
    jobs = theory_jobs(graph, settings)
    decisions = background.results(jobs, "Checking the theory", topic="theory")
    if not all(map(background.is_ready, decisions)):
        st.caption("The checks appear here once every split is measured.")
        return
    theory = theory_of(graph, settings, decisions)
    columns = ["Original", f"Repaired, λ = {settings.lam:g}"]
    _impacts(theory, columns)
    for note in words.theory_notes(theory):
        st.info(note)
    _statements(_chosen(theory), columns)
    st.download_button(
        "Data",
        lambda: table_bytes(words.theory_table(theory), "csv"),
        "fairviz-theory.csv",
        "text/csv",
        key="theory-data",
        type="tertiary",
        icon=":material/download:",
        on_click="ignore",
        help="Save these checks as CSV",
    )


def _impacts(theory: Theory, columns: list[str]) -> None:
    for place, (name, title) in zip(st.columns(2), words.IMPACTS.items(), strict=True):
        with place.container(border=True, gap="xsmall", height="stretch"):
            st.markdown(f"**{title}**", help=_MEANINGS[name])
            st.caption(
                f"{_QUESTIONS[name]} 1 is fair; brackets hold 95% intervals over the splits."
            )
            for stage, label in zip(STAGES, columns, strict=True):
                st.markdown(f"{label}: **{show_estimate('di', theory.impacts[stage][name])}**")


def _chosen(theory: Theory) -> Contrast:
    by_group = {contrast.group: contrast for contrast in theory.contrasts}
    if len(by_group) == 1:
        return theory.contrasts[0]
    return by_group[st.selectbox("Group to check against the rest", by_group, width=320)]


def _statements(contrast: Contrast, columns: list[str]) -> None:
    rows = [
        [
            f"**{statement.term}**  \n{statement.says}",
            *(f"{_MARKS[holds]} **{word}**  \n{why}" for word, why, holds in cells),
        ]
        for statement, cells in words.statement_rows(contrast)
    ]
    with st.container(key="theory-checks"):
        st.markdown(" ".join(words.reading(contrast, stage) for stage in STAGES))
        st.table(pd.DataFrame(rows, columns=["Statement", *columns]), hide_index=True)
        st.caption(plain(words.unfavoured_reading(contrast)))
