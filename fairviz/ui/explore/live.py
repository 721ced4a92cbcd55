"""The server's side of the live view.

While it lacks payloads, the browser polls with the list of those that it holds; only this fragment
then runs. When the thumb comes to rest it says so, and the whole page follows that λ.
"""

from itertools import islice
from typing import Any

import streamlit as st

from fairviz.embedding.projection import PROJECTIONS
from fairviz.evaluation.catalogue import HEADLINE, METRICS
from fairviz.execution.worker import Failure
from fairviz.explore.payloads import SliderPayloads, deliver, exact_figure
from fairviz.mitigation.settings import MAX_LAMBDA
from fairviz.pipeline.settings import STOPS
from fairviz.plots import palette
from fairviz.prediction.registry import PREDICTORS
from fairviz.ui import background, shell, state
from fairviz.ui.explore import component

_KEY = "live"


def _from_browser(name: str) -> dict[str, Any]:
    message = (st.session_state.get(_KEY) or {}).get(name)
    return message if isinstance(message, dict) else {}


def _came_to_rest() -> None:
    if "lam" in (rest := _from_browser("rest")):
        state.change_settings(lam=rest["lam"])
        st.session_state["live-rested"] = True


def _clicked_node() -> None:
    node, graph = _from_browser("open").get("node"), state.current_graph()
    if isinstance(node, int) and 0 <= node < graph.node_count:
        st.session_state["open_person"] = graph.ids[node]
        st.session_state["live-leaving"] = True


def show() -> None:
    here = state.visit()
    # A value typed in stays on the slider as one more stop, until another is.
    if here.settings.lam not in STOPS:
        st.session_state["live-extra-stop"] = here.settings.lam
    stops = sorted({*STOPS, st.session_state.get("live-extra-stop", 0.0)})
    st.session_state.pop("live-rested", None)
    _follow(SliderPayloads(here.graph, here.settings, here.projection, stops))


@st.fragment
def _follow(slider: SliderPayloads) -> None:
    if st.session_state.pop("live-leaving", False):
        shell.go_to("audit")
    if st.session_state.pop("live-rested", False):
        st.rerun()
    poll, lam = _from_browser("poll"), state.current_settings().lam
    answered = _from_browser("rest").get("number", 0)
    dragging = poll.get("rests") == answered and poll.get("dragging") in list(slider.stops)
    payloads = slider.in_order(poll["dragging"] if dragging else lam)
    jobs = [job for payload in payloads for job in payload.jobs]
    found = background.ask(jobs)
    in_turn = iter(found)
    by_payload = [(payload, list(islice(in_turn, len(payload.jobs)))) for payload in payloads]
    ready = [(payload, own) for payload, own in by_payload if all(map(background.is_ready, own))]

    with st.container(key="status-live"):
        background.show_failures(jobs, found)
    data = {
        **_words(),
        **slider.manifest(),
        "lam": lam,
        "rests": answered,
        "polls": poll.get("number", 0),
        "payloads": deliver(ready, poll.get("held", ())),
        "failed": [p.id for p, own in by_payload if any(isinstance(one, Failure) for one in own)],
        "progress": sum(map(background.is_ready, found)) / len(found),
    }
    component.mount(
        _KEY,
        data,
        on_poll_change=lambda: None,
        on_rest_change=_came_to_rest,
        on_open_change=_clicked_node,
    )


def _words() -> dict[str, Any]:
    here = state.visit()
    graph, embedder = here.graph, PREDICTORS[here.settings.predictor]
    return {
        "groups": [
            {"name": name, "colour": palette.group_colour(n), "symbol": palette.group_symbol(n)}
            for n, name in enumerate(graph.groups)
        ],
        "colours": {"repaired": palette.REPAIRED, "original": palette.ORIGINAL},
        "metrics": {
            name: {"title": m.title, "term": m.term, "meaning": m.meaning, "ideal": m.ideal}
            for name, m in METRICS.items()
        },
        "headline": HEADLINE,
        "assortativity": exact_figure("assortativity", graph.assortativity),
        "model": f"Model: {embedder.title}. Picture: {PROJECTIONS[here.projection]}",
        "splits": here.settings.splits,
        "maxLambda": MAX_LAMBDA,
    }
