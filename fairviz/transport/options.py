"""The settings that decide which transport problems a graph poses."""

from dataclasses import dataclass

from fairviz.errors import FairvizError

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
class TransportOptions:
    metric: str = "sqeuclidean"
    neighbours: int = 3
    group_weights: str = "equal"
    solver: str = "auto"

    def __post_init__(self) -> None:
        for name, value, known in (
            ("metric", self.metric, METRICS),
            ("group_weights", self.group_weights, GROUP_WEIGHTS),
            ("solver", self.solver, SOLVERS),
        ):
            if value not in known:
                raise FairvizError(f"{name} is {value!r}; choose one of {', '.join(known)}.")
        if self.neighbours not in range(1, 51):
            raise FairvizError(
                f"neighbours is {self.neighbours!r}; give a whole number from 1 to 50."
            )
        object.__setattr__(self, "neighbours", int(self.neighbours))
