"""Pictures of an embedding in the plane, aligned between a graph and its repairs."""

from dataclasses import dataclass

import numpy as np

from fairviz.cancel import checkpoint
from fairviz.errors import FairvizError
from fairviz.models.embedding import layouts
from fairviz.models.embedding.group_view import group_view

PROJECTIONS: dict[str, str] = {
    "groups": "Groups furthest apart",
    "pca": "PCA",
    "umap": "UMAP",
    "tsne": "t-SNE",
}
_LAYOUTS: dict[str, layouts.Layout] = {"umap": layouts.umap, "tsne": layouts.tsne}
# These can take minutes, and cannot be interrupted.
SLOW_PROJECTIONS = frozenset(_LAYOUTS)

# Fewer nodes have no neighbourhoods to speak of and are shown by PCA.
_FEWEST_FOR_LAYOUT = 8
# Past this many, a sample is laid out and the others sit among their nearest sampled nodes.
_MOST_FOR_LAYOUT = 4000
# Turning k dimensions towards a picture of N nodes copies about k/N of it by chance alone.
_NODES_A_DIMENSION = 12


@dataclass(frozen=True, eq=False)
class Projection:
    """The original graph's picture: `points` is (N, 2), centred, with unit mean square radius."""

    name: str
    seed: int
    points: np.ndarray
    _reference: np.ndarray
    _membership: np.ndarray | None = None

    def place(self, vectors: np.ndarray) -> np.ndarray:
        """The same nodes under another embedding, (N, 2), in the axes and scale of `points`.

        Depends on the original, `vectors` and the seed alone, never on earlier placements.
        """
        if len(vectors) != len(self.points):
            raise FairvizError(
                f"The projection has {len(self.points)} nodes and the embedding {len(vectors)}; "
                "embed the same nodes."
            )
        other = _principal_components(vectors)
        if np.array_equal(other, self._reference):
            return self.points.copy()
        if self._membership is not None:
            scale = _radius(group_view(self._reference, self._membership))
            return group_view(other, self._membership, like=self.points) / scale
        linked = np.asarray(vectors.any(axis=1))
        if _has_layout(self.name, linked):
            picture = _lay_out(self.name, other, linked, self.points, self.seed, gently=True)
            return np.asarray(picture @ _turn(picture, self.points))
        # Only the strongest components may turn, or groups would part that have in fact merged.
        count = max(4, len(other) // _NODES_A_DIMENSION)
        other, reference = other[:, :count], self._reference[:, :count]
        turned = other @ _turn(other, reference)[:, :2]
        return np.asarray(turned @ _turn(turned, self.points) / _radius(reference[:, :2]))


def fit_projection(
    name: str, vectors: np.ndarray, *, seed: int, membership: np.ndarray | None = None
) -> Projection:
    """Project the original graph's (N, d) `vectors`. Nodes without links gather in one spot.

    Only "groups" uses `membership`; without two groups it is PCA.
    """
    if name not in PROJECTIONS:
        raise FairvizError(
            f"There is no projection {name!r}; choose from {', '.join(PROJECTIONS)}."
        )
    reference = _principal_components(vectors)
    if name == "groups" and membership is not None and np.ptp(membership) > 0:
        points = group_view(reference, membership)
        return Projection(name, seed, points / _radius(points), reference, membership)
    points = reference[:, :2] / _radius(reference[:, :2])
    linked = np.asarray(vectors.any(axis=1))
    if _has_layout(name, linked):
        picture = _lay_out(name, reference, linked, points, seed, gently=False)
        # Finish as every placement does, so that before and after differ by the repair alone.
        picture = _lay_out(name, reference, linked, picture, seed, gently=True)
        points = picture @ _turn(picture, points)
    return Projection(name, seed, points, reference)


def _principal_components(vectors: np.ndarray) -> np.ndarray:
    """Of the vectors' directions, strongest first. Lengths mostly tell the degree, so they go."""
    linked = np.asarray(vectors.any(axis=1))
    components = np.zeros((len(vectors), max(2, vectors.shape[1])))
    if linked.any():
        rows = vectors[linked] / np.abs(vectors[linked]).max(axis=1, keepdims=True)
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        rows -= rows.mean(axis=0)
        # scikit-learn's PCA is slower, and drops axes if there are fewer nodes than dimensions.
        rows = rows @ np.linalg.eigh(rows.T @ rows)[1][:, ::-1]
        rows *= np.where((rows**3).sum(axis=0) < 0, -1, 1)
        components[linked, : rows.shape[1]] = rows
    return components / _radius(components)


def _radius(points: np.ndarray) -> float:
    """The root mean square distance from the origin; 1 if all points are there, bar rounding."""
    radius = float(np.sqrt((points**2).sum() / max(1, len(points))))
    return radius if radius > 1e-12 else 1.0


def _turn(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The rotation or reflection that brings `source` closest to `target` (Procrustes)."""
    # SciPy's orthogonal_procrustes is slower, and refuses two sides of different widths.
    left, _, right = np.linalg.svd(source.T @ target, full_matrices=False)
    return np.asarray(left @ right)


def _has_layout(name: str, linked: np.ndarray) -> bool:
    return name in _LAYOUTS and int(linked.sum()) >= _FEWEST_FOR_LAYOUT


def _lay_out(
    name: str, rows: np.ndarray, linked: np.ndarray, start: np.ndarray, seed: int, *, gently: bool
) -> np.ndarray:
    checkpoint()
    random = np.random.default_rng(seed)
    # Nodes that start in one spot would never part.
    start = start + random.normal(scale=0.01, size=start.shape)
    layout_seed = int(random.integers(2**31))
    order = random.permutation(len(rows))
    sample, rest = np.split(order[linked[order]], [_MOST_FOR_LAYOUT])
    picture = np.zeros_like(start)
    picture[sample] = _LAYOUTS[name](rows[sample], start[sample], layout_seed, gently)
    if len(rest):
        from sklearn.neighbors import NearestNeighbors

        search = NearestNeighbors(n_neighbors=4).fit(rows[sample])
        nearest = search.kneighbors(rows[rest], return_distance=False)
        picture[rest] = np.median(picture[sample][nearest], axis=1)
    picture[linked] -= picture[linked].mean(axis=0)
    return picture / _radius(picture)
