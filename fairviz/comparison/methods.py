"""The methods that can be compared: a predictor, and what is done to the graph before it."""

from dataclasses import dataclass, replace

from fairviz.pipeline.settings import Settings
from fairviz.pipeline.steps import Trial
from fairviz.prediction.registry import PREDICTORS


@dataclass(frozen=True, kw_only=True)
class Method:
    """`lam` None takes λ from the settings, like every other choice but the predictor.

    A method with `preset` makes all those choices itself, and takes only the splits and the seed.
    """

    title: str
    description: str
    predictor: str
    fix: str = "none"
    lam: float | None = None
    preset: Settings | None = None

    def trial(self, settings: Settings, split: int | None) -> Trial:
        """On split number `split`, or on the whole graph for None."""
        if self.preset is not None:
            settings = replace(self.preset, splits=settings.splits, seed=settings.seed)
        lam = settings.lam if self.lam is None else self.lam
        return Trial(replace(settings, predictor=self.predictor, fix=self.fix, lam=lam), split)

    def trials(self, settings: Settings) -> list[Trial]:
        return [self.trial(settings, split) for split in range(settings.splits)]


def _plain(predictor: str) -> Method:
    entry = PREDICTORS[predictor]
    return Method(
        title=entry.title,
        description=f"{entry.description} The graph is left as it is.",
        predictor=predictor,
    )


def _emd(predictor: str) -> Method:
    title = PREDICTORS[predictor].title
    return Method(
        title=f"{title} + EMD repair",
        description=f"{title} after the repair at λ = 0: each node borrows the links of its "
        "closest matches in the other groups.",
        predictor=predictor,
        fix="repair",
        lam=0.0,
    )


def _laplacian(predictor: str) -> Method:
    title = PREDICTORS[predictor].title
    return Method(
        title=f"{title} + Laplacian repair",
        description=f"{title} after the repair at the chosen λ, which also asks that similar "
        "nodes borrow similar links.",
        predictor=predictor,
        fix="repair",
    )


def _random(predictor: str) -> Method:
    title = PREDICTORS[predictor].title
    return Method(
        title=f"{title} + random links",
        description=f"{title} after adding random links between groups, as many as the repair at "
        "the chosen λ adds. It shows whether the choice of links matters.",
        predictor=predictor,
        fix="random",
    )


# The columns of the paper's Table 3, in its order.
_PAPER = {
    "node2vec": _plain("node2vec"),
    "fairwalk": _plain("fairwalk"),
    "node2vec-emd": _emd("node2vec"),
    "node2vec-laplacian": _laplacian("node2vec"),
    "cne": _plain("cne"),
    "debayes": _plain("debayes"),
    "cne-emd": _emd("cne"),
    "cne-laplacian": _laplacian("cne"),
    "random": _random("node2vec"),
}
PAPER_METHODS = tuple(_PAPER)

METHODS: dict[str, Method] = {
    **_PAPER,
    "spectral": _plain("spectral"),
    "spectral-emd": _emd("spectral"),
    "spectral-laplacian": _laplacian("spectral"),
    "spectral-random": _random("spectral"),
    # Chosen by benchmarks/past_the_paper.py; docs/paper.md has what it reaches.
    "recommended": Method(
        title="Recommended repair",
        description="Node2Vec after a two-sided repair, at the one setting that did best on the "
        "paper's three networks. It ignores the chosen λ and repair settings.",
        predictor="node2vec",
        fix="repair",
        lam=0.1,
        preset=Settings(two_sided=True, floor=0.1, group_weights="size"),
    ),
}
