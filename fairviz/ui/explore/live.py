"""The server's side of the live view.

While it lacks payloads, the browser polls with the list of those that it holds; only this fragment
then runs. A change of settings comes in a numbered message, and the whole page follows it.
"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import streamlit as st

from fairviz.criteria.criterion import criterion_for
from fairviz.features.explore import scales
from fairviz.features.explore.advice import Adviser
from fairviz.features.explore.head_start import HeadStart
from fairviz.features.explore.payloads import Payload, SliderPayloads, deliver
from fairviz.features.explore.readings import about_verdict, segregation
from fairviz.features.explore.stages import Stage, stages
from fairviz.features.people.origins import borrows
from fairviz.features.plots import palette
from fairviz.features.trade_off.like_people import is_refitted
from fairviz.graph import Graph
from fairviz.measure.catalogue import headline, metrics_for
from fairviz.measure.judge import TOLERANCE
from fairviz.models.embedding.projection import PROJECTIONS
from fairviz.notes import Note, rendered
from fairviz.run.execution.cache import MISSING
from fairviz.run.execution.job import Job
from fairviz.run.execution.worker import Failure
from fairviz.run.settings import SETTINGS, Settings
from fairviz.ui import background, shell, state
from fairviz.ui.explore import component
from fairviz.ui.labels import on_page


def _key() -> str:
    """A new graph gets a new component, which remembers no node of the last one."""
    return f"live-{state.visit().graph_token}"


def _from_browser(name: str) -> dict[str, Any]:
    message = (st.session_state.get(_key()) or {}).get(name)
    return message if isinstance(message, dict) else {}


def _polled() -> None:
    # Only a whole run shows notices, and a download leaves them in between.
    if state.visit().notices:
        st.session_state["live-rerun"] = True


def _changed() -> None:
    """The thumb came to rest, the switch was moved or an offer was taken. Each counts only once."""
    message = _from_browser("change")
    if message.get("number", 0) > _changes_heard():
        st.session_state["live-changes"] = message["number"]
        changes = message["settings"]
        state.change_settings(**{name: changes[name] for name in SETTINGS if name in changes})
        st.session_state["live-rerun"] = True


def _changes_heard() -> int:
    return int(st.session_state.get("live-changes", 0))


def _paused() -> None:
    background.set_cancelled(bool(_from_browser("pause").get("cancelled")))


def _opened_node() -> None:
    node, graph = _from_browser("open").get("node"), state.current_graph()
    if isinstance(node, int) and 0 <= node < graph.node_count:
        st.session_state["open_person"] = graph.ids[node]
        st.session_state["live-leaving"] = True


def show() -> None:
    here = state.visit()
    scale = scales.scale_of(here.settings)
    stops = [value := scale.value(here.settings)]
    if scale.stops:
        # A value typed in stays on the slider as one more stop, until another is.
        extra = f"live-extra-{scale.setting}"
        if value not in scale.stops:
            st.session_state[extra] = value
        stops = sorted({*scale.stops, st.session_state.get(extra, value)})
    st.session_state.pop("live-rerun", None)
    slider = SliderPayloads(here.graph, here.settings, here.projection, stops)
    start = HeadStart(here.graph, here.settings, background.peek)
    _follow(slider, Adviser(here.graph, background.peek), start)


@st.fragment
def _follow(slider: SliderPayloads, adviser: Adviser, start: HeadStart) -> None:
    if st.session_state.pop("live-leaving", False):
        shell.go_to("audit")
    if st.session_state.pop("live-rerun", False):
        st.rerun()
    poll, value = _from_browser("poll"), slider.scale.value(state.current_settings())
    dragging = poll.get("changes") == _changes_heard() and poll.get("dragging") in list(
        slider.stops
    )
    person = poll["person"] if isinstance(poll.get("person"), int) else None
    slider.follow(person)
    focus = poll["dragging"] if dragging else value
    advice, plan = _advise(slider, adviser, focus)
    plan = start.added_to(plan, focus)
    jobs = [job for stage in plan for job in stage.jobs]
    # Moving the thumb does not end a wait, or undo its cancelling. Any other change does.
    here = state.visit()
    others = slider.scale.at(here.settings, 0)
    wait = background.wait_for((here.graph_token, others, here.projection))
    if wait.is_cancelled:
        background.cancel()
    answers = (background.peek if wait.is_cancelled else background.ask)(jobs)
    results = {job.key: answer for job, answer in zip(jobs, answers, strict=True)}
    own = {
        payload: [results[job.key] for job in payload.jobs]
        for part in (slider.common, *slider.stops.values())
        for payload in part.values()
    }
    ready = slider.wanted(focus, lambda job: background.is_ready(results[job.key]))

    # Advice that cannot be had is left out, and is no error of the page.
    conflicts = _conflicts(slider, results)
    with st.container(key="status-live"):
        keys = {job.key for payload in own for job in payload.jobs} - conflicts.keys()
        background.show_failures(jobs, [results[key] for key in keys])
    data = {
        **_words(),
        **slider.manifest(),
        **advice,
        "value": value,
        "conflicts": [
            next((conflicts[job.key] for job in _jobs(stop) if job.key in conflicts), "")
            for stop in slider.stops.values()
        ],
        "person": person,
        "changes": _changes_heard(),
        "gain": slider.gain(lambda job: results[job.key]),
        "polls": poll.get("number", 0),
        "payloads": deliver([(payload, own[payload]) for payload in ready], poll.get("held", ())),
        "failed": [p.id for p in own if any(isinstance(one, Failure) for one in own[p])],
        "wait": _status(wait, plan, results),
    }
    if taken := background.download_clock():
        data["wait"] = {"doing": "Making your download", "taken": taken, "cancelled": False}
    component.mount(
        _key(),
        rendered(data, on_page),
        on_poll_change=_polled,
        on_change_change=_changed,
        on_open_change=_opened_node,
        on_pause_change=_paused,
    )


def _jobs(payloads: dict[str, Payload]) -> list[Job]:
    return [job for payload in payloads.values() for job in payload.jobs]


def _conflicts(slider: SliderPayloads, results: dict[Hashable, Any]) -> dict[Hashable, str]:
    """By job, why its limits cannot be met. That depends on the stop, so the slider shows it."""
    if not slider.settings.fixer.takes_limits:
        return {}
    common = {job.key for job in _jobs(slider.common)}
    conflicts: dict[Hashable, str] = {}
    for job in (job for stop in slider.stops.values() for job in _jobs(stop)):
        result = results[job.key]
        if isinstance(result, Failure) and not result.retryable and job.key not in common:
            is_on_split = getattr(job.arguments[0], "split", None) is not None
            opening = "Accuracy cannot be measured, as a test split fails." if is_on_split else ""
            conflicts[job.key] = Note.joined([opening, result.message])
    return conflicts


def _status(
    wait: background.Wait, plan: list[Stage], results: dict[Hashable, Any]
) -> dict[str, Any] | None:
    """What the earliest unfinished stage is doing. With none, the next wait starts anew."""
    for doing, jobs in plan:
        if left := sum(results[job.key] is MISSING for job in jobs):
            steps = f": {len(jobs) - left} of {len(jobs)} steps done" if len(jobs) > 1 else ""
            return {"doing": doing + steps, "taken": wait.clock(), "cancelled": wait.is_cancelled}
    background.wait_for(None)
    return None


def _advise(
    slider: SliderPayloads, adviser: Adviser, focus: float
) -> tuple[dict[str, Any], list[Stage]]:
    """The advice so far, and all the jobs to ask for, the most urgent first."""
    # While a card waits, no job of advice is asked for, which also cancels those under way.
    is_held_back = any(
        one is MISSING for one in background.peek(slider.stops[focus]["scores"].jobs)
    )
    remedies = {at: adviser.remedy(slider.scale.at(slider.settings, at)) for at in slider.stops}
    rivals = adviser.predictors(slider.settings)
    later = [] if is_held_back else [job for one in remedies.values() for job in one.waits_for]
    remedy = remedies[focus]
    soon = [*remedy.waits_for, *([] if is_held_back else rivals.waits_for)]
    advice = {
        "remedies": [{"value": at, **one.shown} for at, one in remedies.items() if one.shown],
        "seeking": [at for at, one in remedies.items() if one.is_open],
        "rivals": rivals.shown or [],
        "advising": any(one.is_open for one in (rivals, *remedies.values())),
    }
    return advice, stages(slider, focus, remedy.waits_for if remedy.is_urgent else [], soon, later)


def _groups(graph: Graph) -> list[dict[str, Any]]:
    """Items are hollow squares, and grey unless they have groups."""
    groups: list[dict[str, Any]] = [
        {"name": name, "colour": palette.group_colour(n), "symbol": palette.group_symbol(n)}
        for n, name in enumerate(graph.all_groups)
    ]
    for group in groups[len(graph.groups) :]:
        colour = group["colour"] if graph.item_groups else palette.ORIGINAL
        group |= {"isItems": True, "symbol": "square", "colour": colour}
    return groups


def _switch(settings: Settings) -> dict[str, Any] | None:
    """A rival is never fitted to the lists, and a fix that aims at the goal needs no switch."""
    if not settings.fixer.uses_transport or (settings.fixer.is_rival and not settings.keep_even):
        return None
    return {
        "isOn": is_refitted(settings),
        "isLocked": is_refitted(replace(settings, keep_even=False)),
    }


def _words() -> dict[str, Any]:
    here = state.visit()
    graph, settings = here.graph, here.settings
    fix, predictor = settings.fixer, settings.model
    return {
        "groups": _groups(graph),
        "kind": {
            **graph.kind.words._asdict(),
            "hasItems": graph.kind.has_items,
            "isSymmetric": graph.kind.is_symmetric,
            "hasItemGroups": bool(graph.item_groups),
            "hasCategories": any(graph.item_categories),
        },
        "colours": {"repaired": palette.REPAIRED, "original": palette.ORIGINAL},
        "metrics": {
            name: {"title": m.title, "term": m.term, "meaning": m.meaning, "ideal": m.ideal}
            for name, m in metrics_for(graph, has_features=bool(settings.features_read)).items()
        },
        "headline": headline(graph.kind),
        "aboutSwitch": {"label": SETTINGS["keep_even"].label, "help": SETTINGS["keep_even"].help},
        "criterion": criterion_for(graph.kind).name,
        "tolerance": [TOLERANCE.low, TOLERANCE.high],
        "aboutVerdict": about_verdict(criterion_for(graph.kind).goal),
        "assortativity": segregation(graph.assortativity),
        "fix": {
            "title": fix.title,
            "transports": fix.uses_transport,
            "changesGraph": fix.fix_graph is not None,
            "reranks": fix.fix_lists is not None,
            "hasPrices": fix.takes_limits,
            "borrows": borrows(fix),
            "changesLists": not fix.changes_nothing,
        },
        "keepEven": _switch(settings),
        "model": {"title": predictor.title, "hasVectors": predictor.has_vectors},
        "projection": PROJECTIONS[here.projection],
        "splits": settings.splits,
        "scale": scales.describe(settings, graph.kind),
        "loadLimits": [
            (label, limit)
            for label, limit in (("at most", settings.cap), ("at least", settings.least))
            if isinstance(limit, int)
        ],
    }
