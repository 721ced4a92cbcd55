"""From inputs to log-odds: a logistic regression, and boosted trees on what it gets wrong."""

import numpy as np
from scipy.special import expit
from threadpoolctl import ThreadpoolController

from fairviz.cancel import checkpoint
from fairviz.imports import ONE_IMPORT_AT_A_TIME
from fairviz.models.logistic import fit_logistic

_NON_LINKS_A_LINK = 4
# The fewer links there are to learn from, the harder the penalty and the fewer the trees.
_PENALTY_TIMES_LINKS, _MOST_PENALTY = 2e5, 300
_LINKS_A_TREE, _FEWEST_TREES, _MOST_TREES = 200, 10, 60
_TREE = {"max_leaf_nodes": 15, "min_samples_leaf": 50, "l2_regularization": 50, "max_bins": 63}
_SAMPLED_ROWS = 20_000
# An input that takes less than this off the log loss adds more noise to a list than it finds.
_NOISE_AN_INPUT = 4


def fit_rare(
    table: np.ndarray, linked: np.ndarray, penalty: float, non_links: float
) -> tuple[np.ndarray, float]:
    """Logistic regression on rows whose non-links are a sample, out of so many `non_links`."""
    if linked.all() or not linked.any():
        return np.zeros(table.shape[1]), float(np.log((linked.sum() + 0.5) / (non_links + 0.5)))
    weights, intercept = fit_logistic(table, linked, penalty)
    return weights, intercept + float(np.log((~linked).sum() / non_links))


def _fit_linear(
    table: np.ndarray, linked: np.ndarray, leading: int, penalty: float, non_links: int
) -> tuple[np.ndarray, float]:
    """Shrunk towards the `leading` inputs alone, unless the others add more than noise."""
    plain, full = (
        fit_rare(one, linked, each, non_links)
        for one, each in ((table[:, :leading], 1), (table, penalty))
    )
    plain = (np.pad(plain[0], (0, table.shape[1] - leading)), plain[1])
    in_sample = np.log(max(non_links, 1) / max((~linked).sum(), 1))
    before, after = (
        np.logaddexp(0, np.where(linked, -1, 1) * (table @ weights + intercept + in_sample)).sum()
        for weights, intercept in (plain, full)
    )
    noise = _NOISE_AN_INPUT * table.shape[1]
    trust = 1 - (noise / max(before - after, noise)) ** 2
    return trust * full[0] + (1 - trust) * plain[0], trust * full[1] + (1 - trust) * plain[1]


class Learner:
    """Trees alone need many links to match a score that is nearly right already.

    So they start from the linear model, by local case-control sampling (Fithian and Hastie 2014):
    a row is kept with the chance that the linear model gets it wrong. On that sample, which is
    small, the true log-odds are those of all rows less the linear model's.
    """

    def __init__(
        self, table: np.ndarray, linked: np.ndarray, leading: int, random: np.random.Generator
    ) -> None:
        links, non_links = int(linked.sum()), int((~linked).sum())
        sizes = np.abs(table[:: len(table) // _SAMPLED_ROWS + 1]).T
        self._units = np.array([np.median(s[s > 0]) if s.any() else 1 for s in sizes], np.float32)
        kept = linked | (random.random(len(linked)) * non_links < _NON_LINKS_A_LINK * links)
        penalty = min(_PENALTY_TIMES_LINKS / max(links, 1), _MOST_PENALTY)
        self._weights, self._intercept = _fit_linear(
            self._scaled(table[kept]), linked[kept], leading, penalty, non_links
        )
        self._trees = None
        if (count := min(links // _LINKS_A_TREE, _MOST_TREES)) < _FEWEST_TREES:
            return
        linear = self._linear(table)
        chances = expit(linear + np.log(_NON_LINKS_A_LINK))
        kept = random.random(len(linked)) < np.abs(linked - chances)
        if 0 < linked[kept].sum() < kept.sum():
            checkpoint()
            with ONE_IMPORT_AT_A_TIME:
                from sklearn.ensemble import HistGradientBoostingClassifier
            trees = HistGradientBoostingClassifier(
                max_iter=count, max_features=0.5, early_stopping=False, random_state=0, **_TREE
            )
            # Splits and jobs share out the cores, and OpenMP is very slow on a busy one.
            self._threads = ThreadpoolController().select(user_api="openmp")
            with self._threads.limit(limits=1):
                self._trees = trees.fit(np.column_stack([table[kept], linear[kept]]), linked[kept])

    def _scaled(self, table: np.ndarray) -> np.ndarray:
        """Linear up to an input's typical size, and logarithmic beyond."""
        return np.asarray(np.arcsinh(table / self._units))

    def _linear(self, table: np.ndarray) -> np.ndarray:
        runs = np.array_split(table, len(table) // _SAMPLED_ROWS + 1)
        weights = self._weights.astype(np.float32)
        return np.concatenate([self._scaled(run) @ weights for run in runs]) + self._intercept

    def log_odds(self, table: np.ndarray) -> np.ndarray:
        linear = self._linear(table)
        if self._trees is None or not len(table):
            return linear
        with self._threads.limit(limits=1):
            rest = self._trees.decision_function(np.column_stack([table, linear]))
        return np.asarray(linear + np.log(_NON_LINKS_A_LINK) + rest)
