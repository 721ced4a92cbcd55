"""Which column tells links from pairs that have none, in a table of edges."""

import numpy as np
from scipy import sparse

from fairviz.io.cleaning.names import name_key
from fairviz.io.cleaning.vocabulary import only_says
from fairviz.io.evidence.column import Column
from fairviz.io.evidence.weighing import DECISIVE, STRONG, Candidate, decide
from fairviz.io.options import NO_COLUMN
from fairviz.notes import Remedy
from fairviz.wording import listed

_SURE = (
    "islink", "isedge", "linked", "haslink", "hasedge", "exists", "linkexists", "edgeexists",
    "connected", "isconnected", "ytrue", "groundtruth",
)  # fmt: skip
_SAMPLE = 500


def _is_above(high: np.ndarray, low: np.ndarray) -> bool:
    """Whether the first mean is the higher by three standard errors."""
    if min(len(high), len(low)) < 10:
        return False
    error = np.concatenate([high, low]).std() * np.sqrt(1 / len(high) + 1 / len(low))
    return bool(high.mean() - low.mean() > 3 * error)


def _marks_drawn_pairs(column: Column, ends: np.ndarray) -> bool:
    """Whether its noes look like the pairs that were drawn by lot to train a model.

    Links share neighbours, and such pairs do so no more than any other; or they come in one
    block, as many as the links.
    """
    is_yes = column.numbers == 1
    yes, no, size = ends[is_yes], ends[~is_yes], ends.max() + 1
    if len(yes) == len(no) >= 10 and np.diff(is_yes).sum() == 1:
        return True
    links = sparse.csr_array((np.ones(len(yes)), tuple(yes.T)), shape=(size, size))
    links = links + links.T

    def share_a_neighbour(pairs: np.ndarray) -> np.ndarray:
        pairs = pairs[:: len(pairs) // _SAMPLE + 1]
        return np.asarray(links[pairs[:, 0]].multiply(links[pairs[:, 1]]).sum(axis=1) > 0)

    drawn = np.random.default_rng(0).choice(no.ravel(), (_SAMPLE, 2))
    of_yes, of_no, of_drawn = map(share_a_neighbour, (yes, no, drawn))
    return _is_above(of_yes, of_no) and not _is_above(of_no, of_drawn)


def _points(column: Column, ends: np.ndarray) -> float:
    """Rows are left out by a label, so only a name that can mean nothing else wins unasked."""
    if name_key(column.name) in _SURE:
        return DECISIVE
    if only_says(column.name, "label") or not (column.is_named or column.is_numeric):
        return STRONG
    is_open = column.is_named and not column.mentions("trait", "weight")
    is_sampled = column.sample[0].lower().startswith(("pos", "neg"))
    return STRONG * (is_open and (is_sampled or _marks_drawn_pairs(column, ends)))


def choose_linked(title: str, columns: list[Column], ends: np.ndarray) -> str | None:
    candidates = [
        Candidate(column.name, {"its name or its values": _points(column, ends)})
        for column in columns
        if column.has_both_answers
    ]
    label = decide(
        [*candidates, Candidate("", {"most tables list only links": STRONG})],
        lambda rivals: (
            f"{title}: {listed(filter(None, rivals))} may be a label that says which rows are "
            "links and which are pairs with no link. "
            + Remedy("To read only the links, set {linked} to that column; ")
            + Remedy("if every row is a link, set {linked} to {}.", NO_COLUMN)
        ),
    )
    return label or None
