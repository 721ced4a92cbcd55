"""The panel's button, and what is in force. Nothing in it is computed until it is opened."""

import streamlit as st

from fairviz.ui import state
from fairviz.ui.rules import builder, limits
from fairviz.wording import counted


def show() -> None:
    settings = state.current_settings()
    # The evenness and the worth say how the lists are chosen, and forbid nothing.
    bounds = {*settings.limits_set} - {"evenness", "worth"}
    counts = {"rule": len(settings.eligible), "limit": len(bounds)}
    with st.container(gap="xsmall"):
        panel = st.popover(
            "Rules and limits", icon=":material/rule:", width="stretch", key="rules",
            on_change="rerun",
        )  # fmt: skip
        if in_force := [counted(count, noun) for noun, count in counts.items() if count]:
            st.caption(f"In force: {' and '.join(in_force)}.")
    if panel.open:
        with panel, st.container(horizontal=True, gap="medium", width=970, key="rules-panel"):
            with st.container(gap="xsmall", width=600):
                builder.show()
            with st.container(gap="xsmall", width=330):
                limits.show()
