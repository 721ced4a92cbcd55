"""One node's results as tables, under the names that its owner gave."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fairviz.features.people.person import Link, Origin, Person
from fairviz.features.people.search import Directory
from fairviz.graph.views import shown_groups

if TYPE_CHECKING:
    import pandas as pd


def scored_table(
    scored: Sequence[tuple[int, float]], directory: Directory, column: str
) -> "pd.DataFrame":
    """Matches with their shares, or recommendations with their scores."""
    import pandas as pd

    rows = [(directory.title(node), directory.group(node), value) for node, value in scored]
    return pd.DataFrame(rows, columns=["node", "group", column])


def links_table(person: Person, directory: Directory) -> "pd.DataFrame":
    import pandas as pd

    rows = [
        (directory.title(link.other), directory.group(link.other), link.before, link.after)
        for link in (*person.links, *person.added)
    ]
    return pd.DataFrame(rows, columns=["node", "group", "before", "after"])


def multipliers_table(person: Person, directory: Directory) -> "pd.DataFrame":
    import pandas as pd

    rows = [(name, person.multipliers[at]) for name, at in shown_groups(directory.graph).items()]
    return pd.DataFrame(rows, columns=["group", "factor"])


def added_table(person: Person, directory: Directory) -> "pd.DataFrame":
    import pandas as pd

    rows = [
        (
            directory.title(link.other),
            directory.group(link.other),
            link.after,
            _explanation(person.node, link, directory),
        )
        for link in person.added
    ]
    return pd.DataFrame(rows, columns=["node", "group", "weight", "origin"])


def _explanation(node: int, link: Link, directory: Directory) -> str:
    names = directory.names

    def copied(origin: Origin) -> str:
        if not directory.graph.kind.is_symmetric:  # only this end borrows
            return names[origin.near]
        ends = ((node, origin.near), (link.other, origin.far))
        return " and ".join(f"{names[end]}'s match {names[by]}" for end, by in ends if end != by)

    if len(link.origins) == 1:
        return copied(link.origins[0])
    parts = [f"{copied(origin)} ({origin.weight / link.after:.0%})" for origin in link.origins]
    if link.more_origins:
        parts.append(f"{link.more_origins:,} more ({link.rest / link.after:.0%})")
    return "; ".join(parts)
