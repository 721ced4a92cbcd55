"""The rules in force, and the controls that make another."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.models.eligibility.syntax import Column, Values
from fairviz.run.settings import SETTINGS
from fairviz.ui import state
from fairviz.ui.controls import bound
from fairviz.ui.rules import count, draft
from fairviz.ui.text import plain

_COMPARISONS = {
    "==": "is", "!=": "is not", ">": "is above", ">=": "is at least", "<": "is below",
    "<=": "is at most", "in": "includes", "not in": "lacks",
}  # fmt: skip
_TYPING = (
    "`source` is shown the list, and `target` stands in it. Join comparisons with `and`, `or` and "
    '`not`, as in `target.age >= 30 or target.team in ("Data", "Design")`.'
)


def show() -> None:
    rules = state.current_settings().eligible
    about = "A suggestion must meet every rule, whatever the model and the fix."
    st.markdown(f"**{SETTINGS['eligible'].label}**", help=about)
    with st.container(gap="xsmall", key="status-rules"):
        for rule in rules:
            _in_force(rule, rules)
    _choices()
    text, is_added = _text()
    with st.container(gap="xsmall", key="status-eligible"):
        try:
            if text:
                eligible = count.eligible_under(wanted := (*rules, text))
                if is_added and eligible.narrowing.pairs:
                    state.apply_settings(eligible=wanted)
                    draft.discard()
                    st.rerun()
                count.show(eligible, "With this rule added")
            elif rules:
                count.show(count.eligible_under(rules), "Now")
            else:
                st.caption("There is no rule yet. Choose a column above, or type a rule.")
        except FairvizError as error:
            st.error(plain(error._note))


def _in_force(rule: str, rules: tuple[str, ...]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.text(rule, width="stretch")
        st.button(
            "Remove",
            key=f"rule-remove-{rule}",
            type="tertiary",
            icon=":material/close:",
            on_click=state.change_settings,
            kwargs={"eligible": tuple(other for other in rules if other != rule)},
        )


def _title(operand: Column | Values) -> str:
    if isinstance(operand, Values):
        return f"“{operand.texts[0]}”"
    whose = {"source": "recipient", "target": "candidate"}
    if state.current_graph().kind.has_items:
        whose = {"source": "person", "target": "item"}
    return f"{whose[operand.end]}'s {operand.name}"


def _choices() -> None:
    known, left = draft.columns(state.current_graph()), draft.current().left
    others = draft.counterparts(known, left) if left else []
    with st.container(horizontal=True, gap="xsmall"):
        _choice("left", "Column", {one: _title(one) for one in known}, 220)
        _choice("operator", "Comparison", _COMPARISONS, 140)
        _choice("right", "Column or value", {one: _title(one) for one in others}, 220)


def _choice(part: str, label: str, titles: Mapping[Any, str], width: int) -> None:
    chosen = getattr(draft.current(), part)
    st.selectbox(
        label,
        titles,
        index=None if chosen is None else list(titles).index(chosen),
        format_func=titles.__getitem__,
        placeholder="Choose",
        disabled=not titles,
        width=width,
        **bound(
            f"rule-{part}",
            lambda: getattr(draft.current(), part),
            partial(draft.current().choose, part),
        ),
    )


def _text() -> tuple[str, bool]:
    """The rule as it is written, and whether the visitor has just asked to add it."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.text_input(
            "The rule, which you can also type",
            draft.current().text,
            help=_TYPING,
            **bound(
                "rule-text",
                lambda: draft.current().text,
                lambda text: setattr(draft.current(), "text", text),
            ),
        )
        is_added = st.button("Add rule", key="rule-add", type="primary")
    return draft.current().text.strip(), is_added
