"""Which measurements make up each row of each experiment."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from fairviz.errors import FairvizError
from fairviz.features.compare.methods import METHODS, PAPER_METHODS
from fairviz.graph import Graph
from fairviz.run.settings import Settings
from fairviz.run.trial import Trial
from fairviz.samples import PRESETS, load_sample
from fairviz.teaching.reproduce.measurements import Kind, Measurement
from fairviz.teaching.reproduce.published import CUT, ORIGINAL, TABLE_LAMS
from fairviz.teaching.reproduce.random_edges import RANDOM_EDGES

REAL = ("polblogs", "facebook", "dblp")
GENERATED = tuple(PRESETS)
# Synthetic and installed with fairviz: a quick run's stand-in for the real networks.
STAND_IN = "workplace"
NETWORKS = (*REAL, STAND_IN, *GENERATED)
_QUICK_NETWORKS = (STAND_IN, "G3", "G5")

# Each experiment, and the networks that the paper runs it on.
EXPERIMENTS = {
    "assortativity": REAL,
    "methods": REAL,
    "generated": GENERATED,
    "curves": ("polblogs", *GENERATED),
}

_PAPER = Settings(predictor="node2vec", published_cut=True)
_FLOOR, _KEEP_ALL = "floor 0.25", "floor 0"
_RULES = {
    CUT: _PAPER,
    _FLOOR: replace(_PAPER, published_cut=False, floor=0.25),
    _KEEP_ALL: replace(_PAPER, published_cut=False, floor=0.0),
}
_METRICS: dict[Kind, tuple[str, ...]] = {
    "structure": ("assortativity",),
    "leakage": ("assortativity", "rb"),
    "prediction": ("auc", "rb", "di", "consistency"),
}


@dataclass(frozen=True, kw_only=True)
class Effort:
    """Splits of each network, draws of each generated graph, and the stops of the curves."""

    splits: int = 5
    graphs: int = 50
    lams: tuple[float, ...] = (0.0, 0.005, 0.02, 0.1, 1.0, 5.0)
    seed: int = 0


QUICK = Effort(splits=2, graphs=2, lams=(0.0, 1.0))


@dataclass(frozen=True, eq=False)
class Row:
    """One treatment of one network, with a measurement for each split or drawn graph."""

    experiment: str
    network: str
    variant: str
    measurements: tuple[Measurement, ...]

    @property
    def lam(self) -> float | None:
        trial = self.measurements[0].trial
        return None if trial.fix.changes_nothing else trial.settings.lam

    @property
    def missing(self) -> str | None:
        """Why this computer cannot measure it."""
        return self.measurements[0].trial.settings.model.missing

    @property
    def metrics(self) -> tuple[str, ...]:
        return _METRICS[self.measurements[0].kind]


def plan(
    experiments: Sequence[str], networks: Sequence[str], effort: Effort, *, quick: bool = False
) -> list[Row]:
    """The rows of these experiments on these networks; none named means all of the paper's."""
    load, rows = cache(load_sample), []
    for experiment in (name for name in EXPERIMENTS if name in (experiments or EXPERIMENTS)):
        chosen = _networks_of(experiment, networks, quick)
        if experiments and not chosen:
            raise FairvizError(
                f"The experiment {experiment!r} does not run on {' or '.join(networks)}. "
                f"Add one of {', '.join(EXPERIMENTS[experiment])}, or leave the experiment out."
            )
        for network in chosen:
            kind: Kind = "structure" if experiment == "assortativity" else "prediction"
            # A barycenter's rows are means over all groups, so past two hardly a link reaches 0.5.
            rule = CUT if len(load(network).groups) == 2 else _FLOOR
            for variant, settings in _variants(experiment, rule, effort):
                if kind == "structure" and settings.model.missing:
                    settings = replace(settings, predictor=Settings.predictor)  # it is never fitted
                trial = Trial(replace(settings, seed=effort.seed))
                measurements = _measurements(network, trial, kind, effort, load)
                rows.append(Row(experiment, network, variant, measurements))
    return rows


def _networks_of(experiment: str, asked: Sequence[str], quick: bool) -> list[str]:
    asked = asked or (_QUICK_NETWORKS if quick else EXPERIMENTS[experiment])
    generated = experiment == "generated"
    return [
        name
        for name in NETWORKS
        if name in asked and (experiment == "curves" or (name in GENERATED) == generated)
    ]


def _variants(experiment: str, usual_rule: str, effort: Effort) -> Iterator[tuple[str, Settings]]:
    if experiment == "methods":
        for name in PAPER_METHODS:
            settings = METHODS[name].trial(replace(_RULES[usual_rule], lam=1.0), None).settings
            # At λ = 1 the published cut may add no link, so Random matches the repair at 0.
            yield (
                name,
                replace(settings, fix=RANDOM_EDGES, lam=0.0) if name == "random" else settings,
            )
        return
    yield ORIGINAL, _PAPER.unfixed
    # Floor 0 gives no trade-off to trace, and at a large λ it links nearly every pair.
    by_experiment: dict[str, dict[str, tuple[float, ...]]] = {
        "assortativity": {CUT: TABLE_LAMS, _FLOOR: TABLE_LAMS, _KEEP_ALL: (0.0,)},
        "generated": {CUT: (0.0,), _KEEP_ALL: (0.0,)},
        "curves": {usual_rule: effort.lams},
    }
    for rule, lams in by_experiment[experiment].items():
        for lam in lams:
            yield rule, replace(_RULES[rule], lam=lam)


def _measurements(
    network: str, trial: Trial, kind: Kind, effort: Effort, load: Callable[[str], Graph]
) -> tuple[Measurement, ...]:
    if network in GENERATED:
        # Each seed has draws of its own, and asking for more graphs keeps the earlier ones.
        seeds = (effort.seed * 2**20 + draw for draw in range(effort.graphs))
        return tuple(
            Measurement(load(f"{network}:seed={seed}"), trial, "leakage") for seed in seeds
        )
    splits = [None] if kind == "structure" else range(effort.splits)
    return tuple(Measurement(load(network), replace(trial, split=split), kind) for split in splits)
