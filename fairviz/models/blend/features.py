"""Columns of the node table as features: numbers, categories, and lists such as skills."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.io.cleaning.grouping import columns_behind
from fairviz.io.cleaning.names import folded
from fairviz.io.cleaning.numbers import is_number
from fairviz.models.columns import column_of, items_of, numbers_of
from fairviz.notes import Note, Option
from fairviz.wording import quoted

_BANDS = 8
_MOST_DEVIATIONS = 4
# In a column of so many numbers, any other text counts as a missing value.
_MOSTLY = 0.9


@dataclass(frozen=True, eq=False)
class Feature:
    """One column.

    Attributes:
        tokens: A row of length 1 for each node with a value, and a column for each category, item
            of a list or band of numbers. The commonest come first, and weigh least (IDF).
        numbers: Standardised and 0 where missing, if the column holds numbers.
    """

    name: str
    tokens: sparse.csr_array
    numbers: np.ndarray | None = None

    @property
    def is_known(self) -> np.ndarray:
        return np.diff(self.tokens.indptr) > 0


def protected_columns(graph: Graph, protect: Sequence[str]) -> set[str]:
    """Those that the groups are made from, and those that `protect` names."""
    parts = [*graph.group_by.split(" × "), *columns_behind(graph.group_by)]
    return {graph.group_by, *parts, *(column_of(graph, one, "protect")[0] for one in protect)}


def usable_columns(graph: Graph, protect: Sequence[str]) -> list[str]:
    """Those that a page offers. A comma in a name would be read as one between two names."""
    barred = protected_columns(graph, protect)
    return [
        name
        for name, cells in graph.attributes.items()
        if name not in barred and "," not in name and len(set(cells)) > 1
    ]


def features_of(graph: Graph, wanted: Sequence[str], protect: Sequence[str] = ()) -> list[Feature]:
    """Refuses a column that is protected, or that tells no two nodes apart."""
    features = []
    for name, cells in dict(column_of(graph, one, "features") for one in wanted).items():
        fault = None
        if name in protected_columns(graph, protect):
            fault = "is protected, and the model never reads a protected column"
        elif len(set(cells)) < 2:
            fault = "is the same for all nodes"
        if fault:
            text = "The column {name} {fault}. Leave it out of {option}."
            raise FairvizError(
                Note(text, name=quoted(name), fault=fault, option=Option("features"))
            )
        features.append(_feature(name, cells.tolist()))
    return features


def _feature(name: str, cells: Sequence[str]) -> Feature:
    filled = [cell for cell in cells if cell]
    is_numeric = sum(map(is_number, filled)) >= _MOSTLY * len(filled)
    by_text = numbers_of(filled) if is_numeric else {}
    values = np.array([by_text.get(cell, np.nan) for cell in cells], dtype=float)
    known = values[is_known := np.isfinite(values)]
    if not len(known) or not np.ptp(known):
        return Feature(name, _tokens([list(map(folded, items_of(cell))) for cell in cells]))
    cuts = np.unique(known)
    if len(cuts) > 2 * _BANDS:  # a few numbers may be the codes of categories
        cuts = np.quantile(known, np.arange(_BANDS) / _BANDS)
    bands = np.searchsorted(cuts, values, side="right").tolist()
    # Far from the median the scale turns logarithmic, so that a few outliers do not flatten it.
    centred = values - np.median(known)
    spread = 3 * np.median(np.abs(centred[is_known & (centred != 0)]))
    tamed = np.arcsinh(centred / spread)
    standard = (tamed - tamed[is_known].mean()) / tamed[is_known].std()
    return Feature(
        name,
        _tokens([[str(band)] if has else [] for band, has in zip(bands, is_known, strict=True)]),
        np.where(is_known, standard.clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS), 0),
    )


def _tokens(by_node: Sequence[Sequence[str]]) -> sparse.csr_array:
    distinct = [dict.fromkeys(own) for own in by_node]
    counts = Counter(token for own in distinct for token in own)
    column = {token: at for at, (token, _) in enumerate(counts.most_common())}
    lengths = np.array([len(own) for own in distinct])
    columns = np.array([column[token] for own in distinct for token in own], dtype=np.int64)
    rows = np.arange(len(by_node)).repeat(lengths)
    shape = (len(by_node), max(len(column), 1))
    rarity = np.log((len(by_node) + 1) / np.bincount(columns)[columns])
    weights = rarity / np.sqrt(np.bincount(rows, rarity**2)[rows])
    return sparse.csr_array((weights, (rows, columns)), shape, dtype=np.float32)
