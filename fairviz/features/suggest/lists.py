"""Every node's list, to hand out, whoever's model it is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fairviz.criteria.tally import places_due
from fairviz.features.suggest.reasons import reasons
from fairviz.fixes.overall import Accounts, Overall
from fairviz.graph import Graph
from fairviz.graph.views import shown_groups
from fairviz.measure.served import Served
from fairviz.models.candidates import is_among
from fairviz.models.predictions import Predictions
from fairviz.models.scorer import Scorer
from fairviz.models.supplied import Supplied
from fairviz.models.supplied_scores import PairScorer
from fairviz.run.checks import check_has_places, check_usable
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.run.trial import Trial

_DIGITS = 7


def default_fix(*, can_refit: bool) -> str:
    return "calibrated" if can_refit else "each-list"


@dataclass(frozen=True)
class Moves:
    """What re-ranking changed. `places_changed` counts suggestions that are new to their list."""

    places_changed: int
    lists_changed: int
    mean_score_before: float
    mean_score_after: float


@dataclass(frozen=True)
class Shortage:
    """Of the places `due` to a group, those for which a file has no candidate."""

    group: str
    places: int
    due: int
    lists: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Handout:
    """`before` is the same model without a fix. Only a file's model has `supplied` and `moves`."""

    settings: Settings
    table: pd.DataFrame
    lists: Predictions
    before: Served
    after: Served
    supplied: Supplied | None
    moves: Moves | None
    shortages: list[Shortage]
    accounts: Accounts | None

    @property
    def sides(self) -> dict[str, Served]:
        """By their titles."""
        fix = self.settings.fixer
        return {"no fix": self.before} | ({} if fix.changes_nothing else {fix.name: self.after})


def _table(graph: Graph, lists: Predictions, scorer: Scorer) -> pd.DataFrame:
    scores, ids = lists.scores, np.array(graph.ids, dtype=object)
    if scorer.is_single_precision:  # so further digits would be noise
        size = np.floor(np.log10(np.abs(scores), out=np.zeros(scores.shape), where=scores != 0))
        scale = 10 ** (_DIGITS - 1 - size).clip(0, 300)
        scores = np.round(scores * scale) / scale
    sources, targets = ids[lists.pairs.T]
    return pd.DataFrame(
        {"source": sources, "target": targets, "rank": lists.ranks + 1, "score": scores}
    )


def lists_table(pipeline: Pipeline, settings: Settings, *, explained: bool = False) -> pd.DataFrame:
    """A row for each place: `source` is shown `target` at `rank`, which starts at 1.

    If `explained`, it also has a `reason`, and `by_fix` marks the rows that the fix brought in.
    """
    graph, trial = pipeline.graph, Trial(settings)
    check_usable(graph, settings)
    check_has_places(graph, lists := pipeline.predictions(trial))
    table = _table(graph, lists, pipeline.scorer(trial))
    if explained:
        table["reason"] = reasons(graph, lists.pairs)
        table["by_fix"] = ~is_among(lists.pairs, pipeline.predictions(trial.unfixed).pairs)
    return table


def count_places(pipeline: Pipeline, settings: Settings) -> int:
    """How many rows `lists_table` will have, without training a model or making a list."""
    check_usable(pipeline.graph, settings)
    candidates = pipeline.candidates(Trial(settings))
    if not settings.model.can_refit:
        scorer = pipeline.scorer(Trial(settings))
        if isinstance(scorer, PairScorer):
            return int(np.minimum(scorer.scored.lengths, settings.top_k).sum())
        candidates = scorer.candidates(candidates)
    return int(np.minimum(candidates.sizes(candidates.owners), settings.top_k).sum())


def shortages_of(graph: Graph, lists: Predictions, supplied: Supplied | None) -> list[Shortage]:
    if supplied is None or supplied.shortlists is None:
        return []
    owners, (sources, targets) = lists.owners, supplied.shortlists.pairs.T
    due = places_due(lists.candidates.counts(owners, graph.membership), lists.lengths[owners])
    cells = sources * (width := due.shape[1]) + graph.membership[targets]
    scored = np.bincount(cells, minlength=graph.node_count * width).reshape(-1, width)
    lacking = np.maximum(due - scored[owners], 0)
    return [
        Shortage(name, places, round(due[:, at].sum()), int((lacking[:, at] > 1e-9).sum()))
        for name, at in shown_groups(graph).items()
        if (places := round(lacking[:, at].sum()))
    ]


def accounts_of(pipeline: Pipeline, trial: Trial) -> Accounts | None:
    """What the limits cost, under a fix that takes any."""
    return ranker.accounts if isinstance(ranker := pipeline.ranker(trial), Overall) else None


def suggest(pipeline: Pipeline, settings: Settings, *, explained: bool = False) -> Handout:
    graph, trial = pipeline.graph, Trial(settings)
    table = lists_table(pipeline, settings, explained=explained)
    lists, supplied, moves = pipeline.predictions(trial), pipeline.scorer(trial).supplied, None
    after = pipeline.served(trial)
    if supplied is not None:
        plain = pipeline.predictions(trial.unfixed)
        new, means = lists.new_since(plain), (float(one.scores.mean()) for one in (plain, lists))
        moves = Moves(len(new), len(np.unique(new[:, 0])), *means)
    return Handout(
        settings=settings,
        table=table,
        lists=lists,
        before=after if trial.fix.changes_nothing else pipeline.served(trial.unfixed),
        after=after,
        supplied=supplied,
        moves=moves,
        shortages=shortages_of(graph, lists, supplied) if trial.fix.needs_groups else [],
        accounts=accounts_of(pipeline, trial),
    )
