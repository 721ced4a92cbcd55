"""A synthetic workplace, whose links can be drawn with or without a preference for one's gender.

People link mostly inside their team. So once the preference is gone, teams remain to be predicted.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairviz.graph import Graph
from fairviz.graph.views import from_edge_list

# Name: (people, share of women, the office where most of them sit).
Teams = Mapping[str, tuple[int, float, str]]
WORKPLACE: Teams = {
    "Data": (32, 0.35, "North"),
    "Design": (30, 0.50, "East"),
    "Engineering": (44, 0.30, "North"),
    "Finance": (28, 0.45, "South"),
    "Legal": (26, 0.50, "South"),
    "Marketing": (32, 0.50, "East"),
    "Operations": (34, 0.35, "South"),
    "Sales": (40, 0.35, "East"),
    "Support": (34, 0.45, "North"),
}
# How many times the rate of links goes up for two people of the same gender.
PREFERENCE = 7.0
_SAME_TEAM, _SAME_OFFICE = 60.0, 1.6
_OFFICES = ("East", "North", "South")


@dataclass(frozen=True, eq=False)
class Population:
    """`columns` has everyone's id, gender, office, age and team. `degree` is the mean one."""

    columns: dict[str, np.ndarray]
    sociability: np.ndarray
    degree: float

    def draw_links(self, random: np.random.Generator, preference: float = PREFERENCE) -> np.ndarray:
        """(E, 2) positions from a degree-corrected block model, in which nobody is alone.

        At a `preference` of 1, gender plays no part. The number of links does not depend on it,
        but for the few that keep someone from being alone.
        """
        age = self.columns["age"]
        rate = np.outer(self.sociability, self.sociability) * np.exp(-abs(age[:, None] - age) / 40)
        for name, factor in (
            ("team", _SAME_TEAM),
            ("gender", preference),
            ("office", _SAME_OFFICE),
        ):
            rate *= np.where(self.columns[name][:, None] == self.columns[name], factor, 1.0)

        # Each pair meets after a random wait. Those who meet first link, and so does each person
        # with the first one they meet.
        waits = np.triu(random.exponential(size=rate.shape) / rate, k=1)
        waits = waits + waits.T + np.diag(np.full(len(age), np.inf))
        linked = waits <= np.sort(waits, axis=None)[round(self.degree * len(age)) - 1]
        linked[np.arange(len(age)), waits.argmin(axis=1)] = True
        return np.argwhere(np.triu(linked | linked.T))

    def graph(self, links: np.ndarray) -> Graph:
        groups, membership = np.unique(self.columns["gender"], return_inverse=True)
        return Graph(
            ids=tuple(self.columns["id"].tolist()),
            groups=tuple(groups.tolist()),
            membership=membership,
            adjacency=from_edge_list(links, np.ones(len(links)), len(membership)),
            group_by="gender",
            name="population",
        )


def draw_population(
    random: np.random.Generator, teams: Teams = WORKPLACE, degree: float = 16
) -> Population:
    """From seed 0 these are the people of the sample `workplace`, and its links come next."""
    rows: list[dict[str, Any]] = []
    for team, (size, share_of_women, office) in teams.items():
        for number, rank in enumerate(random.permutation(size), start=1):
            rows.append(
                {
                    "id": f"{team} {number:02}",
                    "gender": "woman" if rank < round(share_of_women * size) else "man",
                    "office": office if random.random() < 0.6 else _OFFICES[random.integers(3)],
                    "age": round(random.triangular(21, 32, 65)),
                    "team": team,
                }
            )
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Population(columns, random.lognormal(sigma=0.6, size=len(rows)), degree)
