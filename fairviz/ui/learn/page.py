"""The Learn page: moving between the steps, and presentation mode."""

from pathlib import Path
from typing import Any

import streamlit as st

from fairviz.ui import background, shell
from fairviz.ui.learn import by_hand, feedback, limits, merging, place, suggestions, twins
from fairviz.ui.learn.stage import Stage

# Each step's name in the list of steps, its heading, and its module.
STEPS = (
    ("The problem", "Who gets suggested to whom?", suggestions),
    ("The repair", "A repair that you can do by hand", by_hand),
    ("Strength", "Turning the repair up", merging),
    ("The dial λ", "Fair to groups, or to each person?", twins),
    ("Limits", "Where the repair disappoints", limits),
    ("Over time", "The feedback loop, simulated", feedback),
)
_HERE = Path(__file__).parent


def show() -> None:
    here = place.current(len(STEPS))
    st.html(_HERE / "style.css")
    _, heading, step = STEPS[here.step - 1]
    with st.container(key="lesson-presenting" if here.presenting else "lesson-reading"):
        if not here.presenting:
            _list_of_steps(here)
        bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        bar.header(f"{here.step} · {heading}", anchor=False, width="stretch")
        door = bar.container(width="content")
        with bar:
            _buttons(here)
        words, scene = st.container(key=f"lesson-step-{here.step}").columns([1, 2], gap="medium")
        step.show(Stage(here, words, scene.container(gap="xsmall"), door))
    # The next step is computed while this one is read.
    background.ask(STEPS[here.step][2].jobs() if here.step < len(STEPS) else [], "ahead")


def _list_of_steps(here: place.Place) -> None:
    st.session_state["lesson-steps"] = here.step
    st.segmented_control(
        "Steps of the lesson",
        range(1, len(STEPS) + 1),
        format_func=lambda number: f"{number} · {STEPS[number - 1][0]}",
        required=True,
        key="lesson-steps",
        on_change=lambda: setattr(here, "step", st.session_state["lesson-steps"]),
        label_visibility="collapsed",
        width="stretch",
    )


def _buttons(here: place.Place) -> None:
    def button(label: str, name: str, value: object, **options: Any) -> None:
        st.button(label, on_click=setattr, args=(here, name, value), **options)

    if here.presenting:
        button("Stop presenting", "presenting", False, type="tertiary")
    else:
        about = "Large type and only what the step needs, for a projector."
        button("Present", "presenting", True, icon=":material/slideshow:", help=about)
    button("Back", "step", max(here.step - 1, 1), disabled=here.step == 1)
    if here.step == len(STEPS) and not here.presenting:
        if st.button("Try your own graph", type="primary"):
            shell.go_to("data")
        return
    button(
        "Next",
        "step",
        min(here.step + 1, len(STEPS)),
        key="lesson-next",
        disabled=here.step == len(STEPS),
        type="primary" if here.step in here.answers else "secondary",
    )
