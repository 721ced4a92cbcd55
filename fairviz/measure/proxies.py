"""Whether a feature reveals a protected column, and so lets a model favour a group unawares."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from fairviz.graph import Graph
from fairviz.measure.metrics import auc
from fairviz.models.blend.features import features_of
from fairviz.models.columns import regrouped
from fairviz.wording import listed, quoted

# A guess must be at least this good, and so many standard errors better than chance.
_REVEALING, _STANDARD_ERRORS = 0.65, 3.5
_FOLDS = 5
_LARGEST_GROUPS = 20


def proxy_warnings(graph: Graph, wanted: Sequence[str], protect: Sequence[str]) -> Iterator[str]:
    """A sentence for each feature that reveals a column, or else one for all features together."""
    features = features_of(graph, wanted)
    for by in (graph, *(regrouped(graph, column) for column in protect)) if features else ():
        groups = np.argsort(-np.bincount(by.membership))[:_LARGEST_GROUPS]
        members = by.membership[:, None] == groups
        guesses = [_guesses(feature.tokens, members) for feature in features]
        areas = {
            f"The feature {quoted(feature.name)} reveals": area
            for feature, guess in zip(features, guesses, strict=True)
            if (area := _best_auc(guess, members))
        }
        if not areas and (area := _best_auc(np.sum(guesses, axis=0), members)):
            areas[f"Together, the features {listed(one.name for one in features)} reveal"] = area
        what = "the two groups apart" if len(groups) == 2 else "one of the groups from the rest"
        for start, area in areas.items():
            yield (
                f"{start} {quoted(by.group_by)}: a guess tells {what} with an AUC of {area:.2f}, "
                "where a coin gets 0.5. So the model can favour a group without reading it."
            )


def _guesses(tokens: sparse.csr_array, members: np.ndarray) -> np.ndarray:
    """For each node and group: how common the group is among other nodes with the same values."""
    fold = np.random.default_rng(0).permutation(len(members)) % _FOLDS
    guesses = np.zeros(members.shape)
    for held in (fold == number for number in range(_FOLDS)):
        known, centred = tokens[~held], members[~held] - members[~held].mean(axis=0)
        guesses[held] = tokens[held] @ (known.T @ centred / (known.sum(axis=0) + 1)[:, None])
    return guesses


def _best_auc(guesses: np.ndarray, members: np.ndarray) -> float:
    """That of the group that is told best, or 0 if none is revealed."""
    best, size = 0.0, len(members)
    for guess, inside in zip(guesses.T, members.T, strict=True):
        if 0 < (count := int(inside.sum())) < size:
            error = np.sqrt((size + 1) / (12 * count * (size - count)))  # of a guess by chance
            if (area := auc(inside, guess)) >= max(_REVEALING, 0.5 + _STANDARD_ERRORS * error):
                best = max(best, area)
    return best
