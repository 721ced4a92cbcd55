"""Step 2: nine nodes, from rows to cost, coupling and repaired rows."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.run.execution.job import Job
from fairviz.run.settings import Settings
from fairviz.teaching.lesson.by_hand import Worked, with_links, work_out
from fairviz.teaching.lesson.figures.by_hand import by_hand_figure
from fairviz.ui import background
from fairviz.ui.learn.stage import Stage, nearest, sample

LATER = ("the cost", "one new row", "all rows")
_OPTIONS = {"A fifth": 0.2, "Half": 0.5, "Most of it": 0.75}
_IDEAS = (
    "To repair the network, everyone **borrows links** from similar people of the other group. "
    "Take nine made-up people on two shifts.\n\nA person's **row** (table 1) marks whom they know.",
    "Who is similar? The **cost** (table 2) of matching two people is the number of places in "
    "which their rows differ.",
    "Each token mixes a ninth of the partner's row into one's own.\n\nTable 4 adds this up for one "
    "person: a part of their own row, and the parts that they borrow.",
    "Table 5 does the same for everyone. Both shifts now have the **same average row**.\n\nThe "
    "dotted lines are the links that this adds. They only train the model, and nobody has to "
    "become friends.",
)
_EDITED, _LINKS = "lesson-nine", "lesson-links"


def jobs() -> list[Job]:
    return [Job(work_out, sample("nine"))]


def show(stage: Stage) -> None:
    start = sample("nine")
    graph: Graph = st.session_state.get(_EDITED, start)
    stage.offer_explore(graph, Settings())
    (stage.tell if stage.part == 1 else stage.words.markdown)(_IDEAS[stage.part])
    if not (results := stage.wait(jobs())):
        return
    if stage.part == 1:
        _ask(stage, start, results[0])
    person = _controls(stage, graph, start)
    # Nine nodes take a moment only, so the old figure stays up until the new one is there.
    worked = background.on_click(Job(work_out, graph))()
    stage.draw(
        by_hand_figure(graph, worked, person, stage.part + 1 + (stage.part > 0 and stage.answered)),
        _table(graph, worked),
        "An empty cell is 0. Everyone keeps their group's share of "
        "their own row (4/9 or 5/9) and borrows the rest, a ninth for each token. Several "
        "couplings can tie for the least cost; this is one. A link's final weight is the mean of "
        "its two cells in the repaired rows. The graph is synthetic.",
    )


def _ask(stage: Stage, graph: Graph, worked: Worked) -> None:
    day, night = worked.costs.shape
    votes = np.bincount(worked.costs.argmin(axis=1))
    favourite = int(votes.argmax())
    name = graph.ids[day + favourite]
    stage.ask(
        f"{name} starts as the cheapest match for {votes.max()} of the {day} day workers. How "
        f"much of the whole day shift's borrowing will come from {name}?",
        list(_OPTIONS),
        nearest(_OPTIONS, worked.tokens[:, favourite].sum() / worked.tokens.sum()),
        f"Everyone must lend equally. Each day worker hands out {night} tokens, and each night "
        f"worker takes exactly {day}.\n\nFinding the cheapest way to do that is **optimal "
        "transport**, and the table of tokens is the **coupling** (table 3).",
    )


def _controls(stage: Stage, graph: Graph, start: Graph) -> int:
    row = stage.invite("Pick a person, then switch their links on and off.")
    shared: dict[str, Any] = {
        "format_func": graph.ids.__getitem__,
        "disabled": not stage.answered,
        "label_visibility": "collapsed",
    }
    people = range(graph.node_count)
    person: int = row.selectbox("Person", people, width=95, **shared)
    row.markdown("knows", width="content")
    key = f"{_LINKS}-{person}"
    st.session_state[key] = graph.adjacency[[person]].indices.tolist()

    def toggled() -> None:
        try:
            st.session_state[_EDITED] = with_links(graph, person, st.session_state[key])
        except FairvizError as error:
            st.toast(str(error), duration="long")

    others = [other for other in people if other != person]
    row.pills("Links", others, selection_mode="multi", key=key, on_change=toggled, **shared)
    row.button(
        "Reset",
        type="tertiary",
        disabled=graph.digest == start.digest,
        on_click=st.session_state.pop,
        args=(_EDITED, None),
    )
    return person


def _table(graph: Graph, worked: Worked) -> pd.DataFrame:
    day, night = graph.ids[: len(worked.costs)], graph.ids[len(worked.costs) :]
    tables = {
        "rows": pd.DataFrame(worked.rows, graph.ids, graph.ids),
        "cost": pd.DataFrame(worked.costs, day, night),
        "tokens": pd.DataFrame(worked.tokens, day, night),
        "repaired rows": pd.DataFrame(worked.new_rows, graph.ids, graph.ids),
    }
    return pd.concat(tables, names=["table", "person"]).reset_index()
