"""One node's list as it is audited, and after a change."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from fairviz.features.people.search import Directory
from fairviz.features.people.sides import Sides
from fairviz.features.people.tables import scored_table
from fairviz.ui.people.tables import column_titles, show_table
from fairviz.ui.text import plain
from fairviz.wording import counted, quoted

Scored = Sequence[tuple[int, float]]
_ABOUT = (
    "Existing links are never suggested. The scores are the model's own, as in a download of the "
    "lists. In a file of ranks, a score is 1 divided by the place."
)
_ROWS_IN_VIEW = 15


def show(node: int, recommended: Sequence[Scored], directory: Directory, sides: Sides) -> None:
    before, after = recommended
    fix, model = sides.after.fix, sides.after.settings.model
    change = f"from {model.title}" if fix.changes_nothing else f"with the fix “{fix.title}”"
    left, right = st.columns(2)
    with left:
        title = f"Suggestions from {sides.before.settings.model.title}"
        st.markdown(f"**{plain(title)}**", help=_ABOUT)
        _table(node, before, directory, "before")
    if sides.after == sides.before:
        return
    with right:
        st.markdown(f"**Suggestions {plain(change)}**")
        if before and after == before:
            st.markdown("They are the same.")
        else:
            _table(node, after, directory, "after")


def _table(node: int, scored: Scored, directory: Directory, stage: str) -> None:
    if not scored:
        st.markdown("There are none.")
        return
    groups = Counter(directory.group(other) for other, _ in scored)
    if not directory.graph.kind.has_items:
        others = len(scored) - groups[directory.group(node)]
        st.markdown(f"From other groups: {others} of {len(scored)}.")
    elif directory.graph.item_groups:
        parts = (f"{count} in {quoted(name)}" for name, count in sorted(groups.items()))
        st.markdown(plain(f"Of {counted(len(scored), 'item')}: {', '.join(parts)}."))
    show_table(
        scored_table(scored, directory, "score"),
        name=f"recommended-{stage}",
        height="content" if len(scored) <= _ROWS_IN_VIEW else "auto",
        column_config={
            **column_titles(directory, "Node"),
            "score": st.column_config.NumberColumn("Score", format="%.7g"),
        },
    )
