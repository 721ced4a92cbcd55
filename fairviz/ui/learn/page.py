"""The Learn page: moving between the steps and their parts, and presentation mode."""

from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import streamlit as st

from fairviz.ui import background, shell
from fairviz.ui.learn import (
    by_hand,
    feedback,
    limits,
    merging,
    parity_gain,
    place,
    recap,
    suggestions,
    twins,
)
from fairviz.ui.learn.stage import Stage


@dataclass(frozen=True)
class Step:
    """`later` names the parts that follow the first, and `asks_at` is the one with the question."""

    name: str
    heading: str
    module: ModuleType
    later: tuple[str, ...] = ()
    asks_at: int | None = 0


# A step's number is its address, so a new one goes after those that have been released.
STEPS = (
    Step("The problem", "Who gets suggested to whom?", suggestions),
    Step("The repair", "A repair that you can do by hand", by_hand, by_hand.LATER, asks_at=1),
    Step("Strength", "Turning the repair up", merging, merging.LATER),
    Step("The dial λ", "Fair to groups, or to each person?", twins, twins.LATER, asks_at=1),
    Step("Limits", "Where the repair disappoints", limits, limits.LATER),
    Step("Over time", "The feedback loop, simulated", feedback),
    Step("The gain", "What does parity buy?", parity_gain, parity_gain.LATER),
    Step("Recap", "What to take away", recap, asks_at=None),
)
_HERE = Path(__file__).parent


def show() -> None:
    here = place.current(len(STEPS))
    st.html(_HERE / "style.css")
    step = STEPS[here.step - 1]
    with st.container(key="lesson-presenting" if here.presenting else "lesson-reading"):
        if not here.presenting:
            _list_of_steps(here)
        bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        bar.header(f"{here.step} · {step.heading}", anchor=False, width="stretch")
        door = bar.container(width="content")
        with bar:
            _buttons(here)
        words, scene = st.container(key=f"lesson-step-{here.step}").columns([1, 2], gap="medium")
        step.module.show(Stage(here, words, scene.container(gap="xsmall"), door))
    script = (_HERE / "keys.js").read_text(encoding="utf-8")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    # The next step is computed while this one is read.
    is_wanted = here.step < len(STEPS) and not background.is_cancelled(step.module.jobs())
    background.ask(STEPS[here.step].module.jobs() if is_wanted else [], "ahead")


def _list_of_steps(here: place.Place) -> None:
    st.session_state["lesson-steps"] = here.step
    st.segmented_control(
        "Steps of the lesson",
        range(1, len(STEPS) + 1),
        format_func=lambda number: f"{number} · {STEPS[number - 1].name}",
        required=True,
        key="lesson-steps",
        on_change=lambda: setattr(here, "step", st.session_state["lesson-steps"]),
        label_visibility="collapsed",
        width="stretch",
    )


def _is_asking(here: place.Place) -> bool:
    return here.part == STEPS[here.step - 1].asks_at and here.step not in here.answers


def _forward(here: place.Place) -> None:
    """A clicker has no way to choose an option, so going on first shows the answer."""
    if _is_asking(here):
        here.answers[here.step] = None
    elif here.part < len(STEPS[here.step - 1].later):
        here.parts[here.step] = here.part + 1
    elif here.step < len(STEPS):
        here.step += 1
        here.parts[here.step] = 0


def _back(here: place.Place) -> None:
    if here.part:
        here.parts[here.step] = here.part - 1
    else:
        here.step = max(here.step - 1, 1)


def _buttons(here: place.Place) -> None:
    switch = (here, "presenting", not here.presenting)
    if here.presenting:
        st.button("Stop presenting", "lesson-stop", on_click=setattr, args=switch, type="tertiary")
    else:
        about = (
            "Large type and only what the step needs, for a projector. A clicker, the arrow keys, "
            "Page Up and Page Down move through the lesson, and Esc stops."
        )
        st.button("Present", on_click=setattr, args=switch, icon=":material/slideshow:", help=about)
    at_start = (here.step, here.part) == (1, 0)
    st.button("Back", "lesson-back", on_click=_back, args=(here,), disabled=at_start)
    if here.step == len(STEPS):
        if st.button("Try your own graph", type="primary"):
            here.presenting = False
            shell.go_to("data")
        return
    coming = STEPS[here.step - 1].later[here.part :]
    st.button(
        "Show the answer" if _is_asking(here) else f"Next: {coming[0]}" if coming else "Next",
        "lesson-next",
        on_click=_forward,
        args=(here,),
        type="secondary" if _is_asking(here) else "primary",
    )
