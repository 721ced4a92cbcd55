"""What parity buys: lists learned from biased links, scored against links without the bias.

The two networks of one population must be drawn independently. From the same random numbers, every
link within a group that the unbiased network has would be in the biased one too. Most links
left to find would then cross groups, and a fix would gain by overshooting.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from fairviz.criteria.values import Undefined, Value
from fairviz.evaluation.experiment import Experiment
from fairviz.evaluation.intervals import Estimate, estimate
from fairviz.evaluation.list_metrics import di_at_k, recall_at_k
from fairviz.evaluation.parity import Tally, count_cells
from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Pipeline
from fairviz.pipeline.sweep import trials
from fairviz.prediction.examples import labelled
from fairviz.samples.population import draw_population


@dataclass(frozen=True)
class Gain:
    """A fix's recall, and its change as a share of the recall without a fix."""

    recall: Estimate
    change: Estimate

    @property
    def sign(self) -> int:
        """1 or -1 if the interval of the change lies to one side of 0, and otherwise 0."""
        return int((self.change.low or 0) > 0) - int((self.change.high or 0) < 0)

    @property
    def percent(self) -> str:
        return f"{round(self.change.mean or 0, 2) + 0.0:+.0%}".replace("-", "−")


def gain(fixed: Sequence[Value], unfixed: Sequence[Value]) -> Gain:
    """From the recalls of the same runs, in pairs, so that luck common to both cancels."""
    changes = [
        Undefined("nothing is found without a fix")
        if isinstance(now, Undefined) or isinstance(was, Undefined) or not was
        else now / was - 1
        for now, was in zip(fixed, unfixed, strict=True)
    ]
    return Gain(estimate(fixed, (0, 1)), estimate(changes))


def _left_to_find(found: Experiment, links: np.ndarray) -> np.ndarray:
    """Those that a list may hold: no training link, and none to a node without any."""
    is_new = found.split.adjacency[links[:, 0], links[:, 1]] == 0
    return np.asarray(links[is_new & found.candidates.eligible[links].all(axis=1)])


def recall_against(found: Experiment, links: np.ndarray) -> Value:
    """Recall with `links` in place of the held-out ones."""
    new = _left_to_find(found, links)
    return recall_at_k(replace(found, split=replace(found.split, test=labelled(new, new[:0]))))


def lean(found: Experiment, links: np.ndarray) -> float:
    """The DI that lists of just these links would have."""
    asked = found.list_tally.asked
    counts = count_cells(found.membership[_left_to_find(found, links)], len(asked))
    return Tally(asked, counts + counts.T).di_or_limit


def evened(found: Experiment, links: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The links, thinned until those left to find are as common across groups as within.

    People have used up more of the likely partners in their own group, so even unbiased links
    lean across once the training links are taken out. That alone rewards any shift across.
    """
    excess, across = lean(found, links), np.ptp(found.membership[links], axis=1) > 0
    return np.asarray(links[random.random(len(links)) < np.where(across, 1 / excess, excess)])


@dataclass(frozen=True)
class Trade:
    """A fix's DI of suggestions, and its gain against each kind of links."""

    di: Estimate
    held_out: Gain
    unbiased: Gain
    evened: Gain


def trade(pipeline: Pipeline, settings: Settings) -> Trade:
    """For the sample `workplace`, whose people are linked anew for each split."""
    people = draw_population(np.random.default_rng(0))
    fixed = [pipeline.experiment(trial) for trial in trials(settings)]
    unfixed = [pipeline.experiment(trial) for trial in trials(settings.unfixed)]
    randoms = [np.random.default_rng([found.split.seed, 1]) for found in unfixed]
    unbiased = [people.draw_links(random, preference=1) for random in randoms]

    def against(links: Sequence[np.ndarray]) -> Gain:
        return gain([*map(recall_against, fixed, links)], [*map(recall_against, unfixed, links)])

    return Trade(
        estimate([*map(di_at_k, fixed)], (0, inf)),
        gain([*map(recall_at_k, fixed)], [*map(recall_at_k, unfixed)]),
        against(unbiased),
        against([*map(evened, unfixed, unbiased, randoms)]),
    )
