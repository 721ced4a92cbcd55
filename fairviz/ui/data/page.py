"""The Data page: choices on the left, and on the right the graph that they give."""

import shlex
from dataclasses import replace
from functools import partial

import streamlit as st

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.build import build_graph
from fairviz.io.cleaning.grouping import OTHER, Grouping
from fairviz.io.held_out import as_read
from fairviz.io.option_words import command_words
from fairviz.io.question import Question
from fairviz.samples.catalogue import title_of
from fairviz.ui import background, shell, state
from fairviz.ui.data import (
    answers,
    columns,
    file_set,
    files,
    generator,
    groups,
    kinds,
    overview,
    plan,
    samples,
    upload,
)
from fairviz.ui.data.draft import Draft, Source, draft, keep_draft
from fairviz.ui.text import plain

_TABS = {
    "files": ":material/upload_file: Your files",
    "samples": ":material/hub: Samples",
    "generator": ":material/casino: Generator",
    "current": ":material/group_work: Regroup the graph in use",
}
# Each grouping that is offered is built first, which is too slow for more links than this.
_MOST_TO_TRY = 200_000


def _title(graph: Graph) -> str:
    return plain(title_of(graph.name))


def _current_source() -> tuple[Draft, Source]:
    """The graph in use with the choices that made it, and with any nodes that they left out."""
    here, work = state.visit(), draft("current")
    if work.choices.get("in use") is not here.graph:
        source = Source.of_graph(here.graph, here.command_words[0], is_sample=bool(here.recipe))
        work = Draft("current", {"in use": here.graph, "origin": source})
        keep_draft(work)
    return work, work.choices["origin"]


def _build(source: Source, grouping: Grouping) -> tuple[Graph, tuple[str, ...]]:
    """The graph, and the words of a command that reads it."""
    if source.graph is not None and grouping == Grouping(group=(source.graph.group_by,)):
        return source.graph, (source.name,)
    options = replace(source.options, **vars(grouping))
    graph = as_read(build_graph(source.raw, grouping), options, source.graph)
    test = graph._test.name if graph._test else None
    return graph, command_words(source.name, source.nodes, options, source.items, test)


def _built(work: Draft, source: Source, grouping: Grouping) -> tuple[Graph, tuple[str, ...]]:
    """The same, remembered. A question about a visitor's files has its answers tried."""

    def build() -> tuple[Graph, tuple[str, ...]]:
        try:
            return _build(source, grouping)
        except Question as question:
            if work.key != "files":
                raise
            raise FairvizError(upload.tried(work, question, needs_groups=True)) from None

    work.choices["grouping"] = grouping
    return work.remember("graph", (source, grouping), build)


def _is_in_use(graph: Graph) -> bool:
    """The digest leaves out the attributes, which an audit and an export use too."""
    parts = (
        "digest", "name", "group_by", "attributes", "edge_attributes", "item_group_by",
        "item_categories", "time_by",
    )  # fmt: skip
    in_use = state.current_graph()
    return graph is in_use or all(getattr(graph, part) == getattr(in_use, part) for part in parts)


def _use(work: Draft, source: Source, graph: Graph, words: tuple[str, ...]) -> None:
    is_sample = source.is_sample and graph is source.graph
    state.set_graph(graph, recipe=source.name if is_sample else None, command_words=words)
    state.start_at_parity()
    kept = work.regrouping("current")
    kept.choices |= {"in use": graph, "origin": source}
    keep_draft(kept)
    shell.go_to("explore")


def _result(work: Draft, source: Source, graph: Graph, words: tuple[str, ...]) -> None:
    is_in_use = _is_in_use(graph)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.subheader(_title(graph), anchor=False)
            st.caption("In use on all pages." if is_in_use else "A preview, not yet in use.")
        is_wanted = st.button(
            "Explore this graph", key="data-use", type="primary", icon=":material/arrow_forward:"
        )
    refusal = st.container()
    if is_wanted:
        try:
            _use(work, source, graph, words)
        except FairvizError as error:
            refusal.error(plain(error._note))
    if work.key == "files":
        kinds.offer_directions(work, graph)
    overview.show(graph, merge=lambda tiny: groups.merge_into(work, tiny, OTHER))
    st.caption("The same on the command line")
    st.code(shlex.join(["fairviz", "inspect", *words]), language=None, wrap_lines=True)


def _unchanged(work: Draft, problem: str, source: Source | None) -> None:
    graph, needs_group = state.current_graph(), source is not None
    take = partial(upload.take, work, has_attributes=bool(source and source.raw.attributes))
    if problem:
        answers.show(problem, take, "data")
    elif source is not None:
        st.info(
            "The file is read. Now choose under **Group by** which attribute holds the groups "
            "that should be treated fairly.",
            icon=":material/arrow_back:",
        )
        if len(source.raw.ends) <= _MOST_TO_TRY:
            work.undo("grouping")
            asked = work.remember(
                "group question", source, lambda: upload.tried(work, groups.question(source))
            )
            answers.buttons(asked, take, "data")
    if problem or needs_group:
        st.caption(f"Until then, the graph in use stays: {_title(graph)}.")
        return
    with st.container(gap=None):
        st.subheader(_title(graph), anchor=False)
        st.caption("The graph in use. It stays until you choose another.")
    overview.show(graph)


def show() -> None:
    st.header("Which network?", anchor=False)
    if generator.ADDRESS_KEY in st.query_params:
        draft("page").choices.setdefault("tab", "generator")
    tab = draft("page").control(
        st.segmented_control, "tab", "Where the graph comes from", "files", options=list(_TABS),
        format_func=_TABS.get, required=True, label_visibility="collapsed",
    )  # fmt: skip
    if tab != "generator" and generator.ADDRESS_KEY in st.query_params:
        del st.query_params[generator.ADDRESS_KEY]
    left, right = st.columns([5, 6], gap="large")
    work, source, reading, built, problem = draft(tab), None, None, None, ""
    with left:
        try:
            if tab == "files":
                files.show(work)
                if names := tuple(file.name for file in file_set.documents(work)):
                    with background.in_place(names, "Reading your files…"):
                        reading = upload.read(work)
                    kinds.show_choice(work, reading)
                    columns.show_tables(work, reading)
                    source, problem = reading.source, reading.problem
            elif tab == "current":
                work, source = _current_source()
            else:
                source = (samples if tab == "samples" else generator).show(work)
            with st.container():
                grouping = groups.show(work, source) if source else None
                if source and grouping:
                    grouping = kinds.with_items(work, source, grouping)
            if source and grouping:
                built = _built(work, source, grouping)
        except FairvizError as error:
            problem = error._note
        if reading is not None:
            plan.show(work, reading, problem)
            columns.show(work, reading)
    with right, st.container(border=True):
        if source and built:
            _result(work, source, *built)
        else:
            _unchanged(work, problem, source)
