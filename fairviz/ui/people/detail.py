"""One node: its neighbourhood, its matches, its added links and its recommendations."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from fairviz.features.people.figure import neighbourhood_figure
from fairviz.features.people.origins import borrows
from fairviz.features.people.person import Person, person
from fairviz.features.people.recommendations import recommendations
from fairviz.features.people.search import Directory
from fairviz.features.people.tables import added_table, links_table, multipliers_table, scored_table
from fairviz.run.execution.job import Job
from fairviz.run.steps import Trial
from fairviz.transport.preimage import BY_VOTE
from fairviz.ui import background, state
from fairviz.ui.charts import show_chart
from fairviz.ui.people.tables import share_column, show_table
from fairviz.ui.text import plain
from fairviz.wording import counted, quoted


def show(node: int, directory: Directory) -> None:
    graph, settings = directory.graph, state.current_settings()
    title = directory.title(node)
    st.subheader(
        f"{_noun().capitalize()} {title}" if title.isdigit() else plain(title), anchor=False
    )
    group = f"{plain(graph.group_by)}: **{plain(directory.group(node))}**."
    if graph.adjacency.indptr[node] == graph.adjacency.indptr[node + 1]:
        st.info(f"{group} {_without_links(_followers(node))}")
        return

    trial, near = Trial(settings), (None, settings.lam)
    jobs = [Job(person, graph, (settings, node), (trial.weights_key, node), near)]
    for stage in (trial.unfixed, trial):
        jobs.append(Job(recommendations, graph, (stage, node), (stage.lists_key, node), near))
    subject, *recommended = background.results(jobs, f"Looking at this {_noun()}", topic="person")
    if not background.is_ready(subject):
        return
    if trial.fix.fix_graph is None:
        st.markdown(f"{group} {_has(subject)}, and the graph stays as it is.")
    else:
        st.markdown(f"{group} {_summary(subject)}")
        _links(subject, directory, is_matched=borrows(trial.fix))
    if all(map(background.is_ready, recommended)):
        _recommendations(node, recommended, directory)


def _noun() -> str:
    return "person" if state.current_graph().kind.has_items else "node"


def _has(subject: Person) -> str:
    kind = state.current_graph().kind
    if kind.has_items:
        return f"This person has {counted(subject.link_count, 'item')}"
    if kind.is_symmetric:
        return f"It has {counted(subject.link_count, 'link')}"
    followers = counted(_followers(subject.node), "follower")
    return f"It has {followers} and follows {counted(subject.link_count, 'node')}"


def _followers(node: int) -> int:
    return int((state.current_graph().adjacency.indices == node).sum())


def _without_links(followers: int) -> str:
    if followers:
        return (
            f"This node has {counted(followers, 'follower')} and follows nobody, so it has nothing "
            "to be repaired and gets no list. It can still be suggested to others."
        )
    return (
        f"This {_noun()} has no links, so every fix leaves it out: it is matched with nobody, "
        "gains no link and gets no recommendation. It stays in every export."
    )


def _column_titles(directory: Directory, of_shown: str) -> dict[str, str | None]:
    """For a table of the nodes that links lead to. Items need not have groups."""
    graph = directory.graph
    if not graph.kind.has_items:
        return {"node": of_shown, "group": "Group"}
    return {"node": "Item", "group": "Group" if graph.item_groups else None}


def _links(subject: Person, directory: Directory, *, is_matched: bool) -> None:
    wide, narrow = st.columns([3, 2], gap="medium")
    with wide:
        show_chart(
            neighbourhood_figure(subject, directory),
            key="neighbourhood",
            data=links_table(subject, directory),
            about=f"The {_noun()} is in the middle, with the original links on the left and those "
            "that the fix adds on the right. A thicker line has more weight after the fix.",
        )
    with narrow:
        if is_matched:
            _matches(subject, directory)
        else:
            st.caption("This fix borrows no links from matched nodes.")
        if subject.multipliers:
            _multipliers(subject, directory, is_matched=is_matched)
    if is_matched:
        _added(subject, directory)


def _multipliers(subject: Person, directory: Directory, *, is_matched: bool) -> None:
    st.markdown("**Weighted by group**")
    model = state.current_settings().model.title
    st.caption(
        f"{'After the borrowing, the' if is_matched else 'The'} weight of each link is "
        f"multiplied by a factor for the other end's group, fitted to the lists of the {model} "
        "model. The weights on this page include it."
    )
    factors = multipliers_table(subject, directory)
    show_table(
        factors,
        name="multipliers",
        height=min(220, 38 + 35 * len(factors)),
        column_config={
            "group": "Link to",
            "factor": st.column_config.NumberColumn("Factor", format="%.3g"),
        },
    )


def _summary(subject: Person) -> str:
    deleted = f" and deletes {subject.removed_count:,}" if subject.removed_count else ""
    counts = f"{_has(subject)}; the fix adds {subject.added_count:,}{deleted}."
    if state.current_graph().kind.has_items:
        return counts
    if subject.across_after is None:
        return f"{counts} That leaves it with none."
    return (
        f"{counts} The share of its link weight that reaches other groups goes from "
        f"**{subject.across_before:.0%}** to **{subject.across_after:.0%}**."
    )


def _part(shown: int, count: int) -> str:
    return f" These are the largest {shown:,} of {count:,}." if shown < count else ""


def _matches(subject: Person, directory: Directory) -> None:
    about = (
        f"Those whose links this {_noun()} borrows. With more than two groups, all move towards a "
        "blend of the groups, so some matches are from the same group."
    )
    st.markdown("**Matched with**", help=about)
    if not subject.matches:
        st.caption(f"Nobody: at these settings this {_noun()} borrows no links.")
        return
    # The solver's last rounding leaves specks of mass that would read as 0.0%.
    shown = [match for match in subject.matches if match[1] >= min(0.0005, subject.matches[0][1])]
    st.caption(
        f"This {_noun()} keeps {subject.own_share:.0%} of the original links' weight, and borrows "
        f"these shares of the matches' links.{_part(len(shown), subject.match_count)}"
    )
    show_table(
        scored_table(shown, directory, "share"),
        name="matches",
        height=min(360, 38 + 35 * len(shown)),
        column_config={
            "node": _noun().capitalize(),
            "group": "Group",
            "share": share_column("Share", "The weight at which this match's links are copied."),
        },
    )


def _added(subject: Person, directory: Directory) -> None:
    settings = state.current_settings()
    about = "Percentages are parts of the added link's weight."
    if settings.metric in BY_VOTE and not settings.two_sided:
        about += " Under this distance the matches vote on each link, and those for it share it."
    if settings.published_cut:
        about += " Under the paper's cut only an end whose borrowed value reached 0.5 counts."
    st.markdown("**Each added link, and the match that it came from**", help=about)
    if not subject.added:
        st.caption(f"None: no borrowed link of this {_noun()} is strong enough to be kept.")
        return
    how = "Each is borrowed from one or more matches who have it."
    if directory.graph.kind.is_symmetric:
        how = "Either end can bring a link about, by borrowing it from a match who has it."
    st.caption(
        f"{how} Added links are training data, not real ties."
        f"{_part(len(subject.added), subject.added_count)}"
    )
    show_table(
        added_table(subject, directory),
        name="added-links",
        height=min(340, 38 + 50 * len(subject.added)),
        row_height=50,
        column_config={
            **_column_titles(directory, "Link to"),
            "weight": st.column_config.NumberColumn("Weight", format="%.3g"),
            "origin": st.column_config.TextColumn("Borrowed from", width=620),
        },
    )


def _recommendations(
    node: int, recommended: Sequence[Sequence[tuple[int, float]]], directory: Directory
) -> None:
    model = state.current_settings().model.title
    about = (
        f"From fairviz's {model} model, trained on the whole graph. The list is drawn from the "
        f"{directory.graph.kind.words.shown_plural} that this {_noun()} has no original link to. "
        "A score is the model's chance of a link, if it gives one. Downloaded lists have the "
        "model's raw score instead."
    )
    for column, stage, scored in zip(st.columns(2), ("before", "after"), recommended, strict=True):
        with column:
            st.markdown(f"**Top recommendations {stage} the fix**", help=about)
            if not scored:
                st.caption(f"None: there is nothing left to suggest to this {_noun()}.")
                continue
            groups = Counter(directory.group(other) for other, _ in scored)
            if not directory.graph.kind.has_items:
                others = len(scored) - groups[directory.group(node)]
                st.caption(f"From other groups: {others} of {len(scored)}.")
            elif directory.graph.item_groups:
                parts = (f"{count} in {quoted(name)}" for name, count in sorted(groups.items()))
                st.caption(plain(f"Of {counted(len(scored), 'item')}: {', '.join(parts)}."))
            show_table(
                scored_table(scored, directory, "score"),
                name=f"recommended-{stage}",
                height="content",
                column_config={
                    **_column_titles(directory, "Node"),
                    "score": st.column_config.NumberColumn("Score", format="%.3g"),
                },
            )
