"""From a matching to the links of the repaired graph."""

import numpy as np
from scipy import sparse

from fairviz.errors import FairvizError
from fairviz.fixes.kernels import product_at, strong_links
from fairviz.fixes.settings import RepairSettings
from fairviz.graph import Kind
from fairviz.graph.factored import FactoredWeights, Weights
from fairviz.transport.matching import Matching

MAX_LINKS = 20_000_000
_PUBLISHED_CUT = 0.5
# Borrowed values such as exactly 1/4 are common, and rounding must not decide their fate.
_JUST_UNDER = 1 - 1e-9


def transfer_matrix(matching: Matching, strength: float = 1.0) -> sparse.csr_array:
    """The row-stochastic `T` with `Ã = T·A`: whose rows, in what shares, make up each node's."""
    return _with_own_rows(matching, matching.borrowed()[0], strength)


def _with_own_rows(matching: Matching, mix: sparse.csr_array, strength: float) -> sparse.csr_array:
    given_up = strength * (1 - matching.setup.own_share)
    mix.data *= np.repeat(given_up, np.diff(mix.indptr))
    return sparse.csr_array(mix + sparse.diags_array(1 - given_up, format="csr"))


def repaired_weights(
    matching: Matching, settings: RepairSettings, strength: float, kind: Kind = Kind.UNDIRECTED
) -> Weights:
    """The weights that remain after the floor or the published cut, symmetric if the graph is."""
    original = matching.setup.adjacency
    least = settings.floor * float(np.median(original.data)) * _JUST_UNDER
    if strength == 0 and not settings.published_cut:
        return original
    if settings.two_sided:
        product = FactoredWeights(transfer_matrix(matching, strength), original)
        if settings.floor == 0:
            return product
        # Both ends are averaged here, so a link that one pair of donors carries has 1/K² of it.
        groups = len(matching.setup.blocks[0].sizes)
        at_strength = least * strength / groups**2
        return _keep_originals(product.above(at_strength, also=original), original)

    mix, rows, donor = _factors(matching, strength)
    order = _block_by_block(matching)
    if settings.published_cut:
        strong = strong_links(mix, rows, np.zeros_like(donor), _PUBLISHED_CUT * _JUST_UNDER, order)
        return _as_links(strong, kind)
    if settings.floor == 0:
        _refuse_too_many(mix, rows)
    kept = _as_links(strong_links(mix, rows, donor, least, order) + original, kind)
    weights = product_at(mix, rows, kept, order)
    if kind.is_symmetric:
        weights = sparse.csr_array((weights + weights.T) / 2)
    return _keep_originals(weights, original)


def _factors(
    matching: Matching, strength: float
) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
    """`Ã` as `mix · rows`, and the kind of donor that each of those rows counts as."""
    setup = matching.setup
    mix, voted = matching.borrowed()
    if voted is None:
        return _with_own_rows(matching, mix, strength), setup.adjacency, setup.membership.copy()
    given_up = strength * (1 - setup.own_share)
    return (
        sparse.hstack([sparse.diags_array(1 - given_up), sparse.diags_array(given_up)], "csr"),
        sparse.vstack([setup.adjacency, voted], "csr"),
        np.repeat([0, 1], len(given_up)),
    )


def _block_by_block(matching: Matching) -> np.ndarray:
    """All nodes. Those of one block read the same rows, which then stay in the cache."""
    block_of = np.zeros(len(matching.setup.membership), dtype=np.int64)
    for number, (_, problem, _) in enumerate(matching.setup.weighted_problems()):
        block_of[problem.source.nodes] = block_of[problem.target.nodes] = number
    return np.argsort(block_of, kind="stable")


def _refuse_too_many(mix: sparse.csr_array, rows: sparse.csr_array) -> None:
    reach = np.add.reduceat(np.diff(rows.indptr)[mix.indices], mix.indptr[:-1], dtype=np.int64)
    if np.minimum(reach, rows.shape[1]).sum() > 2 * MAX_LINKS:
        raise FairvizError(
            f"With floor 0 this repair could keep more than {MAX_LINKS:,} links. "
            "Raise the floor, or lower λ."
        )


def _as_links(marks: sparse.csr_array, kind: Kind) -> sparse.csr_array:
    """Ones for the marked pairs of different nodes; in an undirected graph, marked either way."""
    if not kind.is_symmetric:
        others = sparse.triu(marks, k=1, format="csr") + sparse.tril(marks, k=-1, format="csr")
        return sparse.csr_array(others, dtype=bool).astype(np.float64).sorted_indices()
    upper = sparse.triu(marks + marks.T, k=1, format="csr")
    upper.data[:] = 1
    return sparse.csr_array(upper + upper.T)


def _keep_originals(weights: sparse.csr_array, original: sparse.csr_array) -> sparse.csr_array:
    """A barycenter can give an original edge no weight at all; it then gets the least of theirs."""
    present = original.astype(bool)
    on_originals = sparse.csr_array(weights.multiply(present))
    on_originals.eliminate_zeros()
    if on_originals.nnz == original.nnz:
        return weights
    least = (on_originals if on_originals.nnz else original).data.min()
    return sparse.csr_array(weights.maximum(present * least))


def count_changes(
    weights: Weights, original: sparse.csr_array, kind: Kind = Kind.UNDIRECTED
) -> tuple[int, int]:
    """How many edges the repair added, and how many it removed."""
    if isinstance(weights, FactoredWeights):
        total = kept = 0
        for start, block in weights.row_blocks():
            total += block.nnz
            kept += block.multiply(original[start : start + block.shape[0]]).count_nonzero()
    else:
        total, kept = weights.nnz, weights.multiply(original).count_nonzero()
    entries = kind.entries_per_link
    return int(total - kept) // entries, int(original.nnz - kept) // entries


def added_weight(
    weights: Weights, original: sparse.csr_array, kind: Kind = Kind.UNDIRECTED
) -> float:
    """The total weight of the edges that the repair added."""
    blocks = weights.row_blocks() if isinstance(weights, FactoredWeights) else [(0, weights)]
    total = 0.0
    for start, block in blocks:
        present = original[start : start + block.shape[0]].astype(bool)
        total += (block - block.multiply(present)).sum()
    return float(total) / kind.entries_per_link
