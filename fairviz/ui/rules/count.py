"""Who is eligible under some rules. It needs no model, so it is counted in the page's thread."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import streamlit as st

from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.io.cleaning.names import unused_name
from fairviz.measure import served_wording
from fairviz.measure.narrowing import Narrowing, narrowing_of, short_of_candidates
from fairviz.models.blend.features import features_of
from fairviz.models.candidates import Candidates
from fairviz.models.columns import column_of
from fairviz.models.eligibility import Eligibility, eligibility_of
from fairviz.models.eligibility.syntax import Column
from fairviz.notes import Note
from fairviz.ui import background, state
from fairviz.ui.charts import data_button
from fairviz.ui.text import plain

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Eligible:
    """`short` has a row for each owner whom the rules leave too few candidates for a full list."""

    narrowing: Narrowing
    short: "pd.DataFrame"


def eligible_under(rules: tuple[str, ...]) -> Eligible:
    """Raises `FairvizError` for a rule that cannot be used. The last count is kept."""
    graph, settings = state.current_graph(), state.current_settings()
    key = (state.visit().graph_token, rules, settings.top_k, settings.features_read)
    last: tuple[object, Eligible] | None = st.session_state.get("rule-count")
    if last is None or last[0] != key:
        eligibility = eligibility_of(graph, rules)
        candidates = Candidates.of(graph.adjacency, graph.kind)
        for feature in features_of(graph, settings.features_read):  # they make newcomers known
            candidates = candidates.including(feature.is_known, feature.is_known)
        with background.in_place(key, "Counting…", topic="rules"):
            candidates = candidates.under(eligibility)
            narrowing = narrowing_of(candidates, settings.top_k)
            assert narrowing and eligibility
            short = _table(graph, eligibility, *short_of_candidates(candidates, settings.top_k))
        last = st.session_state["rule-count"] = (key, Eligible(narrowing, short))
    return last[1]


def _table(
    graph: Graph, rules: Eligibility, owners: np.ndarray, sizes: np.ndarray
) -> "pd.DataFrame":
    """With the owner's columns that the rules read, which tell why."""
    import pandas as pd

    table = {"id": np.take(graph.ids, owners), "candidates": sizes}
    if tuple(names := display_names(graph)) != graph.ids:
        table["name"] = np.take(names, owners)
    operands = (side for one in rules.conditions for side in (one.left, one.right))
    read = [one.name for one in operands if isinstance(one, Column) and one.end == "source"]
    for name, cells in dict(
        column_of(graph, n, "eligible") for n in (graph.group_by, *read)
    ).items():
        if name != "id":
            table[unused_name(name, list(table))] = cells[owners]
    return pd.DataFrame(table).sort_values("candidates", kind="stable")


def show(eligible: Eligible, lead: str) -> None:
    narrowing = eligible.narrowing
    if not narrowing.pairs:
        problem = "No pair would be left to suggest. Loosen this rule, or remove another."
        st.error(plain(Note.joined([*narrowing.notes, problem])))
        return
    lines = [
        served_wording.eligible_pairs(narrowing),
        served_wording.short_of_candidates(narrowing),
    ]
    st.markdown(f"**{lead}:** {plain(Note.joined(lines))}")
    for note in narrowing.notes:
        st.caption(plain(note))
    if len(eligible.short):
        with st.expander("Who is short of candidates", key="rule-short"):
            st.dataframe(eligible.short, hide_index=True, height=180)
            data_button(eligible.short, "short-of-candidates", key="rule-short-data", about="them")
