"""Where in the lesson a visitor is. It is kept in the address as `step` and `present`."""

from dataclasses import dataclass, field

import streamlit as st

from fairviz.ui import state

_YES_OR_NO = {"1": True, "true": True, "0": False, "false": False}


@dataclass
class Place:
    """`address` is what was last written.

    By step, `parts` holds the part reached, and `answers` the option chosen: None if the answer
    was shown without a guess.
    """

    step: int = 1
    presenting: bool = False
    parts: dict[int, int] = field(default_factory=dict)
    answers: dict[int, int | None] = field(default_factory=dict)
    address: dict[str, str] = field(default_factory=dict)

    @property
    def part(self) -> int:
        return self.parts.get(self.step, 0)


def current(step_count: int) -> Place:
    """The visitor's place. An address that this page did not write, as after Back, moves it."""
    place: Place = st.session_state.setdefault("lesson-place", Place())
    given = {name: st.query_params[name] for name in ("step", "present") if name in st.query_params}
    if given and given != place.address:
        steps = {str(number): number for number in range(1, step_count + 1)}
        step, present = given.get("step", "1"), given.get("present", "0")
        place.step, place.presenting = steps.get(step, 1), _YES_OR_NO.get(present.lower(), False)
        if step not in steps:
            _notice("step", step, f"the lesson starts at step 1. Choose 1 to {step_count}")
        if present.lower() not in _YES_OR_NO:
            _notice("present", present, "presentation mode is off. Choose 0 or 1")
    _record(place)
    return place


def _notice(name: str, text: str, result: str) -> None:
    state.visit().notices.append(
        f"The address has {name}={text[:60]}, which cannot be used, so {result}."
    )


def _record(place: Place) -> None:
    place.address = {"step": str(place.step)} | ({"present": "1"} if place.presenting else {})
    present = st.query_params.to_dict()
    wanted = {name: text for name, text in present.items() if name != "present"} | place.address
    # Every write is an entry in the browser's history.
    if wanted != present:
        st.query_params.from_dict(wanted)
