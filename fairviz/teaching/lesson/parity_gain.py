"""What parity buys: lists learned from biased links, scored against links without the bias.

The two networks of one population must be drawn independently. From the same random numbers, every
link within a group that the unbiased network has would be in the biased one too. Most links
left to find would then cross groups, and a fix would gain by overshooting.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairviz.criteria.tally import Tally, count_cells
from fairviz.criteria.values import Undefined, Value
from fairviz.measure.experiment import Experiment
from fairviz.measure.intervals import Estimate, estimate
from fairviz.measure.list_metrics import recall_at_k
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial, trials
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


def _left_to_find(experiment: Experiment, links: np.ndarray) -> np.ndarray:
    """Those that a list may hold: no training link, and none to a node without any."""
    candidates = experiment.lists.candidates
    return np.asarray(links[candidates.could_list(links) & ~candidates.is_linked(links)])


def recall_against(experiment: Experiment, links: np.ndarray) -> Value:
    """Recall with `links` in place of the held-out ones."""
    return experiment.accuracy_against(_left_to_find(experiment, links)).recall


def lean(experiment: Experiment, links: np.ndarray) -> float:
    """How common the links left to find are across groups, over how common they are within."""
    pairs = experiment.list_tally.pairs
    counts = count_cells(experiment.membership[_left_to_find(experiment, links)], len(pairs))
    return Tally(pairs, counts + counts.T).di_or_limit


def evened(experiment: Experiment, links: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The links, thinned until those left to find are as common across groups as within.

    People have used up more of the likely partners in their own group, so even unbiased links
    lean across once the training links are taken out. That alone rewards any shift across.
    """
    excess, across = lean(experiment, links), np.ptp(experiment.membership[links], axis=1) > 0
    return np.asarray(links[random.random(len(links)) < np.where(across, 1 / excess, excess)])


@dataclass(frozen=True)
class Trade:
    """The DI of a fix's served lists, and its gain on splits against each kind of links."""

    di: Estimate
    held_out: Gain
    unbiased: Gain
    evened: Gain


def trade(pipeline: Pipeline, settings: Settings) -> Trade:
    """For the sample `workplace`, whose people are linked anew for each split."""
    people = draw_population(np.random.default_rng(0))
    fixed = [pipeline.experiment(trial) for trial in trials(settings)]
    unfixed = [pipeline.experiment(trial) for trial in trials(settings.unfixed)]
    randoms = [np.random.default_rng([experiment.split.seed, 1]) for experiment in unfixed]
    unbiased = [people.draw_links(random, preference=1) for random in randoms]

    def against(links: Sequence[np.ndarray]) -> Gain:
        return gain([*map(recall_against, fixed, links)], [*map(recall_against, unfixed, links)])

    return Trade(
        pipeline.served(Trial(settings)).parity,
        gain([*map(recall_at_k, fixed)], [*map(recall_at_k, unfixed)]),
        against(unbiased),
        against([*map(evened, unfixed, unbiased, randoms)]),
    )
