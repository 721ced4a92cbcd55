"""What a graph knows beyond its links: when each began, and which came after it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class TestLinks:
    """The user's own held-out links, as (P, 2) node positions in the order of `views.edge_list`.

    The counts are of the pairs in the file `name` that were left out.
    """

    __test__ = False  # pytest goes by the name

    name: str
    pairs: np.ndarray
    in_graph: int = 0
    unknown: int = 0
    unlinked: int = 0


def time_values(cells: Sequence[str]) -> np.ndarray:
    """Cells that are all numbers, or all ISO dates, as numbers. One with no time comes first."""
    texts = np.array(cells, dtype=object)
    is_timed, values = texts != "", np.full(len(texts), -np.inf)
    try:
        values[is_timed] = texts[is_timed].astype(float)
    except ValueError:
        values[is_timed] = texts[is_timed].astype("datetime64[us]").astype(np.int64)
    return values


def spoken_time(cell: str) -> str:
    """As "5 March 2024, 09:30", which nobody can take for 3 May; or as "time 28840"."""
    if cell[4:5] != "-" or cell[7:8] != "-":
        return f"time {cell}"
    moment = np.datetime64(cell, "s").item()
    return f"{moment.day} {moment:%B %Y}" + (f", {moment:%H:%M}" if "T" in cell else "")
