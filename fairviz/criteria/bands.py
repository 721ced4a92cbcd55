"""Activity bands: the quarters of the lists' owners, by their number of links."""

import numpy as np

from fairviz.models.candidates import Candidates

BANDS = 4


def band_members(candidates: Candidates, owners: np.ndarray) -> list[np.ndarray]:
    """From the least linked up. Owners with equally many links are taken in the nodes' order."""
    degrees = np.diff(candidates.linked.indptr)
    return np.array_split(owners[np.argsort(degrees[owners], kind="stable")], BANDS)
