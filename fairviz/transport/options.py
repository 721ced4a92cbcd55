"""The settings that decide which transport problems a graph poses."""

from dataclasses import dataclass

from fairviz.setting import SettingGroup, about_owners, setting

METRICS = {
    "sqeuclidean": "Squared Euclidean",
    "euclidean": "Euclidean",
    "hamming": "Hamming",
    "cosine": "Cosine",
    "jaccard": "Jaccard",
}
GROUP_WEIGHTS = {"equal": "Each group the same", "size": "By group size"}
SOLVERS = {"auto": "Automatic", "exact": "Exact", "blocks": "In blocks (approximate)"}

EXACT_NODE_LIMIT = 5_000
GAP_LIMIT = 0.01


@dataclass(frozen=True, kw_only=True)
class TransportOptions(SettingGroup):
    metric: str = setting(
        "sqeuclidean",
        about_owners("Distance between {owners}"),
        about_owners(
            "The ground cost: how the difference between the links of two {owners} is measured."
        ),
        choices=METRICS,
    )
    neighbours: int = setting(
        3,
        about_owners("Number of similar {owners}"),
        about_owners("How many nearest {owners} of their own group λ keeps alike with a {owner}."),
        within=(1, 50),
    )
    group_weights: str = setting(
        "equal",
        "Weight of the groups",
        "With more than two groups, how much each counts in the average that all move towards.",
        choices=GROUP_WEIGHTS,
    )
    solver: str = setting(
        "auto",
        "Solver",
        f"Exact, or approximate in blocks. Automatic is exact up to {EXACT_NODE_LIMIT:,} linked "
        "nodes.",
        choices=SOLVERS,
    )
