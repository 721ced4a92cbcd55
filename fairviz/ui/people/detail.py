"""One node: its neighbourhood, its matches, its added links and its recommendations."""

import streamlit as st

from fairviz.features.people.figure import neighbourhood_figure
from fairviz.features.people.origins import borrows
from fairviz.features.people.person import Person, person
from fairviz.features.people.recommendations import recommendations
from fairviz.features.people.search import Directory
from fairviz.features.people.sides import Sides
from fairviz.features.people.tables import added_table, links_table, multipliers_table, scored_table
from fairviz.run.execution.job import Job
from fairviz.transport.preimage import BY_VOTE
from fairviz.ui import background, state
from fairviz.ui.charts import show_chart
from fairviz.ui.people import lists
from fairviz.ui.people.tables import column_titles, share_column, show_table
from fairviz.ui.text import plain
from fairviz.wording import counted


def show(node: int, directory: Directory, sides: Sides) -> None:
    graph, title = directory.graph, directory.title(node)
    st.subheader(
        f"{_noun().capitalize()} {title}" if title.isdigit() else plain(title), anchor=False
    )
    group = f"{plain(graph.group_by)}: **{plain(directory.group(node))}**."
    before, after = sides.before, sides.after
    # A file may hold a list for a node without links, which fairviz's own model leaves out.
    if not _link_count(node) and before.settings.model.can_refit:
        st.info(f"{group} {_without_links(_followers(node))}")
        return

    near = (None, after.settings.lam)
    jobs = [
        Job(recommendations, graph, (stage, node), (stage.lists_key, node), near)
        for stage in (before, after)
    ]
    if after.fix.fix_graph is not None:
        jobs.append(Job(person, graph, (after.settings, node), (after.weights_key, node), near))
    results = background.results(jobs, f"Looking at this {_noun()}", topic="person")
    recommended, subject = results[:2], results[-1]
    if after.fix.fix_graph is None:
        st.markdown(f"{group} {_has(node)}.")
    elif background.is_ready(subject):
        st.markdown(f"{group} {_summary(subject)}")
        _links(subject, directory, is_matched=borrows(after.fix))
    if all(map(background.is_ready, recommended)):
        lists.show(node, recommended, directory, sides)


def _noun() -> str:
    return "person" if state.current_graph().kind.has_items else "node"


def _has(node: int) -> str:
    kind, links = state.current_graph().kind, _link_count(node)
    if kind.has_items:
        return f"This person has {counted(links, 'item')}"
    if kind.is_symmetric:
        return f"It has {counted(links, 'link')}"
    return f"It has {counted(_followers(node), 'follower')} and follows {counted(links, 'node')}"


def _link_count(node: int) -> int:
    starts = state.current_graph().adjacency.indptr
    return int(starts[node + 1] - starts[node])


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
    counts = f"{_has(subject.node)}; the fix adds {subject.added_count:,}{deleted}."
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
            **column_titles(directory, "Link to"),
            "weight": st.column_config.NumberColumn("Weight", format="%.3g"),
            "origin": st.column_config.TextColumn("Borrowed from", width=620),
        },
    )
