"""The charts that only one kind of graph has: the glass ceiling, and the audiences of items.

`counts` is the shared job. Names and categories are outside the digest, so `chart` adds them.
"""

from typing import Any

import numpy as np
from scipy import sparse

from fairviz.graph import Graph
from fairviz.graph.views import display_names
from fairviz.measure import ceiling
from fairviz.measure.audiences import Shown, items_shown, label_matrix
from fairviz.measure.ceiling import Tops
from fairviz.run.steps import Pipeline, Trial

# Rows chosen without the fix would shrink by luck alone, so the widest gaps with it are added.
_WIDEST_BEFORE, _WIDEST_NOW = 7, 3


def counts(pipeline: Pipeline, trial: Trial) -> Tops | tuple[Shown, float]:
    """From the served lists."""
    graph, lists = pipeline.graph, pipeline.predictions(trial)
    if graph.kind.has_items:
        shown = items_shown(lists, graph)
        return shown, shown.luck(trial.settings.seed)
    return ceiling.tops_of(graph, sparse.csr_array(pipeline.weights(trial)), lists)


def chart(graph: Graph, seed: int, results: list[Any]) -> dict[str, Any]:
    """From the `counts` without the fix and those with it."""
    before, now = results
    if not graph.kind.has_items:
        return _ceiling(graph, before, now)
    charts = {"items": _gaps(display_names(graph)[graph.first_item :], before, now)}
    if any(graph.item_categories):
        names, has = label_matrix(graph.item_categories)
        sides = [shown.summed(has) for shown, _ in (before, now)]
        charts["categories"] = _gaps(names, *((side, side.luck(seed)) for side in sides))
    return charts


def _ceiling(graph: Graph, before: Tops, now: Tops) -> dict[str, Any]:
    groups = graph.membership[graph.kind.may_be_shown(graph.adjacency)]
    sizes = np.bincount(groups, minlength=len(graph.groups))
    tenth = before.suggested[ceiling.TOPS.index(0.1)]
    return {
        "tops": ceiling.TOPS,
        "sizes": ceiling.top_sizes(len(groups)).tolist(),
        "fewest": ceiling.FEWEST_IN_A_TOP,
        "shares": (sizes / sizes.sum()).tolist(),
        "luck": ceiling.by_luck(sizes).tolist(),
        "lowest": int((tenth - sizes / sizes.sum()).argmin()),
        "listed": [before.listed, now.listed],
        "followed": [before.followed.T.tolist(), now.followed.T.tolist()],
        "suggested": [before.suggested.T.tolist(), now.suggested.T.tolist()],
    }


def _gaps(names: list[str], *stages: tuple[Shown, float]) -> dict[str, Any]:
    """The widest gaps. In each pair of values, the first is without the fix."""
    sides, lucks = [shown.audiences for shown, _ in stages], [luck for _, luck in stages]
    before, now = sides
    first = before.most_different(_WIDEST_BEFORE).tolist()
    later = [one for one in now.most_different(_WIDEST_NOW).tolist() if one not in first]
    gaps, rates, leaders = zip(*((s.signed_gaps, s.rates, s.leaders) for s in sides), strict=True)

    def row(column: int, stage: int) -> dict[str, Any]:
        # Of two groups each is the other's rest, so all rows can be told from the same side.
        group = 1 if len(before.lists) == 2 else int(leaders[stage][column])
        return {
            "name": names[column],
            "group": group,
            "isLater": bool(stage),
            "gaps": [float(one[group, column]) for one in gaps],
            "rates": [float(one[group, column]) for one in rates],
            "luck": [luck / (s.weights[group] or 1) for s, luck in zip(sides, lucks, strict=True)],
        }

    return {
        "rows": [row(column, 0) for column in first] + [row(column, 1) for column in later],
        "beyond": [int((s.clearness > luck).sum()) for s, luck in zip(sides, lucks, strict=True)],
        "count": len(names),
    }
