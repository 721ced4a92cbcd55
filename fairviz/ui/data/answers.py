"""A refusal to read a file, with a button for each answer if it is a question."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from fairviz.io.question import Answer, question_in
from fairviz.notes import Option
from fairviz.ui.labels import on_page
from fairviz.ui.text import plain

Take = Callable[[Mapping[str, Any]], None]


def _card(answer: Answer, take: Take, key: str) -> None:
    options = ", ".join(on_page(Option(*option)) for option in answer.options.items())
    label = answer.meaning[:1].upper() + answer.meaning[1:] or options
    counts = {"links" if noun == "edges" else noun: n for noun, n in answer.counts.items()}
    with st.container(border=True, gap="xsmall"):
        about = plain(f"Sets {options}" if answer.meaning else options)
        st.button(plain(label), key=key, help=about, on_click=take, args=(answer.options,))
        outcome = replace(answer, counts=counts).outcome
        st.markdown(f"Gives **{outcome}**. {plain(answer.example or answer.asks)}")


def buttons(problem: str, take: Take, key: str) -> None:
    if (question := question_in(problem)) and question.answers:
        st.markdown("**Which is right?**")
        for at, answer in enumerate(question.answers):
            _card(answer, take, f"{key}-answer-{at}")


def show(problem: str, take: Take, key: str) -> None:
    """`problem` is an error's note. `take` gets the options of the answer that is pressed."""
    question = question_in(problem)
    # Answers that have not been tried have no outcome to show, and stay in the sentence.
    if question and question.answers and all(answer.outcome for answer in question.answers):
        st.warning(plain(question.problem), icon=":material/help:")
        buttons(problem, take, key)
    else:
        st.error(plain(problem), icon=":material/error:")
