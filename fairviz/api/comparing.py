"""`fairviz.compare` and its result."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from fairviz.api.arguments import settings_from, several
from fairviz.api.docstrings import with_settings
from fairviz.api.result import Result
from fairviz.errors import FairvizError
from fairviz.features.compare import measuring, results
from fairviz.features.compare.methods import chosen_methods
from fairviz.io import ReadOptions
from fairviz.io.cleaning.grouping import as_columns
from fairviz.loading import load_planned
from fairviz.run.execution.runner import open_runner
from fairviz.run.holdout import suited

if TYPE_CHECKING:
    import plotly.graph_objects as go

# Each method brings its own.
_OF_A_METHOD = ("predictor", "fix")


class Comparison(Result):
    """Several methods measured on the same splits. Get one from `fairviz.compare`."""

    def __init__(self, comparison: results.Comparison) -> None:
        settings = comparison.settings.to_dict(without=_OF_A_METHOD)
        failures = [f"{row.name} failed: " + row.error for row in comparison.shown if row.error]
        notes = ["Note: " + one for one in (*failures, *comparison.notes(), *comparison.cautions())]
        record = comparison.to_dict() | {"settings": settings}
        super().__init__(record, [*comparison.summary(), *notes])
        self._comparison = comparison

    def to_frame(self, *, per_split: bool = False) -> pd.DataFrame:
        """The table that `fairviz compare --out` writes.

        Args:
            per_split: Whether to give each split's figures in place of their means.

        Returns:
            A row for each method and metric, with `method`, `metric`, `mean`, `low`, `high`,
            `non_dominated`, `converged`, `approximate`, `same_as`, `note`, `predictor`, `fix`,
            `groups_needed`, `worst_cell`, `meets_tolerance`, `served_worst_cell`, `outcome` and
            `reached`. The names of the served lists' metrics begin with "served_". A method that
            failed has one row, with the error as its note. With `per_split`, the columns are
            `method`, `predictor`, `fix`, `split`, `metric`, `value` and `reason`.
        """
        return self._comparison.split_table() if per_split else self._comparison.table()

    def plot(self) -> "go.Figure":
        """Each method's fairness on the served lists against its recall.

        Returns:
            The Compare page's Plotly figure, with the methods' names on its points.
        """
        from fairviz.features.compare.figures import methods_plot

        return methods_plot(self._comparison, is_numbered=False)


@with_settings(without=_OF_A_METHOD)
def compare(
    graph: Any,
    methods: str | Iterable[str] | None = None,
    *,
    predictors: object = None,
    fixes: object = None,
    predictor: object = None,
    fix: object = None,
    nodes: Any = None,
    group: str | Sequence[str] | None = None,
    kind: str | None = None,
    items: Any = None,
    time: str | None = None,
    test: Any = None,
    scheduler: str | None = None,
    **options: Any,
) -> Comparison:
    """Measure predictors and fixes on the same held-out links, as `fairviz compare` does.

    >>> import fairviz
    >>> result = fairviz.compare("karate", predictors="spectral", fixes="each-list", splits=2)
    >>> list(result.to_dict()["methods"])
    ['spectral', 'spectral+each-list', 'popularity']

    Args:
        graph: A `Graph`, or anything that `fairviz.load` reads.
        methods: Pairs that have a name, such as "spectral-laplacian", or the sets "quick",
            "paper" and "all". If nothing at all is chosen, it is "paper", or on a directed or
            two-mode graph "spectral" under the fixes below.
        predictors: Names of built-in predictors, your own objects with `fit(graph)`, or a list of
            both. A dict such as `{"mine": model}` gives each its name, and may stand in the list
            too. Each is measured without a fix and with each fix. With only `fixes` given, it is
            "spectral".
        fixes: Given in the same way, with objects that have `transform(graph)`. With only
            `predictors` given, they are "repair", "calibrated", "reweight" and "each-list", less
            any that has no meaning for the graph.
        predictor, fix: One more of each, as the other functions take it.
        nodes, group, kind, items, time: As for `fairviz.load`.
        test: Your own held-out links, in any form of edges that `fairviz.load` reads.
        scheduler: The address of a Dask cluster to run on, in place of the local cores.
        **options: Any of the settings below. They apply to every method.

    Returns:
        Each method's metrics, and the verdict. A method that fails raises nothing: the result
        holds its error beside the figures of the others.
    """
    if "embedder" in options:
        raise FairvizError("A comparison takes several: choose them with predictors= and fixes=.")
    settings = settings_from("compare", options)
    reading = ReadOptions(group=as_columns(group), kind=kind, time=time)
    graph, _ = load_planned(graph, nodes, reading, items, test)
    settings = suited(graph, settings)
    models, fixers = several("predictor", predictors, predictor), several("fix", fixes, fix)
    chosen = chosen_methods(graph, methods, models, fixers, given=options)
    in_caller = any(method.settings(settings).runs_in_caller for method in chosen)
    with open_runner(scheduler, in_caller=in_caller) as runner:
        return Comparison(measuring.compare(graph, settings, chosen, runner))
