"""What Explore draws for a fix to the lists. `worth`, `choice` and `costs` are background jobs."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from fairviz.features.explore.pooling import Axis, make_axis, pool
from fairviz.features.explore.views import ViewData
from fairviz.features.explore.wire import pack_real, pack_whole
from fairviz.features.suggest.summary import cost_sentences
from fairviz.fixes.overall import Overall
from fairviz.fixes.overall.solver import Solution
from fairviz.graph import Graph
from fairviz.models.columns import regrouped
from fairviz.models.lists import MOST_TOP_K
from fairviz.models.predictions import Predictions
from fairviz.notes import Columns, Note, Option
from fairviz.run.checks import check_has_places
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline, Trial
from fairviz.wording import counted

# Without a shortlist, the scores of so many lists' worth of candidates are drawn.
_LISTS_DEEP = 3
_MOST_POINTS, _POINTS_OF_ALL_GROUPS = 200, 2_000


def unbound(settings: Settings) -> Settings:
    """With the same worth and no limit that binds, so that it can be drawn when they conflict."""
    if not settings.fixer.takes_limits:
        return settings
    return replace(settings, cap=None, least=None, spread=False, evenness=0.0)


def worth(pipeline: Pipeline, trial: Trial) -> ViewData:
    """The axes, and each cell's best pair among the owners' leading candidates.

    `unit` is the mean worth of a place in the model's own lists, or None if the values are scores.
    """
    rows, columns = _axes(pipeline, trial)
    settings, unit = trial.settings, None
    if isinstance(ranker := pipeline.ranker(trial), Overall):
        shortlist = ranker.solution.shortlist
        row, place = np.nonzero(shortlist.nodes >= 0)
        owners, nodes = shortlist.owners[row], shortlist.nodes[row, place]
        values = shortlist.worth[row, place]
        if settings.worth != "score":
            unit = float(values[place < settings.top_k].mean()) or None
    else:
        depth = min(_LISTS_DEEP * settings.top_k, MOST_TOP_K)
        deeper = pipeline.predictions(Trial(replace(settings.unfixed, top_k=depth)))
        (owners, nodes), values = deeper.pairs.T, deeper.scores
    best = np.full((len(rows.members), len(columns.members)), -np.inf)
    np.maximum.at(best, (rows.bin[owners], columns.bin[nodes]), values)
    has_pair = np.isfinite(best)
    return {
        "axis": rows.describe(),
        "columns": columns.describe(),
        "values": pack_real(np.where(has_pair, best, 0)),
        "hasPair": pack_whole(has_pair),
        "range": np.quantile(best[has_pair], [0.02, 0.98]).tolist(),
        "unit": unit,
    }


def choice(pipeline: Pipeline, trial: Trial) -> ViewData:
    """The served lists beside the model's own, and any prices behind them."""
    rows, columns = _axes(pipeline, trial)
    before, now = pipeline.predictions(trial.unfixed), pipeline.predictions(trial)
    brought = now.new_since(before)

    def pooled(pairs: np.ndarray) -> np.ndarray:
        places = sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), (len(rows.bin),) * 2)
        return pool(places, rows, columns)[0]

    view = {
        "places": pack_real(pooled(now.pairs)),
        "brought": pack_real(pooled(brought)),
        "placeCount": len(now.pairs),
        "broughtCount": len(brought),
        "loads": _loads(pipeline.graph, before, now),
    }
    if isinstance(ranker := pipeline.ranker(trial), Overall):
        view["prices"] = pack_real(_mean_prices(ranker.solution, rows, columns))
    return view


def costs(pipeline: Pipeline, trial: Trial) -> ViewData:
    """The gap to the bound and each limit's cost. It solves once more for each limit."""
    ranker, of_scores = pipeline.ranker(trial), trial.settings.worth == "score"
    if not isinstance(ranker, Overall):
        raise ValueError("only a fix that takes limits has their costs")
    accounts = ranker.accounts
    if accounts.worth == accounts.unlimited:
        return {"text": "The lists are worth as much as the model's own.", "limits": []}
    text = cost_sentences(accounts, of_scores=of_scores)[0]
    if accounts.short_lists:
        places, lists = (
            counted(accounts.empty_places, "place"),
            counted(accounts.short_lists, "list"),
        )
        text += f" The caps leave {places} in {lists} empty."
    lost = accounts.unlimited - accounts.worth
    limits = [
        {
            "name": Note("Even by {}", Columns(one.column))
            if one.column
            else Note.of(Option(one.limit)),
            "text": f"{one.worth:,.4g}" if of_scores else f"{one.worth / accounts.unlimited:.1%}",
            "share": one.worth / lost,
        }
        for one in accounts.costs
    ]
    return {"text": text, "limits": limits}


def _axes(pipeline: Pipeline, trial: Trial) -> tuple[Axis, Axis]:
    """Owners by falling number of links, and candidates by falling load without the fix.

    Both go first by group and by each protected column, so that the prices form blocks.
    """
    graph, lists = pipeline.graph, pipeline.predictions(trial.unfixed)
    check_has_places(graph, lists)
    protected = [regrouped(graph, column).membership for column in trial.settings.protect]

    def axis(is_on_it: np.ndarray, falling: np.ndarray) -> Axis:
        order = np.lexsort((-falling, *protected[::-1], graph.membership))
        return make_axis(np.arange(graph.node_count), order[is_on_it[order]], graph.membership)

    links, candidates = np.diff(graph.adjacency.indptr), lists.candidates
    return axis(candidates.is_owner, links), axis(candidates.eligible, lists.loads)


def _mean_prices(solution: Solution, rows: Axis, columns: Axis) -> np.ndarray:
    """Over all pairs of each cell. A price is a sum of parts, so no pair is ever looked at."""
    prices = solution.quotas.prices(solution.node_prices, solution.quota_prices)
    places = (np.searchsorted(solution.shortlist.owners, owners) for owners in rows.members)
    of_kinds = np.array([prices.of_kinds(some).mean(axis=0) for some in places])
    return np.column_stack(
        [
            of_kinds[:, prices.kinds[nodes]].mean(axis=1) + prices.of_nodes[nodes].mean()
            for nodes in columns.members
        ]
    )


def _loads(graph: Graph, before: Predictions, now: Predictions) -> list[dict[str, Any]]:
    """For all candidates and then for each group's, the loads in falling order at some `ranks`.

    In each pair of values, the first is without the fix.
    """
    nodes, both = np.flatnonzero(before.candidates.eligible), np.array([before.loads, now.loads])

    def curve(group: int | None, members: np.ndarray, points: int) -> dict[str, Any]:
        falling = -np.sort(-both[:, members], axis=1)
        ranks = np.unique(np.linspace(0, len(members) - 1, points).round().astype(int))
        return {
            "group": group,
            "count": len(members),
            "ranks": ranks.tolist(),
            "loads": falling[:, ranks].tolist(),
            "means": falling.mean(axis=1).tolist(),
            "never": (falling == 0).sum(axis=1).tolist(),
        }

    groups = np.unique(graph.membership[nodes]).tolist()
    points = int(np.clip(_POINTS_OF_ALL_GROUPS // len(groups), 10, _MOST_POINTS))
    each = [curve(group, nodes[graph.membership[nodes] == group], points) for group in groups]
    return [curve(None, nodes, _MOST_POINTS), *(each if each[1:] else [])]
